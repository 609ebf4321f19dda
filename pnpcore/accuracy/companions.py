"""The solves that a reported one is compared with: one for time, and one for each axis.

Each doubles the steps or the cells of the one before it, so that together they cost less than the
reported solve, and each gap between two of them belongs to one direction.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pnpcore.accuracy.regridding import cuts, nearest_edges
from pnpcore.analyses.transient import landings
from pnpcore.arrays import Floats
from pnpcore.case import AxisRule, Case
from pnpcore.output.record import Record
from pnpcore.output.variables import STEPS
from pnpcore.settings import Transient

TIME, AXES = "t", "xyz"
_FEWEST_TO_MERGE = 4  # cells or steps
# From a gap to an error, by the order p. Doubling opens a gap of 2^p - 1 errors and halving one of
# 1 - 2^-p; the rest of each weight is a margin for a lower order.
_COARSER, _FINER = {1: 1.2, 2: 0.7}, {1: 2.4, 2: 2.0}
# A staircase's error is erratic, so one gap can be small by chance. These are added to it.
_OTHER_STAIRCASES = {"shifted": 0.5, "fourfold": 0.25, "eightfold": 0.12}


@dataclass(frozen=True)
class Variation:
    """Other edges along some axes, or other ends for the steps."""

    points: Mapping[str, Floats]  # by direction: t, x, y or z
    kind: str
    weight: float  # turns a gap between totals into an estimate of the reported solve's error
    field_weight: float = 0.0  # likewise for fields

    @property
    def name(self) -> str:
        return f"{''.join(self.points)}-{self.kind}"

    def applied_to(self, case: Case) -> Case:
        if TIME in self.points:
            return _with_steps(case, self.points[TIME])
        own = zip(AXES, case.problem.edges, strict=False)
        return case.on_grid([self.points.get(axis, edges) for axis, edges in own])


class Pair(NamedTuple):
    """Two solves that differ by the variation alone."""

    variation: Variation
    one: Record
    other: Record


def base_case(record: Record) -> Case:
    """Takes the steps that the reported solve took."""
    if not isinstance(record.case.analysis, Transient):
        return record.case
    return _with_steps(record.case, record.column(STEPS, "step_time"))


def chain(record: Record, rules: Sequence[AxisRule]) -> list[list[Variation]]:
    """For each direction, the variations to try in turn. The coarser ones build on each other."""
    case, choices = record.case, []
    if isinstance(plan := case.analysis, Transient):
        times = record.column(STEPS, "step_time")
        choices.append(_options(TIME, times, _merged_steps(plan, times), plan.order, plan.order))
    for axis, edges, rule in zip(AXES, case.problem.edges, rules, strict=False):
        # The edges of electrodes are of first order too, but fields are compared away from them.
        # So is the numerical diffusion along a flow.
        flowing = case.problem.flow is not None
        orders = 2 if len(rules) == 1 and not flowing else 1, 1 if rule.curved or flowing else 2
        choices.append(_options(axis, edges, _merged_cells(edges, rule.anchors), *orders))
    # A finer companion is cheapest once the other directions have been coarsened.
    return sorted(choices, key=len, reverse=True)


def on_other_staircases(reported: Case, coarse: Case, rules: Sequence[AxisRule]) -> list[Variation]:
    """Variations of the end of the chain."""
    points: dict[str, dict[str, Floats]] = {kind: {} for kind in _OTHER_STAIRCASES}
    grids = zip(AXES, reported.problem.edges, coarse.problem.edges, rules, strict=False)
    for axis, fine, edges, rule in grids:
        if rule.curved and len(edges) < len(fine):
            centres, kept = (edges[1:] + edges[:-1]) / 2, edges[cuts(edges, rule.anchors)]
            points["shifted"][axis] = np.union1d(centres, kept)
            for kind in ("fourfold", "eightfold"):
                if (merged := _merged_cells(edges, rule.anchors)) is not None:
                    points[kind][axis] = edges = merged
    return [Variation(at, kind, _OTHER_STAIRCASES[kind]) for kind, at in points.items() if at]


def _options(
    direction: str, points: Floats, merged: Floats | None, order: int, field_order: int
) -> list[Variation]:
    halved = np.union1d(points, (points[1:] + points[:-1]) / 2)
    finer = Variation({direction: halved}, "finer", _FINER[order], _FINER[field_order])
    if merged is None:
        return [finer]
    return [
        Variation({direction: merged}, "coarser", _COARSER[order], _COARSER[field_order]),
        finer,
    ]


def _with_steps(case: Case, times: Floats) -> Case:
    assert isinstance(case.analysis, Transient)
    return replace(case, analysis=replace(case.analysis, step_times=tuple(times.tolist())))


def _merged_cells(edges: Floats, anchors: Floats) -> Floats | None:
    """Half the cells, with an edge on each anchor; None if some cell has nothing to merge with.

    Where the given grid misses an anchor, the gap then includes the error of having missed it.
    """
    inside = anchors[(anchors > edges[0]) & (anchors < edges[-1])]
    nearest = nearest_edges(edges, inside)
    inner = (nearest > 0) & (nearest < len(edges) - 1)
    moved = edges.copy()
    moved[nearest[inner]] = inside[inner]
    kept = cuts(edges, anchors)
    if len(edges) <= _FEWEST_TO_MERGE or np.diff(kept).min() < 2:
        return None
    places = [np.linspace(a, b, (b - a) // 2 + 1)[1:] for a, b in pairwise(kept.tolist())]
    return np.asarray(np.interp(np.concatenate([[0], *places]), np.arange(len(edges)), moved))


def _merged_steps(plan: Transient, times: Floats) -> Floats | None:
    """Steps in pairs, or a first three; None if that would leave a saved time's step as it is."""
    stops, breaks = landings(plan)
    landed, size = np.searchsorted(times, stops).tolist(), np.diff(times)
    saves, kept = set(plan.saves), [0]
    for start, stop in pairwise(landed):
        if stop - start == 1:
            is_short = start and times[start] not in breaks and size[start] < size[start - 1] / 2
            if times[stop] in saves and not is_short:
                return None
        kept += [*range(start + 2 + (stop - start) % 2, stop, 2), stop]
    hardly_fewer = len(times) <= _FEWEST_TO_MERGE or len(kept) > 0.75 * len(times)
    return None if hardly_fewer else times[kept]
