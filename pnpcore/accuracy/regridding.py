"""New edges for one axis, from the roughness of a solution on the old ones."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from pnpcore.arrays import Floats, Indices
from pnpcore.case import AxisRule
from pnpcore.geometry.grading import stretches

_MOST_SHRINKAGE = 8.0  # of a cell at once
_MOST_AT_A_WALL = 200.0  # where grading makes it cheap
_LOWEST_ORDER = 0.75  # in a wall cell's width, at which its roughness is expected to fall


def nearest_edges(edges: Floats, positions: Floats) -> Indices:
    return np.rint(np.interp(positions, edges, np.arange(len(edges)))).astype(np.intp)


def cuts(edges: Floats, anchors: Floats) -> Indices:
    """The edges at the two ends and at the anchors."""
    return np.union1d(nearest_edges(edges, anchors), [0, len(edges) - 1])


def typical(roughness: Floats) -> float:
    """The mean over the cells of a grid that spreads the roughness evenly."""
    cells = np.sqrt(roughness)
    return float(roughness @ cells / (cells.sum() or 1))


def equidistributed(
    edges: Floats, excess: Floats, order: Floats, coarsest: Floats, rule: AxisRule, growth: float
) -> Floats:
    """Cells whose roughness is lower by the factor `excess`, and no wider than those of `coarsest`.

    A cell's roughness goes like its width to the power `order`.
    """
    shrinkage = np.where(excess > 1, excess ** (1 / order), np.sqrt(excess))
    wanted = _at_edges(np.diff(edges) / np.clip(shrinkage, 1e-6, _MOST_SHRINKAGE), np.minimum)
    for edge, width in _at_walls(edges, excess, rule.anchors):
        wanted[edge] = min(wanted[edge], width)
    nodes = np.union1d(edges, coarsest)
    widths = np.minimum(
        np.interp(nodes, edges, wanted), np.interp(nodes, coarsest, _widths_at_edges(coarsest))
    )
    return _laid_out(nodes, _graded(nodes, widths, growth), rule)


def subdivided(edges: Floats, shrinkage: float, rule: AxisRule) -> Floats:
    return _laid_out(edges, _widths_at_edges(edges) / shrinkage, rule)


def _at_walls(edges: Floats, excess: Floats, anchors: Floats) -> Iterator[tuple[int, float]]:
    """The widths there, where the curvature rises towards a wall like a power of the distance."""
    widths, centres = np.diff(edges), (edges[1:] + edges[:-1]) / 2
    curvature = np.maximum(excess, 1e-6) / widths**2
    for first, last in pairwise(cuts(edges, anchors).tolist()):
        for edge, cell, inward in ((first, first, 1), (last, last - 1, -1)):
            near, far = cell + inward, cell + 2 * inward
            if last - first > 3 and (most := max(excess[cell], excess[near])) > 1:
                distances = np.abs(centres[[near, far]] - edges[edge])
                power = math.log(curvature[near] / curvature[far], distances[1] / distances[0])
                order = min(max(2 - power, _LOWEST_ORDER), 2)
                yield edge, widths[cell] / min(most ** (1 / order), _MOST_AT_A_WALL)


def _at_edges(cells: Floats, choose: np.ufunc) -> Floats:
    return np.asarray(choose(np.append(cells[0], cells), np.append(cells, cells[-1])))


def _widths_at_edges(edges: Floats) -> Floats:
    return np.sqrt(_at_edges(np.diff(edges), np.multiply))


def _graded(nodes: Floats, widths: Floats, growth: float) -> Floats:
    """Narrowed so that no cell exceeds its neighbour by more than the fraction `growth`."""
    narrowed, rises = widths.tolist(), (growth * np.diff(nodes)).tolist()
    for k, rise in enumerate(rises):
        narrowed[k + 1] = min(narrowed[k + 1], narrowed[k] + rise)
    for k, rise in reversed(list(enumerate(rises))):
        narrowed[k] = min(narrowed[k], narrowed[k + 1] + rise)
    return np.array(narrowed)


def _laid_out(nodes: Floats, widths: Floats, rule: AxisRule) -> Floats:
    """Edges for a width that is linear between the nodes, with an edge on each anchor."""
    widths, lengths = np.maximum(widths, rule.narrowest), np.diff(nodes)
    log_ratio = np.log(widths[1:] / widths[:-1])
    log_ratio[np.abs(log_ratio) < 1e-9] = 1e-9
    cells = np.append(0, np.cumsum(lengths / widths[:-1] * log_ratio / np.expm1(log_ratio)))

    def position(count: Floats) -> Floats:
        place = np.interp(count, cells, np.arange(len(cells)))
        k = np.minimum(place.astype(int), len(lengths) - 1)
        share = np.expm1((place - k) * log_ratio[k]) / np.expm1(log_ratio[k])
        return np.asarray(nodes[k] + lengths[k] * share)

    cuts = np.unique(stretches(nodes[0], nodes[-1], rule.anchors))
    edges = [nodes[:1]]
    for (first, last), end in zip(pairwise(np.interp(cuts, nodes, cells)), cuts[1:], strict=True):
        count = 2 * max(math.ceil((last - first) / 2 - 0.05), 1)  # even, to merge in pairs
        edges.append(np.append(position(np.linspace(first, last, count + 1)[1:-1]), end))
    return np.concatenate(edges)
