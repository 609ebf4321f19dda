"""Compiled loops that do in one pass what takes NumPy several.

Moduli are ordered as their bits are, and only the maximum of integers is vectorised. So that is how
the largest is found, which is NaN if any value is.
"""

from collections.abc import Sequence

import numpy as np
from numpy import uintp

from pnpcore.arrays import Floats, Numbers
from pnpcore.linear.jit import kernel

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
def largest_gap(a: Floats, b: Numbers | None) -> float:
    """Of `|a - b|`, or of `|a|`."""
    most = np.int64(0)
    for i in range(len(a)):
        most = max(most, modulus_bits(a[i] if b is None else a[i] - b[i]))
    return np.int64(most).view(np.float64)


@kernel()
def largest_ratio(values: Numbers, like: Floats, floor: float) -> float:
    """Of `|values| / (|like| + floor)`."""
    most = np.int64(0)
    for i in range(len(values)):
        most = max(most, modulus_bits(values[i] / (abs(like[i]) + floor)))
    return np.int64(most).view(np.float64)


@kernel()
def add_change(
    x: Floats, factor: float, change: Numbers, like: Floats | None, floor: float
) -> float:
    """Adds `factor * change`, and gives its `largest_ratio` to `like`, or else to `x` as it was."""
    most = np.int64(0)
    for i in range(len(x)):
        step = factor * change[i]
        most = max(most, modulus_bits(step / (abs(x[i] if like is None else like[i]) + floor)))
        x[i] += step
    return np.int64(most).view(np.float64)
