"""Which cells of a tensor grid are neighbours."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pnpcore.arrays import BLOCK, Floats, Indices, Numbers


class BandOrder(NamedTuple):
    """The rows of a matrix in which the longest axis is numbered slowest."""

    cell_of_row: Indices
    row_of_cell: Indices
    face: Indices  # into a flat (axis, cell) array
    below: Indices  # the two rows of each face
    above: Indices


@dataclass(frozen=True)
class Lattice:
    """Cells in C order, and the wall faces through which a quantity can leave them."""

    shape: tuple[int, ...]
    wall_cell: Indices
    wall_axis: Indices
    wall_side: Indices

    @cached_property
    def size(self) -> int:
        return math.prod(self.shape)

    @cached_property
    def strides(self) -> tuple[int, ...]:
        return tuple(math.prod(self.shape[axis + 1 :]) for axis in range(len(self.shape)))

    @cached_property
    def compiled(self) -> bool:
        """Whether kernels serve this grid. A line does without, as Numba is slow to import."""
        return len(self.shape) > 1

    @cached_property
    def zeros(self) -> Floats:
        """One for each cell, shared by all who need them. Do not write to it."""
        return np.zeros(self.size)

    @property
    def bandwidth(self) -> int:
        """Of the matrices, with the longest axis numbered slowest."""
        return self.size // max(self.shape)

    def faces(self) -> tuple[Indices, Indices, Indices]:
        """The axis of each face and the cells below and above it, sorted by the one below."""
        index = np.indices(self.shape).reshape(len(self.shape), -1)
        below, axis = np.nonzero(self.shape > index.T + 1)
        return axis, below, below + np.array(self.strides)[axis]

    @cached_property
    def band_order(self) -> "BandOrder":
        cells = np.arange(self.size).reshape(self.shape)
        cell_of_row = np.moveaxis(cells, int(np.argmax(self.shape)), 0).ravel()
        row = np.empty_like(cell_of_row)
        row[cell_of_row] = cells.ravel()
        axis, below, above = self.faces()
        return BandOrder(cell_of_row, row, axis * self.size + below, row[below], row[above])

    @cached_property
    def face_blocks(self) -> list[tuple[int, slice, slice]]:
        """All faces, as an axis and the cells below and above.

        The end of one row is paired with the start of the next; such a face has no weight.
        """
        blocks = []
        for start in range(0, self.size, BLOCK):
            for axis, stride in enumerate(self.strides):
                stop = min(start + BLOCK, self.size - stride)
                if stop > start:
                    blocks.append((axis, slice(start, stop), slice(start + stride, stop + stride)))
        return blocks

    def add_from_walls(self, cells: Numbers, walls: Numbers) -> None:
        """Add each wall's value to its cell, along the last axis."""
        if cells.ndim == 1:
            np.add.at(cells, self.wall_cell, walls)
        elif np.count_nonzero(walls):
            for row, values in zip(cells, walls, strict=True):
                np.add.at(row, self.wall_cell, values)

    def add_net_outflow(
        self, total: Numbers, forward: Numbers, backward: Numbers, x: Numbers
    ) -> None:
        """Add what leaves each cell when a face carries `forward x_below - backward x_above`."""
        for axis, below, above in self.face_blocks:
            flow = forward[..., axis, below] * x[..., below]
            flow -= backward[..., axis, below] * x[..., above]
            total[..., below] += flow
            total[..., above] -= flow

    def face_sums(self, forward: Numbers, backward: Numbers) -> Numbers:
        """For each cell, `forward` over its upper faces plus `backward` over its lower ones."""
        total: Numbers = forward.sum(axis=-2)
        for axis, below, above in self.face_blocks:
            total[..., above] += backward[..., axis, below]
        return total
