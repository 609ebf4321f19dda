"""The potential and the concentrations on the boundaries, half a cell beyond the last centres."""

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.poisson import wall_charge
from pnpcore.discrete.problem import Problem

_STEEPEST = 600.0  # keeps Boltzmann's factor finite on a grid that is far too coarse


class Surfaces:
    """Means over each boundary's area; NaN for a boundary that has none."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._walls, self._faces = problem, problem.walls, problem.boundary_faces
        self._active = slice(len(self._walls.cell))  # elsewhere nothing changes towards the wall
        self._area = self._total(self._faces.area)

    def potential(self, potential: Floats, drive: Drive) -> Floats:
        """An electrode's own, on the metal's side of any Stern layer."""
        walls, on_faces = self._walls, potential[self._faces.cell]
        on_walls = on_faces[self._active] + drive.wall_charge / walls.half_cell
        on_faces[self._active] = np.where(walls.weight > 0, drive.wall_potential, on_walls)
        return self._sum(self._faces.area * on_faces) / self._area

    def concentration(self, concentration: Floats, potential: Floats, drive: Drive) -> Floats:
        """A reservoir holds it. Where a wall blocks, no flow means Boltzmann's distribution."""
        walls, species = self._walls, self._problem.species
        charge = wall_charge(walls, potential, drive)
        fall = -np.outer(species.valence, charge / walls.half_cell)
        on_faces = concentration[:, self._faces.cell]
        blocked = on_faces[:, self._active] * np.exp(np.minimum(fall, _STEEPEST))
        held = species.wall_weights > 0
        on_faces[:, self._active] = np.where(held, species.wall_concentration, blocked)
        wetted = self._faces.area * self._problem.fluid[self._faces.cell]
        return np.array([self._sum(wetted * row) for row in on_faces]) / self._total(wetted)

    def _sum(self, values: Floats) -> Floats:
        sums = np.bincount(self._faces.boundary, values, len(self._problem.boundaries))
        return sums.astype(float, copy=False)

    def _total(self, area: Floats) -> Floats:
        total = self._sum(area)
        return np.where(total > 0, total, np.nan)
