"""Compiled loops that do in one pass what takes NumPy several.

Moduli are ordered as their bits are, and only the maximum of integers is vectorised. So that is how
the largest is found, which is NaN if any value is.
"""

from collections.abc import Sequence

import numpy as np
from numpy import uintp

from pnpcore.arrays import Floats, Indices, Numbers
from pnpcore.linear.calls import atomic_max
from pnpcore.linear.jit import kernel
from pnpcore.linear.threads import over

AT_ONCE = 6  # vectors that a kernel takes
_MODULUS = 2**63 - 1  # the bits of a double but for its sign
_BLOCK = 2**9  # values that stay in the nearest cache


def padded(vectors: Sequence[Floats]) -> tuple[Floats, ...]:
    """To one length, as each length of tuple would be compiled anew."""
    assert len(vectors) <= AT_ONCE
    return *vectors, *[vectors[0]] * (AT_ONCE - len(vectors))


@kernel()
def add_multiples(
    base: Floats, factors: Floats, vectors: tuple[Floats, ...], out: Floats, start: int, stop: int
) -> None:
    """`out` may be any of the others."""
    total = np.empty(_BLOCK)
    for begin in range(start, stop, _BLOCK):
        first, count = uintp(begin), uintp(min(_BLOCK, stop - begin))
        for i in range(count):
            total[i] = base[first + i]
        for k in range(len(factors)):
            factor, vector = factors[k], vectors[k]
            for i in range(count):
                total[i] += factor * vector[first + i]
        for i in range(count):
            out[first + i] = total[i]


@kernel()
def divided_differences(
    latest: Floats, earlier: tuple[Floats, ...], inverse_gaps: Floats, out: tuple[Floats, ...]
) -> None:
    stop = len(latest)
    for begin in range(0, stop, 4 * _BLOCK):
        lower = latest
        for k in range(len(inverse_gaps)):
            before, higher, factor = earlier[k], out[k], inverse_gaps[k]
            for i in range(uintp(begin), uintp(min(begin + 4 * _BLOCK, stop))):
                higher[i] = (lower[i] - before[i]) * factor
            lower = higher


@kernel(regroup=True)
def partial_sums(
    rows: Floats,
    weights: Floats,
    weighted: bool,
    moduli: bool,
    run: int,
    out: Floats,
    start: int,
    stop: int,
) -> None:
    """Over each `run` of values: of their products with the weights, their moduli or themselves."""
    for begin in range(start, stop, run):
        first, last = uintp(begin), uintp(min(begin + run, stop))
        for k in range(len(rows)):
            total = 0.0
            if weighted:
                for i in range(first, last):
                    total += rows[k, i] * weights[i]
            else:
                for i in range(first, last):
                    total += abs(rows[k, i]) if moduli else rows[k, i]
            out[k, begin // run] = total


@kernel()
def modulus_bits(value: float) -> np.int64:
    return np.float64(value).view(np.int64) & _MODULUS


@kernel()
def largest_gap(a: Floats, b: Numbers | None, start: int, stop: int) -> float:
    """Of `|a - b|`, or of `|a|`."""
    most = np.int64(0)
    for i in range(uintp(start), uintp(stop)):
        most = max(most, modulus_bits(a[i] if b is None else a[i] - b[i]))
    return np.int64(most).view(np.float64)


@kernel()
def largest_ratio(values: Numbers, like: Floats, floor: float, start: int, stop: int) -> float:
    """Of `|values| / (|like| + floor)`."""
    most = np.int64(0)
    for i in range(uintp(start), uintp(stop)):
        most = max(most, modulus_bits(values[i] / (abs(like[i]) + floor)))
    return np.int64(most).view(np.float64)


@kernel()
def add_change(
    x: Floats,
    guess: Floats | None,
    factor: float,
    change: Numbers,
    like: Floats | None,
    floor: float,
    start: int,
    stop: int,
) -> float:
    """Adds `factor * change` to `x`, or to a `guess` that stands in for it.

    Gives the `largest_ratio` of that to `like`, or else to what it is added to.
    """
    most = np.int64(0)
    for i in range(uintp(start), uintp(stop)):
        step, before = factor * change[i], x[i] if guess is None else guess[i]
        most = max(most, modulus_bits(step / (abs(before if like is None else like[i]) + floor)))
        x[i] = before + step
    return np.int64(most).view(np.float64)


@kernel()
def multiply(a: Floats, b: Floats, out: Floats, start: int, stop: int) -> None:
    """`b` may have a single value, and `out` may be either."""
    product = np.empty(_BLOCK)
    for begin in range(start, stop, _BLOCK):
        first, count = uintp(begin), uintp(min(_BLOCK, stop - begin))
        if len(b) == 1:
            factor = b[0]
            for i in range(count):
                product[i] = a[first + i] * factor
        else:
            for i in range(count):
                product[i] = a[first + i] * b[first + i]
        for i in range(count):
            out[first + i] = product[i]


@kernel()
def copy(values: Floats, out: Floats, start: int, stop: int) -> None:
    for i in range(uintp(start), uintp(stop)):
        out[i] = values[i]


def extremes(rows: Floats) -> Floats:
    """The least and the greatest of each row; NaN if any of its values is."""
    ranks = np.full((len(rows), 2), ~_MODULUS)
    for row, found in zip(rows, ranks, strict=True):
        over(_highest_ranks, len(row), np.ascontiguousarray(row), found)
    return _ranked(ranks)


@kernel()
def _highest_ranks(values: Floats, found: Indices, start: int, stop: int) -> None:
    """Of the values negated, and of themselves. A NaN is beyond one end or the other."""
    lowest, highest = np.int64(_MODULUS), np.int64(~_MODULUS)
    for i in range(uintp(start), uintp(stop)):
        rank = _reordered(np.float64(values[i]).view(np.int64))
        lowest, highest = min(lowest, rank), max(highest, rank)
    atomic_max(found, 0, ~lowest)
    atomic_max(found, 1, highest)


@kernel()
def _ranked(ranks: Indices) -> Floats:
    values = np.empty((2, len(ranks)))
    for k in range(len(ranks)):
        least = np.int64(_reordered(~ranks[k, 0])).view(np.float64)
        greatest = np.int64(_reordered(ranks[k, 1])).view(np.float64)
        defined = least <= greatest
        values[0, k], values[1, k] = (least, greatest) if defined else (np.nan, np.nan)
    return values


@kernel()
def _reordered(bits: np.int64) -> np.int64:
    """A double's bits as a rank, which is ordered as the doubles are, and a rank as bits."""
    return bits ^ ((bits >> 63) & _MODULUS)
