"""The solves that a reported one is compared with: one for time, and one for each axis.

Each doubles the steps or the cells of the one before it, so that together they cost less than the
reported solve, and each gap between two of them belongs to one direction.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from pnpcore.analyses.transient import landings
from pnpcore.arrays import Floats
from pnpcore.case import Case
from pnpcore.settings import Transient

TIME = "t"
_FEWEST_TO_MERGE = 4  # cells or steps


@dataclass(frozen=True)
class Variation:
    """Other edges along one axis, or other ends for the steps."""

    direction: str  # t, x, y or z
    points: Floats
    coarser: bool
    order: int  # the lowest at which the error is expected to fall

    @property
    def weight(self) -> float:
        """Turns the gap between two solves into an estimate of the error of the reported one.

        At the order p, doubling opens a gap of 2^p - 1 errors and halving one of 1 - 2^-p. The
        weights leave a margin for solves that have not yet reached their order.
        """
        if self.coarser:
            return 1.2 if self.order == 1 else 0.7
        return 2.4 if self.order == 1 else 2.0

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
    nearest = np.rint(np.interp(inside, edges, np.arange(len(edges)))).astype(int)
    inner = (nearest > 0) & (nearest < len(edges) - 1)
    moved = edges.copy()
    moved[nearest[inner]] = inside[inner]
    cuts = np.union1d(nearest, [0, len(edges) - 1])
    if len(edges) <= _FEWEST_TO_MERGE or np.diff(cuts).min() < 2:
        return None
    places = [np.linspace(a, b, (b - a) // 2 + 1)[1:] for a, b in pairwise(cuts.tolist())]
    return np.asarray(np.interp(np.concatenate([[0], *places]), np.arange(len(edges)), moved))


def _merged_steps(plan: Transient, times: Floats) -> Floats | None:
    """Steps in pairs, or a first three; None if that would leave a saved time's step as it is."""
    stops, breaks = landings(plan)
    cuts, size = np.searchsorted(times, stops).tolist(), np.diff(times)
    saves, kept = set(plan.saves), [0]
    for start, stop in pairwise(cuts):
        if stop - start == 1:
            is_short = start and times[start] not in breaks and size[start] < size[start - 1] / 2
            if times[stop] in saves and not is_short:
                return None
        kept += [*range(start + 2 + (stop - start) % 2, stop, 2), stop]
    hardly_fewer = len(times) <= _FEWEST_TO_MERGE or len(kept) > 0.75 * len(times)
    return None if hardly_fewer else times[kept]
