"""Values on the boundaries, half a cell beyond the last centres."""

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.flux import Scheme
from pnpcore.discrete.partition import wall_weights
from pnpcore.discrete.poisson import wall_charge
from pnpcore.discrete.problem import Problem
from pnpcore.discrete.state import CoupledState, State

_STEEPEST = 600.0  # keeps Boltzmann's factor finite on a grid that is far too coarse
_ONE_WAY_ROUND_OFF = 1e-12


class Surfaces:
    """Totals and means over each boundary; a mean is NaN for a boundary that has no area."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._walls, self._faces = problem, problem.walls, problem.boundary_faces
        self._active = slice(len(self._walls.cell))  # elsewhere nothing changes towards the wall
        self._area = self._total(self._faces.area)
        self._circuits = [circuit.boundary for circuit in problem.circuits]
        self._is_electrode = self._walls.weight > 0
        self._all_electrodes = bool(self._is_electrode.all())
        self._all_active = len(self._faces.cell) == len(self._walls.cell)
        self._shares = self._faces.area / self._area[self._faces.boundary]
        self._last_set: tuple[Floats, Floats] | None = None  # potentials, where all of them are set
        self._no_area = 0 * self._area
        self._wet_stern = self._walls.stern * problem.fluid[self._walls.cell]
        self._never_charged = problem.electrostatics != "poisson" and not self._wet_stern.any()

    def shift(self, state: State) -> Floats:
        """(boundary,): each electrode's own potential, less the one that is set."""
        shift = np.zeros(len(self._problem.boundaries))
        shift[self._circuits] = state.shift
        return shift

    def electrodes(self, state: State, drive: Drive) -> Floats:
        """(wall,): their own potentials, less those of zero charge."""
        if not self._circuits:
            return drive.wall_potential
        return np.asarray(drive.wall_potential + self.shift(state)[self._walls.boundary])

    def charges(self, state: State, drive: Drive) -> Floats:
        """(wall,)"""
        walls, electrodes = self._walls, self.electrodes(state, drive)
        if self._problem.electrostatics == "poisson":
            return wall_charge(walls, state.potential, electrodes, drive.wall_charge)
        return self._wet_stern * (electrodes - self._beside(state, drive))

    def charge(self, state: State, drive: Drive) -> Floats:
        if self._never_charged:
            return np.zeros(len(self._area))
        return self._problem.by_boundary(self.charges(state, drive))

    def potential(self, state: State, drive: Drive) -> Floats:
        """An electrode's own, on the metal's side of any Stern layer."""
        if self._last_set is not None and self._last_set[0] is drive.wall_potential:
            return self._last_set[1]
        own = self.electrodes(state, drive) + self._walls.zero_charge
        if not self._all_electrodes:
            own = np.where(self._is_electrode, own, self._beside(state, drive))
        if not self._all_active:
            own = np.concatenate([own, state.potential[self._faces.cell[len(own) :]]])
        means = self._sum(self._shares * own) + self._no_area
        if self._all_electrodes and self._all_active and not self._circuits:
            self._last_set = drive.wall_potential, means
        return means

    def concentration(self, state: State, drive: Drive) -> Floats:
        on_faces = state.concentration[:, self._faces.cell]
        on_faces[:, self._active] = self._concentrations(state, drive)
        wetted = self._faces.area * self._problem.fluid[self._faces.cell]
        return np.array([self._sum(wetted * row) for row in on_faces]) / self._total(wetted)

    def gross_outflow(self, state: State, drive: Drive, scheme: Scheme) -> Floats:
        """(species, boundary): the sum of each face's flow without its sign, or its rounding."""
        problem, walls, species = self._problem, self._walls, self._problem.species
        rise = np.outer(species.valence, self._beside(state, drive) - state.potential[walls.cell])
        if species.sizes is not None and isinstance(state, CoupledState):
            size = species.sizes.volume / species.sizes.solvent_volume
            rise += np.outer(size, state.walls[-1] - state.cells[-1, walls.cell])
        if drive.wall_flow is not None:
            rise -= drive.wall_flow / np.where(
                species.wall_diffusion > 0, species.wall_diffusion, np.inf
            )
        (outward, inward), (out, back) = (
            wall_weights(problem, species.wall_diffusion),
            scheme.rates(rise),
        )
        inflow = inward * back * self._concentrations(state, drive)
        net = np.abs(outward * out * state.concentration[:, walls.cell] - inflow)
        return problem.by_boundary(np.maximum(net - _ONE_WAY_ROUND_OFF * inflow, 0))

    def _beside(self, state: State, drive: Drive) -> Floats:
        """(wall,): the potential on the electrolyte's side."""
        if isinstance(state, CoupledState):
            return np.asarray(state.walls[state.counts.species])
        walls = self._walls
        charge = wall_charge(walls, state.potential, drive.wall_potential, drive.wall_charge)
        return np.asarray(state.potential[walls.cell] + charge / walls.half_cell)

    def _concentrations(self, state: State, drive: Drive) -> Floats:
        """A reservoir holds them. Where a wall blocks, no flow means Boltzmann's distribution."""
        if isinstance(state, CoupledState):
            return state.walls[: state.counts.species]
        walls, species = self._walls, self._problem.species
        fall = -np.outer(species.valence, self.charges(state, drive) / walls.half_cell)
        if species.energies is not None:
            fall += species.energies.cells[:, walls.cell] - species.energies.walls
        blocked = state.concentration[:, walls.cell] * np.exp(np.minimum(fall, _STEEPEST))
        return np.where(species.wall_weights > 0, species.wall_concentration, blocked)

    def _sum(self, values: Floats) -> Floats:
        sums = np.bincount(self._faces.boundary, values, len(self._problem.boundaries))
        return sums.astype(float, copy=False)

    def _total(self, area: Floats) -> Floats:
        total = self._sum(area)
        return np.where(total > 0, total, np.nan)
