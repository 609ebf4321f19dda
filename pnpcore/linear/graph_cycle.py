"""The multigrid cycle on the levels that are graphs; `stencil` has the same sweep for grids."""

from dataclasses import dataclass

import numpy as np

from pnpcore.arrays import Floats, Indices, Numbers
from pnpcore.linear import banded, coarsening
from pnpcore.linear.barriers import Contraction, Graph, GraphLevels
from pnpcore.linear.jit import kernel
from pnpcore.linear.stencil import FILL_ON_DIAGONAL


@dataclass(frozen=True)
class _Level:
    links: tuple[Indices, Indices, Numbers, Numbers]  # below, above, forward, backward
    excess: Numbers
    inverse_pivot: Numbers
    parent: coarsening.Parents
    share: Floats
    coarse_size: int


class GraphCycle:
    def __init__(
        self,
        levels: GraphLevels,
        forward: Numbers,
        backward: Numbers,
        storage: Numbers,
        leak: Numbers,
        height: Floats,
    ) -> None:
        graph, forward, backward = levels.top, forward[levels.faces], backward[levels.faces]
        self._levels = []
        for step in levels.contractions:
            links, excess = (
                (graph.below, graph.above, forward, backward),
                _excess(graph, storage, leak),
            )
            parent, size = step.parent.astype(np.uint32), step.coarse.size
            inverse = _inverse_pivots(*links, excess)
            share, height = coarsening.shares(parent, height, inverse, size)
            self._levels.append(_Level(links, excess, inverse, parent, share, size))

            forward, backward = _merged(
                step, forward * share[graph.below], backward * share[graph.above]
            )
            storage = coarsening.restrict(parent, storage * share, size)
            leak = leak * share[graph.wall_node] * step.wall_series
            graph = step.coarse
        excess = _excess(graph, storage, leak)
        self._coarsest = banded.Factors(graph.below, graph.above, forward, backward, excess)

    def __call__(self, rhs: Numbers, depth: int = 0) -> Numbers:
        if depth == len(self._levels):
            return self._coarsest(rhs.copy())
        level = self._levels[depth]
        x = _sweep(*level.links, level.inverse_pivot, rhs.copy())
        defect = _residual(*level.links, level.excess, x, rhs)
        correction = self(coarsening.restrict(level.parent, defect, level.coarse_size), depth + 1)
        coarsening.add_prolonged(level.parent, level.share, correction, x)
        x += _sweep(
            *level.links, level.inverse_pivot, _residual(*level.links, level.excess, x, rhs)
        )
        return x


def _excess(graph: Graph, storage: Numbers, leak: Numbers) -> Numbers:
    excess = storage.copy()
    np.add.at(excess, graph.wall_node, leak)
    return excess


def _merged(step: Contraction, forward: Numbers, backward: Numbers) -> tuple[Numbers, Numbers]:
    rates = np.array([forward[step.kept], backward[step.kept]]) * step.series
    link, count = step.link.astype(np.uint32), len(step.coarse.below)
    onward, back = np.where(step.flipped, rates[::-1], rates)
    return coarsening.restrict(link, onward, count), coarsening.restrict(link, back, count)


@kernel()
def _residual(
    below: Indices,
    above: Indices,
    forward: Numbers,
    backward: Numbers,
    excess: Numbers,
    x: Numbers,
    rhs: Numbers,
) -> Numbers:
    out: Numbers = rhs - excess * x
    for link in range(len(below)):
        flow = forward[link] * x[below[link]] - backward[link] * x[above[link]]
        out[below[link]] -= flow
        out[above[link]] += flow
    return out


@kernel()
def _inverse_pivots(
    below: Indices, above: Indices, forward: Numbers, backward: Numbers, excess: Numbers
) -> Numbers:
    inverse, kept, first = np.zeros_like(excess), excess.copy(), 0
    for node in range(len(excess)):
        last, pivot = first, kept[node]
        while last < len(below) and below[last] == node:
            pivot += forward[last]
            last += 1
        if pivot != 0:
            inverse[node] = 1 / pivot
        for link in range(first, last):
            lost = kept[node]
            for other in range(first, last):
                if other != link:
                    lost += (1 + FILL_ON_DIAGONAL) * forward[other]
            kept[above[link]] += backward[link] * (lost * inverse[node])
        first = last
    return inverse


@kernel(fuse=True)
def _sweep(
    below: Indices,
    above: Indices,
    forward: Numbers,
    backward: Numbers,
    inverse: Numbers,
    x: Numbers,
) -> Numbers:
    """Solves with the incomplete factors, in place."""
    for link in range(len(below)):
        x[above[link]] += forward[link] * inverse[below[link]] * x[below[link]]
    x *= inverse
    for link in range(len(below) - 1, -1, -1):
        x[below[link]] += backward[link] * inverse[below[link]] * x[above[link]]
    return x
