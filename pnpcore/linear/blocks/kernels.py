"""Compiled products, factors and sweeps for a `BlockMatrix`.

The first arguments are its `Links` and its `Counts`. Indices are cast to unsigned so that Numba
emits no test for negative ones.
"""

from collections.abc import Sized

import numpy as np
from numpy import uintp

from pnpcore.arrays import Floats, Indices, Numbers
from pnpcore.linear.jit import kernel

# Their lengths are the numbers of a node's fields, unknowns and rows. As arrays they suit any block
# with one compilation. As tuples they are constants, and unrolled loops are three times as fast.
Counts = tuple[Sized, Sized, Sized]

_TINY = 1e-300


@kernel()
def add_outflows(below: Indices, above: Indices, flow: Numbers, out: Numbers) -> None:
    """`flow` is (field, link), and `out` (row, node). Both nodes get the same rounding."""
    for k in range(len(flow)):
        for link in range(len(below)):
            out[k, uintp(below[link])] += flow[k, link]
            out[k, uintp(above[link])] -= flow[k, link]


@kernel(fuse=True)
def residual(
    below: Indices,
    above: Indices,
    forward: Floats,
    backward: Floats,
    pull: Floats,
    charge: Floats,
    size: Floats,
    counts: Counts,
    local: Numbers,
    x: Numbers,
    rhs: Numbers,
    out: Numbers,
) -> None:
    fields, unknowns, rows = len(counts[0]), len(counts[1]), len(counts[2])
    potential, crowding = uintp(fields - 1), uintp(unknowns - 1)
    for i in range(len(local)):
        for row in range(rows):
            total = rhs[i, row]
            for k in range(unknowns):
                total -= local[i, row, k] * x[i, k]
            out[i, row] = total
    for link in range(len(below)):
        b, a = uintp(below[link]), uintp(above[link])
        drop, squeeze = x[b, potential] - x[a, potential], x[b, crowding] - x[a, crowding]
        for k in range(fields):
            flow = forward[k, link] * x[b, k] - backward[k, link] * x[a, k]
            flow += pull[k, link] * (charge[k] * drop + size[k] * squeeze)
            out[b, k] -= flow
            out[a, k] += flow


@kernel(fuse=True)
def sweep(
    below: Indices,
    above: Indices,
    forward: Floats,
    backward: Floats,
    pull: Floats,
    charge: Floats,
    size: Floats,
    counts: Counts,
    inverses: Numbers,
    rhs: Numbers,
) -> Numbers:
    """Forward and back substitution, which uses up `rhs`."""
    fields, unknowns, rows = len(counts[0]), len(counts[1]), len(counts[2])
    nodes, link = len(inverses), 0
    potential, crowding = uintp(fields - 1), uintp(unknowns - 1)
    x = np.empty((nodes, unknowns), rhs.dtype)
    for i in range(nodes):
        for k in range(unknowns):
            total = inverses[i, 0, k] * rhs[i, 0]
            for row in range(1, rows):
                total += inverses[i, uintp(row), k] * rhs[i, uintp(row)]
            x[i, k] = total
        while link < len(below) and below[uintp(link)] == i:
            this = uintp(link)
            a = uintp(above[this])
            for k in range(fields):
                height = charge[k] * x[i, potential] + size[k] * x[i, crowding]
                rhs[a, k] += forward[k, this] * x[i, k] + pull[k, this] * height
            link += 1
    gain = np.empty(fields, rhs.dtype)
    while link > 0:
        b = below[uintp(link - 1)]
        for k in range(fields):
            gain[k] = 0
        while link > 0 and below[uintp(link - 1)] == b:
            link -= 1
            this = uintp(link)
            a = uintp(above[this])
            for k in range(fields):
                height = charge[k] * x[a, potential] + size[k] * x[a, crowding]
                gain[k] += backward[k, this] * x[a, k] + pull[k, this] * height
        here = uintp(b)
        for k in range(unknowns):
            total = x[here, k]
            for row in range(fields):
                total += inverses[here, row, k] * gain[row]
            x[here, k] = total
    return x


