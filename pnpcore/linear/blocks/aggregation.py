"""Coarse block matrices, made by merging neighbouring nodes.

The restriction sums, which conserves amounts. The prolongation is constant in the fields and in
the relative change of each concentration, which keeps Boltzmann's and the chemical equilibria.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy import uintp

from pnpcore.arrays import Floats, Indices, Mask, Numbers
from pnpcore.linear.barriers import Contraction, Graph, contract, pieces
from pnpcore.linear.blocks.matrix import BlockMatrix
from pnpcore.linear.coarsening import paired
from pnpcore.linear.jit import kernel

_COARSEST = 40  # cells, on which sparse LU costs no more than a visit to another level
_COARSEST_IN_A_FLOW, _FINE_TO_COARSEST = 500, 12  # fewer cells do not hold the shape of a vortex


class Hierarchy(NamedTuple):
    contractions: list[Contraction]
    flowing: bool
    bandwidth: int  # the cells in the grid's smallest cross-section


def hierarchy(
    graph: Graph, cell: Indices, wall: Indices, widths: list[Floats], flowing: bool
) -> Hierarchy:
    """`cell` is each node's own or the one beside it, and `wall` is 0 for a cell.

    Wall nodes merge along their own wall, and stay ahead of the cells.
    """
    chain, kinds = [], int(wall.max()) + 1
    coarsest, bandwidth = _COARSEST, math.prod(sorted(map(len, widths))[:-1])
    if flowing:
        coarsest = max(coarsest, min(_COARSEST_IN_A_FLOW, graph.size // _FINE_TO_COARSEST))
    while math.prod(map(len, widths)) > coarsest:
        parent, widths = paired(widths)
        cell = parent[cell]
        labels, to_walls = pieces(graph, cell), wall[graph.below] > 0
        labels[graph.below[to_walls]] = labels[graph.above[to_walls]]
        keys = (kinds - wall) * graph.size + labels
        chain.append(contract(graph, np.unique(keys, return_inverse=True)[1]))
        graph = chain[-1].coarse
        cell, wall = (inherited(values, chain[-1]) for values in (cell, wall))
    return Hierarchy(chain, flowing, bandwidth)


def inherited(values: Indices, contraction: Contraction) -> Indices:
    coarse = np.empty(contraction.coarse.size, np.intp)
    coarse[contraction.parent] = values
    return coarse


def coarsened(matrix: BlockMatrix, contraction: Contraction) -> tuple[BlockMatrix, Floats]:
    """The coarse matrix, and each fine unknown's share of its parent."""
    graph, links = contraction.coarse, matrix.links
    local, scale, share = _merge_nodes(contraction.parent, graph.size, matrix.local, matrix.scale)
    rates = np.zeros((3, len(links.forward), len(graph.below)))
    how = contraction.kept, contraction.link, contraction.flipped, contraction.series
    _merge_links(*links[:5], *how, contraction.parent, matrix.scale, scale, rates)
    links = links._replace(
        below=graph.below, above=graph.above, forward=rates[0], backward=rates[1], pull=rates[2]
    )
    kind = inherited(matrix.kind, contraction)
    return BlockMatrix(links, local, matrix.stoichiometry, kind, scale), share


def sharpened(matrix: BlockMatrix, share: float) -> BlockMatrix:
    """Without that share of the diffusion by which an upwind flow exceeds a central one."""
    links, scale = matrix.links, matrix.scale.T[: len(matrix.links.forward)]
    below, above = scale.take(links.below, axis=1), scale.take(links.above, axis=1)
    # Neither a drift that diffusion balances, nor diffusion down a steep front, is such a flow.
    carried = np.abs(links.forward - links.backward) * np.minimum(below, above)
    excess = share / 2 * np.minimum(np.abs(links.forward * below - links.backward * above), carried)
    forward, backward = links.forward - excess / below, links.backward - excess / above
    return replace(matrix, links=links._replace(forward=forward, backward=backward))


@kernel(fuse=True)
def _merge_nodes(
    parent: Indices, count: int, local: Numbers, scale: Floats
) -> tuple[Numbers, Floats, Floats]:
    nodes, rows, unknowns = local.shape
    coarse = np.zeros((count, rows, unknowns), local.dtype)
    largest, share = np.zeros((count, unknowns)), np.empty((nodes, unknowns))
    for i in range(nodes):
        p = uintp(parent[i])
        for k in range(unknowns):
            largest[p, k] = max(largest[p, k], scale[i, k])
    for i in range(nodes):
        p = uintp(parent[i])
        for k in range(unknowns):
            share[i, k] = scale[i, k] / largest[p, k]
        for row in range(rows):
            for k in range(unknowns):
                coarse[p, row, k] += local[i, row, k] * share[i, k]
    return coarse, largest, share


@kernel()
def _merge_links(
    below: Indices,
    above: Indices,
    forward: Floats,
    backward: Floats,
    pull: Floats,
    kept: Indices,
    coarse_link: Indices,
    flipped: Mask,
    series: Floats,
    parent: Indices,
    scale: Floats,
    coarse_scale: Floats,
    rates: Floats,
) -> None:
    """A longer link has more resistance to diffusion, but passes the same drift and flow."""
    for index in range(len(kept)):
        link, merged = uintp(kept[index]), uintp(coarse_link[index])
        b, a, flip = uintp(below[link]), uintp(above[link]), uintp(flipped[index])
        for k in range(len(forward)):
            onward, back = forward[k, link] * scale[b, k], backward[k, link] * scale[a, k]
            lost = (1 - series[index]) * min(onward, back)
            rates[flip, k, merged] += (onward - lost) / coarse_scale[uintp(parent[b]), k]
            rates[uintp(1) - flip, k, merged] += (back - lost) / coarse_scale[uintp(parent[a]), k]
            rates[2, k, merged] += series[index] * pull[k, link]


@kernel()
def restrict(parent: Indices, fine: Numbers, count: int) -> Numbers:
    coarse = np.zeros((count, fine.shape[1]), fine.dtype)
    for i in range(len(parent)):
        for row in range(fine.shape[1]):
            coarse[uintp(parent[i]), row] += fine[i, row]
    return coarse


@kernel(fuse=True)
def add_prolonged(parent: Indices, share: Floats, coarse: Numbers, fine: Numbers) -> None:
    for i in range(len(parent)):
        for k in range(fine.shape[1]):
            fine[i, k] += share[i, k] * coarse[uintp(parent[i]), k]
