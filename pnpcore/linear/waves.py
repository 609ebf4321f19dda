"""Sine and cosine transforms along one axis of a grid, in place and orthonormal.

They take sixteen lines at a time, which is about twice as fast as SciPy's, and hold no lock.
SciPy's serve for the lengths that `butterflies` has no plan for.
"""

import math
from functools import lru_cache

import numpy as np
from numpy import uintp

from pnpcore.arrays import Floats, Indices, Numbers
from pnpcore.linear import butterflies
from pnpcore.linear.jit import kernel
from pnpcore.linear.lanes import LANES, copy_square, mix, transpose_square
from pnpcore.linear.threads import in_pieces, over
from pnpcore.linear.vectors import assign

_CACHE_LINE = 64  # bytes


class Waves:
    """The eigenvectors of the second difference over even cells."""

    def __init__(self, cells: int, held: tuple[bool, bool]) -> None:
        """`held` tells whether the lower and the upper wall hold their values."""
        self._sines, self._shifted = held[0], held[0] != held[1]
        plan = butterflies.plan(cells, self._sines, self._shifted)
        half_waves = (np.arange(cells) if plan is None else plan.order) + sum(held) / 2
        self.eigenvalues: Floats = 4 * np.sin(half_waves * (np.pi / (2 * cells))) ** 2
        self._blocks = plan and {
            (back, np.dtype(kind)): _joined(plan.stages, back, kind)
            for back in (False, True)
            for kind in (np.float32, np.float64)
        }

    def transform(
        self, grid: Numbers, axis: int, back: bool, source: Numbers | None = None
    ) -> None:
        """Into the waves' amplitudes, or `back`. The `axis` is not the first.

        A `source` of the same size is read in place of the grid.
        """
        x, length, step = grid.reshape(-1), grid.shape[axis], math.prod(grid.shape[axis + 1 :])
        if self._blocks is None:
            if source is not None:
                assign(x, source)
            in_pieces(lambda p: self._by_scipy(grid[p], axis, back), len(grid), grid[0].size)
            return
        source = x if source is None else np.require(source, x.dtype, ["C", "W"])
        terms = *self._blocks[back, grid.dtype], source, x, length, step
        over(
            _transform,
            len(x) // length,
            *terms,
            weight=length,
            grain=step if step > 1 else 2 * LANES,
        )

    def _by_scipy(self, grid: Numbers, axis: int, back: bool) -> None:
        from scipy import fftpack  # `scipy.fft` has the same transforms, but is slower to call

        function = getattr(fftpack, "i" * back + ("dst" if self._sines else "dct"))
        done = function(grid, 4 if self._shifted else 2, None, axis, "ortho", overwrite_x=True)
        if not np.may_share_memory(done, grid):
            grid[...] = done


waves = lru_cache(maxsize=16)(Waves)


def _joined(
    stages: list[butterflies.Stage], back: bool, kind: type[np.floating]
) -> tuple[Indices, Indices, Numbers]:
    """The size of each block, and all their places and weights."""
    stages = [stage.transposed() for stage in stages[::-1]] if back else stages
    return (
        np.concatenate([np.full(*places.shape) for places, _ in stages]),
        np.concatenate([places.ravel() * LANES for places, _ in stages]),
        np.concatenate([blocks.ravel() for _, blocks in stages], dtype=kind),
    )


@kernel()
def _transform(
    sizes: Indices,
    places: Indices,
    weights: Numbers,
    source: Numbers,
    x: Numbers,
    length: int,
    step: int,
    start: int,
    stop: int,
) -> None:
    """Of a range of lines, whose values are a `step` apart, in a buffer of `LANES` lines."""
    room = np.zeros((length + 1) * LANES, x.dtype)
    buffer = room[-np.intp(room.ctypes.data) % _CACHE_LINE // room.itemsize :]
    apart = 1 if step > 1 else length  # from one line to the next
    line = start
    while line < stop:
        count = min(LANES, stop - line, step - line % step if step > 1 else LANES)
        first = line // step * step * length + line % step
        in_squares = length - length % LANES if count == LANES else 0
        for j in range(0, in_squares, LANES):
            if step > 1:
                copy_square(source, (first + j * step, step), buffer, (j * LANES, LANES))
            else:
                transpose_square(source, (first + j, length), buffer, (j * LANES, LANES))
        for j in range(in_squares, length):
            for k in range(count):
                buffer[uintp(j * LANES + k)] = source[uintp(first + k * apart + j * step)]

        place = weight = 0
        for size in sizes:
            mix(buffer, size, places, place, weights, weight)
            place, weight = place + size, weight + size * size

        for j in range(0, in_squares, LANES):
            if step > 1:
                copy_square(buffer, (j * LANES, LANES), x, (first + j * step, step))
            else:
                transpose_square(buffer, (j * LANES, LANES), x, (first + j, length))
        for j in range(in_squares, length):
            for k in range(count):
                x[uintp(first + k * apart + j * step)] = buffer[uintp(j * LANES + k)]
        line += count
