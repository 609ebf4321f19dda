"""Conservation, positivity and energy decay in the paper's closed cell."""

from pnpcore.toolkit.documents import Section
from workflow.plan.solves import Run, Solve
from workflow.plan.study import Study
from workflow.schemas.values import Positive, Several

_CLOSED_CELL = "config/cases/paper/closed_cell.yaml"


class Conservation(Section):
    cells: Several
    step: Positive
    end: Positive


def solves(settings: Conservation) -> dict[str, Solve]:
    parameters = {"n": settings.cells, "dt": settings.step, "end": settings.end}
    return {"closed_cell": Solve("single", [Run(_CLOSED_CELL, parameters)])}


STUDY = Study(
    title="3 Conservation and energy",
    settings=Conservation,
    solves=solves,
    tables=("guarantees",),
    figures=("conservation", "final_fields"),
    sheets=("reproduction",),
)
