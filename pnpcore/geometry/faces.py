"""Sets of faces, each seen from one of its cells."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pnpcore.arrays import Floats, Indices, Mask
from pnpcore.geometry.grid import Grid, Points, neighbours


@dataclass(frozen=True)
class Faces:
    grid: Grid
    cell: Indices
    axis: Indices
    side: Indices  # -1 for the cell's lower face along the axis, +1 for its upper

    @classmethod
    def on_side(cls, grid: Grid, axis: int, side: int) -> "Faces":
        ranges = [np.arange(count) for count in grid.shape]
        ranges[axis] = ranges[axis][[0 if side < 0 else -1]]
        return cls._of(grid, np.ravel_multi_index(np.ix_(*ranges), grid.shape), axis, side)

    @classmethod
    def between(cls, grid: Grid, own: Mask, other: Mask) -> "Faces":
        """The faces of the cells in `own` towards the cells in `other`."""
        parts = []
        for axis in range(len(grid.shape)):
            lower, upper = neighbours(axis)
            for side, here, there in ((1, lower, upper), (-1, upper, lower)):
                touching = np.zeros(grid.shape, dtype=bool)
                touching[here] = own[here] & other[there]
                parts.append(cls._of(grid, np.flatnonzero(touching), axis, side))
        return cls.join(parts)

    @classmethod
    def join(cls, parts: Sequence["Faces"]) -> "Faces":
        columns = zip(*((part.cell, part.axis, part.side) for part in parts), strict=True)
        return cls(parts[0].grid, *(np.concatenate(column) for column in columns))

    @classmethod
    def _of(cls, grid: Grid, cell: Indices, axis: int, side: int) -> "Faces":
        return cls(grid, cell.ravel(), np.full(cell.size, axis), np.full(cell.size, side))

    def __len__(self) -> int:
        return len(self.cell)

    def __getitem__(self, chosen: Mask) -> "Faces":
        return Faces(self.grid, self.cell[chosen], self.axis[chosen], self.side[chosen])

    @property
    def opposite(self) -> "Faces":
        """The same inner faces, seen from their other cells."""
        strides = np.cumprod([1, *self.grid.shape[:0:-1]])[::-1]
        return Faces(self.grid, self.cell + self.side * strides[self.axis], self.axis, -self.side)

    @cached_property
    def points(self) -> Points:
        return self._gather(self.grid.centres, self.grid.edges)

    @property
    def centres(self) -> Points:
        """Of the faces' cells."""
        return self.of_cells(self.grid.centres)

    @cached_property
    def area(self) -> Floats:
        on_edges = [self.grid.face_measure(axis) for axis in range(len(self.grid.shape))]
        return np.asarray(np.prod(self._gather(self.grid.measures, on_edges), axis=0))

    @cached_property
    def depth(self) -> Floats:
        """The width of the cell behind the face."""
        return np.asarray(np.choose(self.axis, self.of_cells(self.grid.widths)))

    def of_cells(self, per_axis: Sequence[Floats]) -> Points:
        """For each axis, the entries that belong to the faces' cells."""
        return tuple(values[index] for values, index in zip(per_axis, self._index, strict=True))

    def half_cell(self, coefficient: Floats) -> Floats:
        """The conductance from the cell's centre to the face."""
        return (
            np.broadcast_to(coefficient, self.grid.shape)[self._index] * self.area * 2 / self.depth
        )

    @cached_property
    def _index(self) -> tuple[Indices, ...]:
        return np.unravel_index(self.cell, self.grid.shape)

    def _gather(self, in_cells: Sequence[Floats], on_edges: Sequence[Floats]) -> Points:
        return tuple(
            np.where(self.axis == axis, on_edges[axis][i + (self.side > 0)], in_cells[axis][i])
            for axis, i in enumerate(self._index)
        )
