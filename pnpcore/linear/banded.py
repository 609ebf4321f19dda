"""Subtraction-free banded elimination, for narrow grids and the coarsest multigrid level."""

import numpy as np
from numpy import uintp

from pnpcore.arrays import Indices, Numbers
from pnpcore.linear.jit import kernel
from pnpcore.linear.lattice import Lattice


class Factors:
    """LU factors with the accuracy and the zero pivots of `Tridiagonal`, for any list of links."""

    def __init__(
        self, below: Indices, above: Indices, forward: Numbers, backward: Numbers, excess: Numbers
    ) -> None:
        # band[i, width + j - i] is the rate from row j into row i.
        width = int((above - below).max(initial=0))
        self._band = np.zeros((len(excess), 2 * width + 1), excess.dtype)
        _enter(self._band, below, above, forward, backward)
        _eliminate(self._band, excess.copy())

    def __call__(self, x: Numbers) -> Numbers:
        """Solves in place."""
        _substitute(self._band, x)
        return x


class Banded:
    """One matrix on a grid, eliminated with the longest axis numbered slowest."""

    def __init__(
        self, lattice: Lattice, forward: Numbers, backward: Numbers, excess: Numbers
    ) -> None:
        self._cell_of_row, self._row_of_cell, face, below, above = lattice.band_order
        rates = forward.take(face), backward.take(face)
        self._factors = Factors(below, above, *rates, excess[self._cell_of_row])

    def __call__(self, rhs: Numbers) -> Numbers:
        return self._factors(rhs[self._cell_of_row])[self._row_of_cell]


@kernel()
def _enter(
    band: Numbers, below: Indices, above: Indices, forward: Numbers, backward: Numbers
) -> None:
    width = band.shape[1] // 2
    for link in range(len(below)):
        gap = above[link] - below[link]
        band[above[link], width - gap] = forward[link]
        band[below[link], width + gap] = backward[link]


@kernel(fuse=True, regroup=True)
def _eliminate(band: Numbers, excess: Numbers) -> None:
    """Leave the multipliers, the inverse pivots and the upper factor in `band`.

    It is indexed flat and unsigned, since slicing a row would cost as much as updating it.
    """
    size, width = len(band), band.shape[1] // 2
    flat, upper, down = band.reshape(band.size), np.empty(width, band.dtype), 2 * width
    for k in range(size):
        reach, diagonal = min(width, size - 1 - k), k * band.shape[1] + width
        pivot = excess[k]
        for i in range(1, reach + 1):
            pivot += flat[uintp(diagonal + i * down)]
        if pivot == 0:
            flat[diagonal] = 0
            continue
        flat[diagonal] = inverse = 1 / pivot
        kept = excess[k] * inverse
        for j in range(uintp(reach)):
            upper[j] = flat[uintp(diagonal + 1) + uintp(j)]
            excess[uintp(k + 1) + uintp(j)] += upper[j] * kept
        for i in range(1, reach + 1):
            entry = uintp(diagonal + i * down)
            flat[entry] = multiplier = flat[entry] * inverse
            if multiplier != 0:
                for j in range(uintp(reach)):
                    flat[entry + uintp(1) + uintp(j)] += multiplier * upper[j]


@kernel(fuse=True, regroup=True)
def _substitute(band: Numbers, x: Numbers) -> None:
    size, width = len(band), band.shape[1] // 2
    for i in range(size):
        reach = min(width, i)
        row, known, total = band[i, width - reach :], x[i - reach :], x[i]
        for j in range(reach):
            total += row[j] * known[j]
        x[i] = total
    for i in range(size - 1, -1, -1):
        row, known, total = band[i, width + 1 :], x[i + 1 :], x[i]
        for j in range(min(width, size - 1 - i)):
            total += row[j] * known[j]
        x[i] = total * band[i, width]
