"""Compiled products and incomplete-LU sweeps for one matrix of a `Network`.

Indices are cast to unsigned so that Numba emits no test for negative ones.
"""

from typing import Any

import numpy as np
from numpy import uintp

from pnpcore.arrays import Numbers
from pnpcore.linear.jit import kernel
from pnpcore.linear.threads import over

Strides = tuple[int, ...]

# Adding most of the dropped fill to the diagonal keeps the sweep a smoother on long, thin cells.
FILL_ON_DIAGONAL = 0.8


def residual(
    forward: Numbers,
    backward: Numbers,
    excess: Numbers,
    strides: Strides,
    x: Numbers,
    rhs: Numbers,
    out: Numbers,
    factor: float = 1.0,
) -> None:
    """`out = factor (rhs - A x)`. Both cells of a face round its flow alike, so none is created."""
    over(residual_between, len(x), forward, backward, excess, strides, x, rhs, out, factor)


@kernel()
def residual_between(
    forward: Numbers,
    backward: Numbers,
    excess: Numbers,
    strides: Strides,
    x: Numbers,
    rhs: Numbers,
    out: Numbers,
    factor: float,
    begin: int,
    end: int,
) -> None:
    size = len(x)
    first = min(max(strides[0], begin), end)
    last = max(first, min(size - strides[0], end))
    for start, stop in ((begin, first), (last, end)):
        for i in range(start, stop):
            total = rhs[i] - excess[i] * x[i]
            for axis in range(len(strides)):
                j, k = i - strides[axis], i + strides[axis]
                if j >= 0:
                    total += forward[axis, j] * x[j] - backward[axis, j] * x[i]
                if k < size:
                    total -= forward[axis, i] * x[i] - backward[axis, i] * x[k]
            out[i] = factor * total
    for cell in range(first, last):  # free of branches, so that it is vectorised
        here = uintp(cell)
        total = rhs[here] - excess[here] * x[here]
        for axis in range(len(strides)):
            below, above = uintp(cell - strides[axis]), uintp(cell + strides[axis])
            total += forward[axis, below] * x[below] - backward[axis, below] * x[here]
            total -= forward[axis, here] * x[here] - backward[axis, here] * x[above]
        out[here] = factor * total


@kernel()
def inverse_pivots(
    forward: Numbers, backward: Numbers, excess: Numbers, strides: Strides
) -> Numbers:
    """Of the incomplete LU factorisation without fill; 0 for a cell that nothing leaves."""
    size = len(excess)
    inverse, kept = np.zeros(size, excess.dtype), np.empty(size, excess.dtype)
    for i in range(size):
        pivot = excess[i]
        for axis in range(len(strides)):
            k = i - strides[axis]
            if k >= 0:
                lost = kept[k]
                for other in range(len(strides)):
                    if other != axis:
                        lost += (1 + FILL_ON_DIAGONAL) * forward[other, k]
                pivot += backward[axis, k] * (lost * inverse[k])
        kept[i] = pivot
        for axis in range(len(strides)):
            pivot += forward[axis, i]
        if pivot != 0:
            inverse[i] = 1 / pivot
    return inverse


@kernel(fuse=True)
def sweep(
    forward: Numbers,
    backward: Numbers,
    inverse: Numbers,
    strides: Strides,
    rhs: Numbers,
    out: Numbers,
) -> None:
    """Solve with the incomplete factors; `out` may be `rhs`.

    Each cell waits for its neighbour along the last axis, which costs one fused multiply-add.
    Inner rows are therefore taken in pairs, whose waits overlap.
    """
    size, inner = len(rhs), len(strides) - 1
    row, zero = strides[inner - 1], 0 * rhs[0]
    pairs = (size - strides[0]) // (2 * row)
    singly = size - 2 * row * pairs  # the cells at either end, some of which lack neighbours

    def onward(here: uintp, latest: Any, at_the_end: bool) -> Any:
        total = rhs[here]
        for axis in range(inner):
            if not at_the_end or here >= uintp(strides[axis]):
                below = here - uintp(strides[axis])
                total += forward[axis, below] * out[below]
        rate = forward[inner, here - uintp(1)] if not at_the_end or here else zero
        latest = (rate * inverse[here]) * latest + total * inverse[here]
        out[here] = latest
        return latest

    def back(here: uintp, latest: Any, at_the_end: bool) -> Any:
        total = out[here]
        for axis in range(inner):
            above = here + uintp(strides[axis])
            if not at_the_end or above < uintp(size):
                total += inverse[here] * backward[axis, here] * out[above]
        latest = (inverse[here] * backward[inner, here]) * latest + total
        out[here] = latest
        return latest

    first = second = zero
    for cell in range(singly):
        first = onward(uintp(cell), first, True)
    for start in range(singly, size, 2 * row):
        for cell in range(start, start + row):
            first = onward(uintp(cell), first, False)
            second = onward(uintp(cell + row), second, False)
    for cell in range(size - 1, size - 1 - singly, -1):
        first = back(uintp(cell), first, True)
    for start in range(size - 1 - singly, -1, -2 * row):
        for step in range(row):
            first = back(uintp(start - step), first, False)
            second = back(uintp(start - step - row), second, False)
