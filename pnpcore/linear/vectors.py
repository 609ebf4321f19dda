"""Arithmetic on long arrays, in pieces that stay in cache and that threads can share.

Pieces run along the last axis. BLAS is avoided on them, as its own threads would compete with ours.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pnpcore import arrays
from pnpcore.arrays import Floats, Numbers
from pnpcore.linear.threads import FEWEST_TO_SHARE, in_pieces

_WORTH_A_KERNEL = 2**14  # values; a run with fewer may have no other need of Numba


def is_long(values: Numbers) -> bool:
    length: int = values.shape[-1]
    return length >= FEWEST_TO_SHARE


def apply(operation: np.ufunc, a: Numbers, b: Any, out: Numbers | None = None) -> Numbers:
    """`b` is a number, or an array that broadcasts against `a`."""
    if not is_long(a):
        whole: Numbers = operation(a, b, out=out)
        return whole
    shape = np.broadcast_shapes(a.shape, np.shape(b))
    result = np.empty(shape, np.result_type(a, b)) if out is None else out
    cut = np.shape(b)[-1:] == a.shape[-1:]
    in_pieces(lambda p: operation(a[..., p], b[..., p] if cut else b, result[..., p]), a.shape[-1])
    return result


def assign(out: Numbers, values: Numbers) -> None:
    if is_long(out):
        in_pieces(lambda part: np.copyto(out[..., part], values[..., part]), out.shape[-1])
    else:
        out[...] = values


def reduce(operation: np.ufunc, values: Numbers, weights: Floats | None = None) -> Numbers:
    """Along the last axis, after multiplying by any `weights`. Sums are pairwise."""
    if not is_long(values):
        whole: Numbers = operation.reduce(values if weights is None else values * weights, axis=-1)
        return whole

    def piece(part: slice) -> Any:
        if weights is None:
            return operation.reduce(values[..., part], axis=-1)
        rows = values[..., part].reshape(-1, part.stop - part.start)
        return np.reshape(
            [operation.reduce(row * weights[part]) for row in rows], values.shape[:-1]
        )

    pieces = np.stack(in_pieces(piece, values.shape[-1]), axis=-1)
    total: Numbers = operation.reduce(pieces, axis=-1)
    return total


def largest(values: Numbers) -> float:
    """The maximum norm; NaN if any value is."""
    if not is_long(values) or values.dtype.kind == "c":
        return arrays.largest(values)
    ends = in_pieces(lambda p: (values[..., p].min(), values[..., p].max()), values.shape[-1])
    return arrays.largest(np.array(ends))


def sum_of_moduli(vector: Numbers) -> float:
    return float(sum(in_pieces(lambda part: np.abs(vector[part]).sum(), len(vector))))


def dot(a: Numbers, b: Numbers) -> complex:
    """With the conjugate of `a`; a float if both are real."""
    if not is_long(a) or a.dtype.kind == "c":
        whole: complex = np.vdot(a, b).item()
        return whole
    whole = sum(in_pieces(lambda part: np.einsum("i,i", a[part], b[part]).item(), len(a)))
    return whole


def add_multiples(
    start: Numbers, terms: Sequence[tuple[complex, Numbers]], out: Numbers | None = None
) -> Numbers:
    """The vector `start` plus each factor times its vector; `out` may be `start`."""
    total = np.empty_like(start) if out is None else out
    if len(start) < _WORTH_A_KERNEL or start.dtype.kind == "c":
        if total is not start:
            total[:] = start
        for factor, vector in terms:
            total += factor * vector
        return total
    from pnpcore.linear.vector_kernels import add_multiple

    def piece(part: slice) -> None:
        if total is not start:
            total[part] = start[part]
        for factor, vector in terms:
            add_multiple(total[part], factor.real, vector[part])

    in_pieces(piece, len(start))
    return total


def divided_differences(
    first: Floats, earlier: Sequence[Floats], gaps: Sequence[float]
) -> list[Floats]:
    """Each is the one before it, less the next of the `earlier` vectors, over the next gap."""
    table = [first, *(np.empty_like(first) for _ in gaps)]
    if len(first) < _WORTH_A_KERNEL:
        for k, gap in enumerate(gaps):
            np.subtract(table[k], earlier[k], out=table[k + 1])
            table[k + 1] *= 1 / gap
        return table[1:]
    from pnpcore.linear.vector_kernels import scaled_difference

    def piece(part: slice) -> None:
        for k, gap in enumerate(gaps):
            scaled_difference(table[k][part], earlier[k][part], 1 / gap, table[k + 1][part])

    in_pieces(piece, len(first))
    return table[1:]
