"""Subtraction-free elimination in 1D, with NumPy and LAPACK alone."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from pnpcore.arrays import Floats, Numbers
from pnpcore.linear.network import Network

_TINY = 1e-300
_FEWEST_ROWS = 3  # that SciPy's wrapper accepts
_SLIGHT = 2.0**-400  # LAPACK swaps two rows only if a pivot is below this


class Chains(NamedTuple):
    """All that elimination needs of a `Network` in 1D. Arrays are (matrix, cell)."""

    excess: Numbers
    forward: Numbers
    backward: Numbers


class Tridiagonal:
    """The LU factors of a whole stack, laid end to end.

    Each pivot is built from the column sum that elimination leaves behind (Grassmann, Taksar and
    Heyman), so every entry of a non-negative solution is accurate relative to its own size. The
    unknown of a zero pivot, as in a solid or the last row of a singular matrix, is set to zero.
    """

    def __init__(self, network: Network | Chains) -> None:
        arrays = network.excess.ravel(), network.forward.ravel(), network.backward.ravel()
        excess, forward, backward = arrays
        self._padding = max(0, _FEWEST_ROWS - len(excess))
        if self._padding:
            excess, forward, backward = (np.pad(array, (0, self._padding)) for array in arrays)
        pivot = _pivots_by_lapack(excess, forward, backward)
        if pivot is None:
            pivot = _pivots_in_turn(excess, forward, backward)
        self._substitute = lapack.zgttrs if pivot.dtype.kind == "c" else lapack.dgttrs
        no_fill, no_swaps = _unpivoted(len(pivot), pivot.dtype)
        self._factors = ((-forward / pivot)[:-1], pivot, -backward[:-1], no_fill, no_swaps)

    def __call__(self, rhs: Numbers) -> Numbers:
        if self._padding:
            padded = np.pad(rhs.ravel(), (0, self._padding))
            x: Numbers = self._substitute(*self._factors, padded)[0][: rhs.size]
        else:
            x = self._substitute(*self._factors, rhs.ravel())[0]
        return x.reshape(rhs.shape)


class SymmetricTridiagonal:
    """The same factors of one real, symmetric matrix, which substitute in half the time."""

    def __init__(self, network: Network) -> None:
        excess, weights = network.excess.ravel(), network.forward.ravel()
        pivot = _pivots_by_lapack(excess, weights, weights)
        if pivot is None:
            pivot = _pivots_in_turn(excess, weights, weights)
        self._factors = pivot, (-weights / pivot)[:-1]

    def __call__(self, rhs: Floats) -> Floats:
        x: Floats = lapack.dpttrs(*self._factors, rhs)[0]
        return x


def solve_dominant(diagonal: Floats, forward: Floats, backward: Floats, rhs: Floats) -> Floats:
    """By plain elimination, which uses up `diagonal`.

    Its pivots are differences, so the relative error is the rounding times the largest ratio of a
    diagonal entry to its column's sum. A non-negative solution stays so.
    """
    lower, upper = np.negative(forward).ravel()[:-1], np.negative(backward).ravel()[:-1]
    x: Floats = lapack.dgtsv(lower, diagonal.ravel(), upper, rhs.ravel(), True, True, True)[3]
    return x.reshape(rhs.shape)


def _pivots_in_turn(excess: Numbers, forward: Numbers, backward: Numbers) -> Numbers:
    carry = 0.0
    rows = zip(excess.tolist(), (forward + _TINY).tolist(), backward.tolist(), strict=True)
    carried = [carry := up * ((kept := own + carry) / (kept + down)) for own, down, up in rows]
    pivot: Numbers = excess + forward
    pivot[1:] += np.fromiter(carried, pivot.dtype, len(pivot) - 1)
    pivot[pivot == 0] = 1 / _TINY
    return pivot


def _pivots_by_lapack(excess: Numbers, forward: Numbers, backward: Numbers) -> Numbers | None:
    """The same several times faster, or None if a column keeps next to nothing.

    What each keeps is the continued fraction `kept' = excess' + backward / (1 + forward / kept)`,
    whose terms are the pivots of a matrix of twice the size with off-diagonals of opposite signs.
    """
    ones, lower, no_swaps = _doubled(len(excess), excess.dtype)
    diagonal, upper = ones.copy(), np.empty_like(ones)
    diagonal[::2], upper[::2], upper[1::2] = excess, forward, backward
    upper *= -1 / _SLIGHT
    factorise = lapack.zgttrf if excess.dtype.kind == "c" else lapack.dgttrf
    _, terms, _, _, swaps, _ = factorise(lower, diagonal, upper[:-1], False, True, True)
    return terms[::2] + forward if swaps.tobytes() == no_swaps else None


@lru_cache(maxsize=4)
def _doubled(size: int, kind: np.dtype) -> tuple[Numbers, Numbers, bytes]:
    rows = np.arange(1, 2 * size + 1, dtype=np.intc)
    return np.ones(2 * size, kind), np.full(2 * size - 1, _SLIGHT, kind), rows.tobytes()


@lru_cache(maxsize=4)
def _unpivoted(size: int, kind: np.dtype) -> tuple[Numbers, Numbers]:
    return np.zeros(size - 2, kind), np.arange(1, size + 1, dtype=np.intc)
