"""Flowing solutions: the classical answers, a solution that stays uniform, and multigrid's work."""

from typing import Annotated, Literal

from pnpcore.toolkit.documents import Section
from workflow.plan.known import batches, one_of
from workflow.plan.solves import Run, Solve
from workflow.plan.study import Study
from workflow.schemas.values import Distinct, Positive, Several
from workflow.studies.flow.problems import DIRECTIONS, PROBLEMS, UNIFORM, case


class Multigrid(Section):
    cells: Several
    peclets: Distinct[Positive]


class Flow(Section):
    only: list[Annotated[str, one_of(PROBLEMS)]]  # all of them, if empty
    levels: Distinct[Literal["poisson", "electroneutral", "supported"]]
    multigrid: Multigrid


def _uniform(level: str) -> list[Run]:
    return [
        Run(case("uniform"), {"level": level}, changes, {"part": "uniform", "flow": name})
        for name, changes in UNIFORM.items()
    ]


def _multigrid(level: str, settings: Multigrid) -> list[Run]:
    def run(flow: str, peclet: float) -> Run:
        parameters = {"level": level, "n": settings.cells, "peclet": peclet}
        changes = {"velocity": DIRECTIONS[flow]} if peclet else {}
        return Run(case("square"), parameters, changes, {"part": "multigrid", "flow": flow})

    return [run("still", 0), *(run(flow, pe) for flow in DIRECTIONS for pe in settings.peclets)]


def solves(settings: Flow) -> dict[str, Solve]:
    further = [
        run
        for level in settings.levels
        for run in (*_uniform(level), *_multigrid(level, settings.multigrid))
    ]
    return batches(PROBLEMS, settings.only, further)


STUDY = Study(
    title="8 Flow",
    settings=Flow,
    solves=solves,
    tables=("flow_errors", "uniform_solution", "multigrid_in_flow"),
    figures=("flow_answers",),
    sheets=("validation", "targets"),
    figure_data=("flow_curves",),
)
