"""A cell as the numerics see it: dimensionless volumes, face weights and data.

Cells are numbered in C order. `weights[axis, i]` belongs to the face between cell `i` and its
next neighbour along `axis`, and is zero where there is no such neighbour or nothing passes.
Geometry, materials and solids are all in the volumes and weights.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pnpcore.arrays import Floats, Indices, Mask


@dataclass(frozen=True)
class Signal:
    """An array that may depend on time. Callers never write to what `at` returns."""

    at: Callable[[float], Floats]
    varies: bool

    @classmethod
    def constant(cls, values: Floats) -> "Signal":
        return cls(lambda _: values, varies=False)


@dataclass(frozen=True)
class Walls:
    """The faces on electrodes, reservoirs and charged sides, one entry each.

    Faces that are uncharged and block ions may be left out.
    """

    cell: Indices  # the cell that the face bounds
    axis: Indices
    side: Indices  # -1 for the cell's lower face along the axis, +1 for its upper
    boundary: Indices  # into Problem.boundaries
    half_cell: Floats  # kappa * area / distance from the cell's centre; positive
    weight: Floats  # half_cell in series with any Stern layer; 0 where no potential is set
    potential: Signal  # 0 where none is set
    charge: Signal  # surface charge times area; 0 where a potential is set


@dataclass(frozen=True)
class BoundaryFaces:
    """For means over the boundaries: the faces of `Walls` in order, then those it leaves out."""

    cell: Indices
    boundary: Indices
    area: Floats  # of the true surface, where that is curved


@dataclass(frozen=True)
class Species:
    """All species at once, along the first axis of each array."""

    names: tuple[str, ...]
    valence: Floats  # (species,)
    initial: Floats  # (species, cell); 0 in solids
    weights: Floats  # (species, axis, cell): diffusivity * area / distance between centres
    wall_weights: Floats  # (species, wall): the same over half a cell; 0 where the wall blocks
    wall_concentration: Floats  # (species, wall); 0 where the wall blocks
    source: Signal | None  # (species, cell): amount per unit time in the cell; 0 in solids


@dataclass(frozen=True)
class Problem:
    edges: tuple[Floats, ...]  # of the cells, along each axis
    volume: Floats  # (cell,), solids included
    fluid: Mask  # (cell,): ions may be here
    metal: Mask  # (cell,): inside an electrode; every weight of such a cell is 0
    field_weights: Floats  # (axis, cell): kappa * area / distance between centres
    fixed_charge: Signal  # (cell,): charge in the cell, with its share of any on a dielectric
    metal_potential: Signal  # one value for each metal cell, in order
    boundaries: tuple[str, ...]
    walls: Walls
    species: Species
    boundary_faces: BoundaryFaces

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(edges) - 1 for edges in self.edges)

    def by_boundary(self, walls: Floats) -> Floats:
        """Sums values on the wall faces, along the last axis."""
        if walls.ndim > 1:
            return np.array([self.by_boundary(row) for row in walls])
        totals = np.bincount(self.walls.boundary, walls, len(self.boundaries))
        return totals.astype(float, copy=False)
