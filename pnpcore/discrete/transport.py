"""The Nernst-Planck equations in a given potential.

    dc/dt = div D (grad c + c grad (q psi + u)) + source
    energy = integral of c (ln c + q psi + u)

Every analysis solves `(P / dt + Q(psi)) c = P c_before / dt + supply`, where `Q c` is the net
outflow of each cell: `inverse_dt` is 0 in a steady state, and `i omega` for a small signal.
`flux` holds the flow across one face, and `response` the derivative with respect to psi.
"""

from dataclasses import dataclass

import numpy as np

from pnpcore.arrays import Floats, Numbers, blocks, largest
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.flux import Scheme
from pnpcore.discrete.partition import face_weights, wall_weights
from pnpcore.discrete.pockets import Pockets
from pnpcore.discrete.problem import Problem
from pnpcore.linear.inverse import Inverse
from pnpcore.linear.iterative import Iterative
from pnpcore.linear.lattice import Lattice
from pnpcore.linear.network import Network
from pnpcore.linear.solvers import LinearSolvers

_LAG = 0.1  # change of the rates, relative, that costs a preconditioner next to nothing


@dataclass(frozen=True)
class Rates:
    """Flows per unit of concentration, in one potential."""

    electric: Floats  # (species, cell): q psi
    height: Floats  # q psi + u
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


@dataclass(frozen=True)
class _LaggedPreconditioner:
    """An inverse whose preconditioners may serve later matrices."""

    height: Floats  # of the species with the largest valence
    inverse_dt: complex
    inverse: Inverse

    def is_near(self, height: Floats, inverse_dt: complex) -> bool:
        same_step = abs(inverse_dt - self.inverse_dt) <= _LAG * abs(inverse_dt)
        return same_step and largest(height - self.height) < _LAG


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
        self._no_flow = np.zeros_like(problem.species.wall_weights)
        self._lagged: _LaggedPreconditioner | None = None

    def amounts(self, concentration: Numbers) -> Numbers:
        return self.pockets.total(self.capacity * concentration)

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
        electric = self.valence * potential
        height = electric if self._energies is None else electric + self._energies.cells
        return Rates(electric, height, forward, backward, rise, leak, inflow)

    def _face_rates(self, potential: Floats) -> tuple[Floats, Floats]:
        """Species whose valences have the same size share their exponentials."""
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

    def matrix(self, rates: Rates, inverse_dt: complex) -> Network:
        storage = inverse_dt * self.capacity
        return Network(
            self.lattice, rates.forward, rates.backward, storage, rates.leak, rates.height
        )

    def system(self, potential: Floats, drive: Drive, inverse_dt: float) -> System:
        rates = self.rates(potential, drive)
        matrix = self.matrix(rates, inverse_dt)
        return System(rates, matrix, self._invert(matrix, rates, inverse_dt))

    def _invert(self, matrix: Network, rates: Rates, inverse_dt: complex) -> Inverse:
        """Preconditioners are kept while the potential and the step stay much the same."""
        height = rates.height[self._by_size[max(self._by_size)][0][0]]
        if self._lagged is not None and self._lagged.is_near(height, inverse_dt):
            return self.solvers.invert(matrix, similar=self._lagged.inverse)
        self._lagged = None  # frees the old ones first
        inverse = self.solvers.invert(matrix)
        if isinstance(inverse, Iterative):
            self._lagged = _LaggedPreconditioner(height, inverse_dt, inverse)
        return inverse

    def wall_outflow(self, rates: Rates, concentration: Floats) -> Floats:
        return rates.leak * concentration[:, self.problem.walls.cell] - rates.inflow

    def net_gain(self, rates: Rates, concentration: Floats, drive: Drive) -> Floats:
        """Of each cell per unit time. A face's flow is rounded once, so that nothing is lost."""
        loss = np.zeros_like(concentration) if drive.source is None else -drive.source
        self.lattice.add_net_outflow(loss, rates.forward, rates.backward, concentration)
        if self.open:
            self.lattice.add_from_walls(loss, self.wall_outflow(rates, concentration))
        return -loss

    def rate_of_change(self, rates: Rates, concentration: Floats, drive: Drive) -> Floats:
        gain = self.net_gain(rates, concentration, drive)
        return np.divide(gain, self.capacity, out=np.zeros_like(gain), where=self.problem.fluid)

    def energy(self, concentration: Floats, potential: Floats) -> Floats:
        """The ions' share of the free energy, in each cell."""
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
        height = np.where(self.problem.fluid, rates.height, np.inf)
        lowest = self.pockets.spread(self.pockets.total(height, np.minimum))
        factor: Floats = np.exp(lowest - height)
        return factor
