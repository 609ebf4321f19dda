"""Arithmetic on long arrays, which threads share along the last axis.

BLAS is avoided on them, as its own threads would compete with ours.
"""

from collections.abc import Sequence
from functools import cache, lru_cache
from importlib import import_module
from typing import Any

import numpy as np

from pnpcore import arrays
from pnpcore.arrays import Floats, Indices, Numbers
from pnpcore.linear.threads import FEWEST_TO_SHARE, in_pieces, over

_RUN = 2**8  # values that are summed first, so that the rounding is the same for any threads
_SHORT = 2**9  # values, whose plain sum rounds little worse than a pairwise one
_WORTH_A_KERNEL = 2**14  # values; a run with fewer may have no other need of Numba


def is_long(values: Numbers) -> bool:
    length: int = values.shape[-1]
    return length >= FEWEST_TO_SHARE


def apply(operation: np.ufunc, a: Numbers, b: Any, out: Numbers | None = None) -> Numbers:
    """`b` is a number, or an array that broadcasts against `a`."""
    if not is_long(a):
        whole: Numbers = operation(a, b, out)
        return whole
    shape = np.broadcast_shapes(a.shape, np.shape(b))
    result = np.empty(shape, np.result_type(a, b)) if out is None else out
    cut = np.shape(b)[-1:] == a.shape[-1:]
    if operation is np.multiply and _are_plain(a, factors := np.atleast_1d(b), result):
        for row in zip(*_rows(result, a, factors), strict=True):
            over(_kernels().multiply, a.shape[-1], *row)
    elif operation is np.subtract and cut and len(shape) == 1 and _are_plain(a, b, result):
        add_multiples(a, [(-1.0, b)], result)
    else:
        in_pieces(
            lambda p: operation(a[..., p], b[..., p] if cut else b, result[..., p]), shape[-1]
        )
    return result


def assign(out: Numbers, values: Numbers) -> None:
    if is_long(out) and is_long(values) and _are_plain(out, values):
        for row in zip(*_rows(out, values), strict=True):
            over(_kernels().copy, out.shape[-1], *row)
    else:
        out[...] = values


def copy(values: Numbers) -> Numbers:
    assign(copied := np.empty(values.shape, values.dtype), values)
    return copied


def total(values: Numbers, weights: Floats | None = None) -> Numbers:
    """Along the last axis, after multiplying by any `weights`. Long sums are pairwise."""
    if weights is not None and len(weights) <= _SHORT:
        sums: Numbers = values.dot(weights)
    elif _suits_a_kernel(values):
        sums = _sums(values, weights, moduli=False)
    else:
        sums = np.add.reduce(values if weights is None else values * weights, -1)
    return sums


def sum_of_moduli(vector: Numbers) -> float:
    if not _suits_a_kernel(vector):
        return float(np.add.reduce(np.abs(vector)))
    return float(_sums(vector, None, moduli=True))


def dot(a: Numbers, b: Numbers) -> complex:
    """With the conjugate of `a`; a float if both are real."""
    if a.dtype != float or b.dtype != float:
        product: complex = np.vdot(a, b).item()
    else:
        product = float(a.dot(b) if len(a) < FEWEST_TO_SHARE else total(a, b))
    return product


def extreme(which: np.ufunc, values: Numbers) -> Numbers:
    """`np.minimum` or `np.maximum` along the last axis."""
    length = values.shape[-1]
    if values.ndim == 2 and length <= _SHORT:  # in half the time of a reduction
        found: Numbers = which.reduceat(values.ravel(), _row_starts(*values.shape))
    elif is_long(values):
        found = extremes(values.reshape(-1, length))[which is np.maximum].reshape(values.shape[:-1])
    else:
        found = which.reduce(values, -1)
    return found


def extremes(values: Floats) -> tuple[Floats, Floats]:
    """The least and the greatest of each row."""
    if is_long(values):
        least, greatest = _kernels().extremes(values)
        return least, greatest
    if values.shape[1] > _SHORT:
        return values.min(axis=1), values.max(axis=1)
    flat, starts = values.ravel(), _row_starts(*values.shape)
    return np.minimum.reduceat(flat, starts), np.maximum.reduceat(flat, starts)


def largest(values: Numbers) -> float:
    """The maximum norm; NaN if any value is."""
    if not (_suits_a_kernel(values) and values.ndim == 1):
        return arrays.largest(values)
    return over(_kernels().largest_gap, len(values), values, None)


def largest_gap(a: Floats, b: Numbers) -> float:
    """The maximum norm of the difference of two vectors."""
    if not _suits_a_kernel(a):
        return arrays.largest(a - b)
    return over(_kernels().largest_gap, len(a), a, b)


def add_multiples(
    start: Numbers, terms: Sequence[tuple[complex, Numbers]], out: Numbers | None = None
) -> Numbers:
    """The vector `start` plus each factor times its vector.

    `out` may be `start`, or one of the vectors if there are few.
    """
    if not (terms and _suits_a_kernel(start)):
        added = start if out is start else start.copy()
        for factor, vector in terms:
            added += factor * vector
        if out is None or out is added:
            return added
        out[...] = added
        return out
    result = np.empty_like(start) if out is None else out
    kernels = _kernels()
    for first in range(0, len(terms), kernels.AT_ONCE):
        factors, vectors = zip(*terms[first : first + kernels.AT_ONCE], strict=True)
        multiples = np.array(factors, float), kernels.padded(vectors)
        over(kernels.add_multiples, len(start), result if first else start, *multiples, result)
    return result


def divided_differences(
    first: Floats, earlier: Sequence[Floats], gaps: Sequence[float]
) -> list[Floats]:
    """Each is the one before it, less the next of the `earlier` vectors, over the next gap."""
    table = [first, *(np.empty_like(first) for _ in gaps)]
    if not _suits_a_kernel(first):
        for k, gap in enumerate(gaps):
            np.subtract(table[k], earlier[k], out=table[k + 1])
            table[k + 1] *= 1 / gap
        return table[1:]
    kernels = _kernels()
    given = first, kernels.padded(earlier[: len(gaps)]), 1 / np.array(gaps)
    kernels.divided_differences(*given, kernels.padded(table[1:]))
    return table[1:]


def _suits_a_kernel(values: Numbers) -> bool:
    length: int = values.shape[-1]
    return length >= _WORTH_A_KERNEL and values.dtype == float


@cache
def _kernels() -> Any:
    return import_module("pnpcore.linear.vector_kernels")


@lru_cache(maxsize=16)
def _row_starts(rows: int, length: int) -> Indices:
    return length * np.arange(rows)


def _are_plain(*operands: Numbers) -> bool:
    return all(a.dtype == float and a.ndim <= 2 and a.flags.carray for a in operands)


def _rows(out: Numbers, *operands: Numbers) -> list[list[Numbers]]:
    """Of the operands, which broadcast against `out`, and then its own."""
    count = len(out) if out.ndim == 2 else 1
    return [list(a) * (count // len(a)) if a.ndim == 2 else [a] * count for a in (*operands, out)]


def _sums(values: Floats, weights: Floats | None, moduli: bool) -> Floats:
    length = values.shape[-1]
    rows, sums = np.ascontiguousarray(values).reshape(-1, length), _kernels().partial_sums
    partial = np.empty((len(rows), -(-length // _RUN)))
    terms = rows, rows[0] if weights is None else weights, weights is not None, moduli, _RUN
    over(sums, length, *terms, partial, grain=_RUN)
    totals: Floats = np.add.reduce(partial, 1).reshape(values.shape[:-1])
    return totals
