"""New edges for one axis, from the roughness of a solution on the old ones."""

import math
from itertools import pairwise

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case import AxisRule
from pnpcore.geometry.grading import stretches

UNRESOLVED = 0.15  # roughness from which a cell says little of how thin its layer is
_MOST_SHRINKAGE = 8.0  # of a cell at once
_INTO_A_WALL = 16.0  # ... and this much more at a wall, where grading makes it cheap


def typical(roughness: Floats) -> float:
    """The mean over the cells of a grid that spreads the roughness evenly."""
    cells = np.sqrt(roughness)
    return float(roughness @ cells / (cells.sum() or 1))


def equidistributed(
    edges: Floats, roughness: Floats, level: float, coarsest: Floats, rule: AxisRule, growth: float
) -> Floats:
    """Cells of about the roughness `level`, and nowhere wider than those of `coarsest`."""
    shrinkage = np.clip(np.sqrt(roughness / level), 1e-6, _MOST_SHRINKAGE)
    wanted = _at_edges(np.diff(edges) / shrinkage, np.minimum)
    walls = np.isin(edges, [edges[0], *rule.anchors, edges[-1]])
    wanted[walls & (_at_edges(roughness, np.maximum) > UNRESOLVED)] /= _INTO_A_WALL
    nodes = np.union1d(edges, coarsest)
    widths = np.minimum(
        np.interp(nodes, edges, wanted), np.interp(nodes, coarsest, _widths_at_edges(coarsest))
    )
    return _laid_out(nodes, _graded(nodes, widths, growth), rule)


def subdivided(edges: Floats, shrinkage: float, rule: AxisRule) -> Floats:
    return _laid_out(edges, _widths_at_edges(edges) / shrinkage, rule)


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
