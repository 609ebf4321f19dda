"""Conservation, positivity and energy decay in the paper's closed cell."""

import math

from pnpcore.toolkit.documents import Section
from workflow.plan.solves import Run, Solve
from workflow.plan.study import Study
from workflow.schemas.values import Positive, Several

_CLOSED_CELL = "config/cases/paper/closed_cell.yaml"
# So few that the solver eliminates, and no error of an iteration hides the scheme's own balance.
_ELIMINATED_CELLS = 16
_LONG_STEPS = {"dt": 1000, "end": 5000}


class Conservation(Section):
    cells: Several
    step: Positive
    end: Positive


def solves(settings: Conservation) -> dict[str, Solve]:
    parameters = {"n": settings.cells, "dt": settings.step, "end": settings.end}
    small = parameters | {"n": min(settings.cells, _ELIMINATED_CELLS)}
    every_step = {"transient.save": math.ceil(settings.end / settings.step) + 1}
    direct = [
        Run(_CLOSED_CELL, small, every_step, {"name": "direct solves"}),
        Run(_CLOSED_CELL, small | _LONG_STEPS, labels={"name": "direct solves, dt = 1000"}),
    ]
    return {
        "closed_cell": Solve("single", [Run(_CLOSED_CELL, parameters)]),
        "direct": Solve("batch", direct, optional=True),
    }


STUDY = Study(
    title="3 Conservation and energy",
    settings=Conservation,
    solves=solves,
    tables=("guarantees",),
    figures=("conservation", "final_fields"),
    sheets=("reproduction", "as_printed"),
)
