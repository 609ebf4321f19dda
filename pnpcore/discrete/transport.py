"""The Nernst-Planck equations in a given potential.

    dc/dt = div D (grad c + c grad (q psi + u)) + source
    energy = integral of c (ln c + q psi + u)

Every analysis solves `(P / dt + Q(psi)) c = P c_before / dt + supply`, where `Q c` is the net
outflow of each cell: `inverse_dt` is 0 in a steady state, and `i omega` for a small signal.
`flux` holds the flow across one face, and `response` the derivative with respect to psi.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pnpcore.arrays import Floats, Numbers, blocks
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.flux import Scheme
from pnpcore.discrete.lagging import Lagging
from pnpcore.discrete.partition import face_weights, wall_weights
from pnpcore.discrete.pockets import Pockets
from pnpcore.discrete.problem import Problem
from pnpcore.linear import vectors
from pnpcore.linear.inverse import Inverse
from pnpcore.linear.lattice import Lattice
from pnpcore.linear.network import Network
from pnpcore.linear.solvers import LinearSolvers


@dataclass(frozen=True)
class Rates:
    """Flows per unit of concentration, in one potential."""

    potential: Floats
    height: Callable[[int], Floats]  # q psi + u of one species
    forward: Floats  # (species, axis, cell)
    backward: Floats
    wall_rise: Floats  # (species, wall): q (psi_wall - psi_cell)
    leak: Floats  # (species, wall)
    inflow: Floats  # (species, wall): a flow, as the reservoir's concentration is known


@dataclass(frozen=True)
class System:
    """The linear equations for the concentrations, in one potential."""

    rates: Rates
    matrix: Network
    inverse: Inverse


class Transport:
    def __init__(
        self, problem: Problem, lattice: Lattice, solvers: LinearSolvers, scheme: Scheme
    ) -> None:
        self.problem, self.lattice, self.solvers, self.scheme = problem, lattice, solvers, scheme
        self.pockets = Pockets(problem)
        self.open = not self.pockets.closed.all()
        self.capacity = problem.volume if problem.fluid.all() else problem.volume * problem.fluid
        self.valence = problem.species.valence[:, np.newaxis]
        # The share of the drop from a cell to its electrode that is not in a Stern layer.
        self.diffuse_share = problem.walls.weight / problem.walls.half_cell
        # Some pocket keeps its net charge, as none of its ions reaches a reservoir.
        self.holds_charge = bool((self.pockets.closed | (self.valence == 0)).all(axis=0).any())
        self.initial_amounts = self.amounts(problem.species.initial)
        self._by_size: dict[float, list[tuple[int, bool]]] = {}
        for k, valence in enumerate(problem.species.valence.tolist()):
            self._by_size.setdefault(abs(valence), []).append((k, valence < 0))
        self._energies = problem.species.energies
        self._weights = face_weights(problem)
        self._wall_weights = wall_weights(problem, problem.species.wall_weights)
        # In a symmetric salt, each ion's backward rates are the forward ones of its partner.
        up, down = self._weights
        opposite = np.array_equal(self.valence, -self.valence[::-1]) and len(up) % 2 == 0
        self._mirrored = opposite and not any(
            vectors.largest_gap(up[k].ravel(), down[-1 - k].ravel()) for k in range(len(up))
        )
        self._no_flow = np.zeros_like(problem.species.wall_weights)
        self._storage: tuple[str, Numbers] | None = None  # the last, with its rate
        self._inverter = Lagging(solvers, strongest=max(self._by_size))

    def amounts(self, concentration: Numbers) -> Numbers:
        return self.pockets.total(concentration, weights=self.capacity)

    def rates(self, potential: Floats, drive: Drive) -> Rates:
        species, walls = self.problem.species, self.problem.walls
        forward, backward = self._face_rates(potential)
        rise = leak = inflow = self._no_flow
        if self.open:
            drop = self.diffuse_share * (drive.wall_potential - potential[walls.cell])
            rise = self.valence * drop
            outward, inward = self.scheme.rates(rise)
            leak = self._wall_weights[0] * outward
            inflow = self._wall_weights[1] * inward * species.wall_concentration

        def height(k: int) -> Floats:
            electric: Floats = species.valence[k] * potential
            return electric if species.energies is None else electric + species.energies.cells[k]

        return Rates(potential, height, forward, backward, rise, leak, inflow)

    def _face_rates(self, potential: Floats) -> tuple[Floats, Floats]:
        """Species whose valences have the same size share their exponentials."""
        if self.lattice.compiled:
            from pnpcore.discrete.compiled import face_rates

            ions = self.scheme, self.problem.species.valence, self._weights
            return face_rates(self.lattice, *ions, potential, self._mirrored)
        up, down = self._weights
        forward, backward = np.empty(up.shape), np.empty(up.shape)
        for axis, stride in enumerate(self.lattice.strides):
            forward[:, axis, -stride:] = backward[:, axis, -stride:] = 0
        for axis, below, above in self.lattice.face_blocks:
            drop = potential[above] - potential[below]
            for size, members in self._by_size.items():
                rates = self.scheme.rates(size * drop)
                for k, negative in members:
                    faces = k, axis, below
                    np.multiply(up[faces], rates[negative], out=forward[faces])
                    np.multiply(down[faces], rates[not negative], out=backward[faces])
        return forward, backward

    def storage(self, inverse_dt: complex) -> Numbers:
        """`P / dt`. Do not write to it."""
        if self._storage is None or self._storage[0] != repr(inverse_dt):  # 0j is not 0.0
            self._storage = repr(inverse_dt), vectors.apply(np.multiply, self.capacity, inverse_dt)
        return self._storage[1]

    def matrix(self, rates: Rates, inverse_dt: complex) -> Network:
        storage = self.storage(inverse_dt)
        return Network(
            self.lattice, rates.forward, rates.backward, storage, rates.leak, rates.height
        )

    def system(self, potential: Floats, drive: Drive, inverse_dt: float) -> System:
        rates = self.rates(potential, drive)
        matrix = self.matrix(rates, inverse_dt)
        return System(rates, matrix, self._inverter.invert(matrix, potential, inverse_dt))

    def wall_outflow(self, rates: Rates, concentration: Floats) -> Floats:
        return rates.leak * concentration[:, self.problem.walls.cell] - rates.inflow

    def net_gain(self, rates: Rates, concentration: Floats, drive: Drive) -> Floats:
        """Of each cell per unit time. A face's flow is rounded once, so that nothing is lost."""
        gain = self._gain_across_faces(rates, concentration)
        if drive.source is not None:
            gain += drive.source
        if self.open:
            self.lattice.add_from_walls(gain, -self.wall_outflow(rates, concentration))
        return gain

    def _gain_across_faces(self, rates: Rates, concentration: Floats) -> Floats:
        lattice = self.lattice
        if not lattice.compiled:
            loss = np.zeros_like(concentration)
            lattice.add_net_outflow(loss, rates.forward, rates.backward, concentration)
            return -loss
        faces = Network(lattice, rates.forward, rates.backward, lattice.zeros, self._no_flow)
        gain = np.empty(concentration.shape)
        for k, row in enumerate(concentration):
            faces.residual(k, row, lattice.zeros, gain[k])
        return gain

    def rate_of_change(self, rates: Rates, concentration: Floats, drive: Drive) -> Floats:
        gain = self.net_gain(rates, concentration, drive)
        return vectors.apply(
            np.divide, gain, np.where(self.problem.fluid, self.capacity, np.inf), gain
        )

    def energy(self, concentration: Floats, potential: Floats) -> Floats:
        """The ions' share of the free energy, in each cell."""
        if self.lattice.compiled:
            from pnpcore.discrete.compiled import ion_energy

            return ion_energy(self.problem, concentration, potential)
        cells = np.empty_like(potential)
        for part in blocks(len(cells)):
            density = np.log(np.maximum(concentration[:, part], 1e-300))  # 0 log 0 is 0
            density += self.valence * potential[part]
            if self._energies is not None:
                density += self._energies.cells[:, part]
            density *= concentration[:, part]
            np.multiply(density.sum(axis=0), self.problem.volume[part], out=cells[part])
        return cells

    def with_amounts(self, concentration: Floats, amounts: Floats) -> Floats:
        """The same profiles, scaled to the given amount in each pocket."""
        found = self.amounts(concentration)
        factor = np.divide(amounts, found, out=np.zeros_like(found), where=found > 0)
        scaled: Floats = concentration * self.pockets.spread(factor)
        return scaled

    def boltzmann(self, rates: Rates) -> Floats:
        """`exp(-q psi - u)`, with a largest value of 1 in each pocket."""
        heights = [rates.height(k) for k in range(len(self.valence))]
        height = np.where(self.problem.fluid, heights, np.inf)
        lowest = self.pockets.spread(self.pockets.lowest(height))
        factor: Floats = np.exp(lowest - height)
        return factor