@kernel(fuse=True)
def invert(
    below: Indices,
    above: Indices,
    forward: Floats,
    backward: Floats,
    pull: Floats,
    charge: Floats,
    size: Floats,
    counts: Counts,
    blocks: Numbers,
    stoichiometry: Floats,
    kind: Indices,
    scale: Floats,
    eliminate: bool,
    fill: float,
) -> None:
    """Replaces each local block by the inverse of the node's whole diagonal block, transposed.

    The share `fill` of what an incomplete elimination drops is added to the diagonal.
    """
    fields, unknowns, rows = len(counts[0]), len(counts[1]), len(counts[2])
    nodes, first = len(blocks), 0
    potential, crowding = uintp(fields - 1), uintp(unknowns - 1)
    work, passed = np.empty((rows, rows), blocks.dtype), np.empty((2, unknowns), blocks.dtype)
    answer = np.empty((unknowns, unknowns), blocks.dtype)
    pivots, weights = np.empty(rows, np.intp), np.empty(rows)
    for i in range(nodes):
        last = first
        while last < len(below) and below[uintp(last)] == i:
            link, a = uintp(last), uintp(above[uintp(last)])
            for k in range(fields):
                blocks[i, k, k] += forward[k, link]
                blocks[a, k, k] += backward[k, link]
                for node in (uintp(i), a):
                    blocks[node, k, potential] += pull[k, link] * charge[k]
                    blocks[node, k, crowding] += pull[k, link] * size[k]
            last += 1
        _invert_one(counts, blocks, i, stoichiometry, uintp(kind[i]), scale, work, pivots, weights)
        for index in range(first, last if eliminate else first):
            link = uintp(index)
            a = uintp(above[link])
            # How this node answers each unknown of the one above, and what it then sends back.
            for j in range(unknowns):
                answer[crowding, j] = passed[0, j] = passed[1, j] = 0
            for k in range(fields):
                for j in range(unknowns):
                    answer[k, j] = blocks[i, k, j] * backward[k, link]
                    passed[0, j] += blocks[i, k, j] * (pull[k, link] * charge[k])
                    passed[1, j] += blocks[i, k, j] * (pull[k, link] * size[k])
            for j in range(unknowns):
                answer[potential, j] += passed[0, j]
                answer[crowding, j] += passed[1, j]
            for k in range(fields):
                onward, pulled = forward[k, link], pull[k, link]
                for other in range(first, last):
                    if other != index:
                        # Where a species is scarce, its row must not get another node's terms.
                        rarer = scale[a, k] / scale[uintp(above[uintp(other)]), k]
                        onward -= fill * min(rarer, 1.0) * forward[k, uintp(other)]
                        pulled -= fill * min(rarer, 1.0) * pull[k, uintp(other)]
                for j in range(unknowns):
                    height = charge[k] * answer[j, potential] + size[k] * answer[j, crowding]
                    blocks[a, k, j] -= onward * answer[j, k] + pulled * height
        first = last


@kernel(fuse=True)
def _invert_one(
    counts: Counts,
    blocks: Numbers,
    i: int,
    stoichiometry: Floats,
    kind: uintp,
    scale: Floats,
    work: Numbers,
    pivots: Indices,
    weights: Floats,
) -> None:
    """Gauss-Jordan with scaled partial pivoting, and with the rates as further unknowns.

    The rates go first. A slow one is then taken from its own law, and a fast one from the balance
    of its scarcest species, so that the rows which remain are the totals that it conserves.
    An unknown with no pivot, as in a solid, is zero.
    """
    unknowns, rows = len(counts[1]), len(counts[2])
    for row in range(rows):
        for k in range(unknowns):
            work[row, k] = blocks[i, row, k]
        for j in range(rows - unknowns):
            law = 1.0 if row == unknowns + j else 0.0
            work[row, uintp(unknowns + j)] = stoichiometry[kind, row, j] if row < unknowns else law
        weights[row] = 1.0  # 0 once it has been a pivot, and -1 if it then needs no more work
    for turn in range(rows):
        column = uintp(turn + unknowns - rows if turn >= rows - unknowns else turn + unknowns)
        if turn == 0 or column == 0:
            for row in range(rows):
                if weights[row] > 0:
                    largest = _TINY
                    for k in range(unknowns):
                        entry = work[row, k]
                        largest = max(largest, (abs(entry.real) + abs(entry.imag)) * scale[i, k])
                    weights[row] = 1 / largest
        best, pivots[column] = 0.0, -1
        for row in range(rows):
            entry = work[row, column]
            merit = (abs(entry.real) + abs(entry.imag)) * weights[row]
            if merit >= best and merit > 0:
                best, pivots[column] = merit, row
        if best == 0:
            continue
        pivot = uintp(pivots[column])
        inverse, work[pivot, column] = 1 / work[pivot, column], 1
        for k in range(rows):
            work[pivot, k] *= inverse
        weights[pivot] = -1.0
        for row in range(rows):
            factor = work[row, column]
            if weights[row] >= 0 and factor != 0:
                work[row, column] = 0
                for k in range(rows):
                    work[row, k] -= factor * work[pivot, k]
        if column < unknowns:
            weights[pivot] = 0.0
    for row in range(rows):
        for k in range(unknowns):
            blocks[i, row, k] = 0
    for k in range(unknowns):
        for j in range(rows if pivots[k] >= 0 else 0):
            if pivots[j] >= 0:
                blocks[i, uintp(pivots[j]), k] = work[uintp(pivots[k]), j]
