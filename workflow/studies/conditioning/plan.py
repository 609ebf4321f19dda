"""The condition numbers of a step's matrices, against the paper's bounds."""

from itertools import product
from typing import Annotated

from pydantic import Field

from pnpcore.toolkit.documents import Section
from workflow.plan.solves import Run, Solve
from workflow.plan.study import Study
from workflow.schemas.values import Distinct, Positive, Several

_CLOSED_CELL = "config/cases/paper/closed_cell.yaml"
_GRADED = {"grid.x.finest": "0.4 / n", "grid.y.finest": "0.4 / n"}


class Conditioning(Section):
    cells: Distinct[Annotated[Several, Field(le=64)]]  # the matrices are inverted in full
    kappas: Distinct[Positive]
    steps: Distinct[Positive]


def solves(settings: Conditioning) -> dict[str, Solve]:
    grids = {"uniform": {}, "graded": _GRADED}
    runs = [
        Run(
            _CLOSED_CELL, {"n": cells, "k": kappa, "dt": dt, "end": dt}, grids[grid], {"grid": grid}
        )
        for grid, cells, kappa, dt in product(
            grids, settings.cells, settings.kappas, settings.steps
        )
    ]
    return {"norms": Solve("measured", runs)}


STUDY = Study(
    title="6 Condition numbers",
    settings=Conditioning,
    solves=solves,
    tables=("bound_ratios", "condition_numbers"),
    figures=("conditioning",),
    sheets=("reproduction", "as_printed"),
)
