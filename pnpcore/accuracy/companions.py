"""The solves that a reported one is compared with: one for time, and one for each axis.

Each doubles the steps or the cells of the one before it, so that together they cost less than the
reported solve, and each gap between two of them belongs to one direction.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from pnpcore.accuracy.regridding import cuts, nearest_edges
from pnpcore.analyses.transient import landings
from pnpcore.arrays import Floats
from pnpcore.case import Case
from pnpcore.settings import Transient

TIME = "t"
_FEWEST_TO_MERGE = 4  # cells or steps
# From a gap to an error, by whether the companion is coarser and by the order p. Doubling opens a
# gap of 2^p - 1 errors and halving one of 1 - 2^-p; the rest is a margin for a lower order.
_WEIGHTS = {(True, 2): 0.7, (True, 1): 1.2, (False, 2): 2.0, (False, 1): 2.4}


@dataclass(frozen=True)
class Variation:
    """Other edges along one axis, or other ends for the steps."""

    direction: str  # t, x, y or z
    points: Floats
    coarser: bool
    order: int  # the lowest at which the error is expected to fall

    def errors(self, gaps: dict[str, Floats], is_field: bool = False) -> dict[str, Floats]:
        """Fields are compared away from the corners and staircases that lower the order."""
        order = 2 if is_field and self.direction != TIME else self.order
        return {name: _WEIGHTS[self.coarser, order] * gap for name, gap in gaps.items()}

    @property
    def name(self) -> str:
        return f"{self.direction}-{'coarser' if self.coarser else 'finer'}"

    def applied_to(self, case: Case) -> Case:
        if self.direction == TIME:
            return with_steps(case, self.points)
        edges = list(case.problem.edges)
        edges["xyz".index(self.direction)] = self.points
        return case.on_grid(edges)


def with_steps(case: Case, times: Floats) -> Case:
    assert isinstance(case.analysis, Transient)
    return replace(case, analysis=replace(case.analysis, step_times=tuple(times.tolist())))


def along_axis(case: Case, axis: int, anchors: Floats) -> list[Variation]:
    """The variations to try, best first."""
    edges, name = case.problem.edges[axis], "xyz"[axis]
    # Staircases and the edges of electrodes are of first order, and only 1D has neither.
    order = 2 if len(case.shape) == 1 else 1
    finer = Variation(name, _halved(edges), coarser=False, order=order)
    merged = _merged_cells(edges, anchors)
    return [finer] if merged is None else [Variation(name, merged, True, order), finer]


def in_time(plan: Transient, times: Floats) -> list[Variation]:
    """`times` are 0 and the ends of the reported solve's steps."""
    finer = Variation(TIME, _halved(times), coarser=False, order=plan.order)
    merged = _merged_steps(plan, times)
    return [finer] if merged is None else [Variation(TIME, merged, True, plan.order), finer]


def _halved(points: Floats) -> Floats:
    return np.union1d(points, (points[1:] + points[:-1]) / 2)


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
