"""One solve's grid and steps, for solves with other values, whose results then vary smoothly."""

from dataclasses import dataclass, replace

import numpy as np

from pnpcore.analyses.transient import landings
from pnpcore.arrays import Floats
from pnpcore.case import Case
from pnpcore.output.record import Record
from pnpcore.output.variables import STEPS
from pnpcore.settings import Transient


@dataclass(frozen=True)
class _Points:
    """Cell edges or step times, among which some are fixed by the case: ends, walls and breaks."""

    points: Floats
    fixed: Floats

    def moved_to(self, fixed: Floats) -> Floats:
        """The fixed points move with the parameters and the solver's units, and the rest follow."""
        if np.array_equal(fixed, self.fixed):
            return self.points
        if len(fixed) == len(self.fixed):
            return np.asarray(np.interp(self.points, self.fixed, fixed))
        stretched = np.interp(self.points, self.fixed[[0, -1]], fixed[[0, -1]])
        return np.union1d(stretched, fixed)


@dataclass(frozen=True)
class Mesh:
    axes: list[_Points | None]  # None where the case gives the cells itself
    steps: _Points | None

    @classmethod
    def of(cls, record: Record) -> "Mesh":
        case, steps = record.case, None
        if isinstance(case.analysis, Transient):
            steps = _Points(record.column(STEPS, "step_time"), np.array(landings(case.analysis)[0]))
        axes = zip(case.problem.edges, _anchors(case), case.automatic_axes, strict=True)
        return cls([_Points(edges, at) if free else None for edges, at, free in axes], steps)

    def applied_to(self, case: Case) -> Case:
        if any(self.axes):
            axes = zip(self.axes, case.problem.edges, _anchors(case), strict=True)
            case = case.on_grid([axis.moved_to(at) if axis else own for axis, own, at in axes])
        if self.steps is None:
            return case
        plan = case.analysis
        assert isinstance(plan, Transient)
        times = self.steps.moved_to(np.array(landings(plan)[0]))
        return replace(case, analysis=replace(plan, step_times=tuple(times.tolist())))


def _anchors(case: Case) -> list[Floats]:
    found = []
    for edges, rule in zip(case.problem.edges, case.axis_rules(), strict=True):
        margin = 1e-12 * (edges[-1] - edges[0])
        inside = (rule.anchors > edges[0] + margin) & (rule.anchors < edges[-1] - margin)
        found.append(np.union1d(rule.anchors[inside], edges[[0, -1]]))
    return found
