"""Table 2, and the same contest over kappa and the number of species."""

from itertools import product
from typing import Annotated

from pydantic import Field

from pnpcore.toolkit.documents import Section
from workflow.plan.solves import Run, Solve
from workflow.plan.study import Study
from workflow.schemas.values import Count, Distinct, Positive, Several

_MANUFACTURED = "config/cases/paper/manufactured.yaml"
_CLOSED_CELL = "config/cases/paper/closed_cell.yaml"
_METHODS: dict[str, dict[str, object]] = {
    "Newton": {"method": "newton"},
    "fixed point": {"method": "fixed_point"},
    "half-relaxed": {"method": "fixed_point", "relaxation": 0.5},
}


class Crossover(Section):
    cells: Several
    steps: Count
    kappas: Distinct[Positive]
    species: Distinct[Annotated[Count, Field(multiple_of=2)]]


class NewtonVsFixedPoint(Section):
    cells: Distinct[Several]
    tolerance: Positive
    crossover: Crossover


def solves(settings: NewtonVsFixedPoint) -> dict[str, Solve]:
    def contest(
        file: str, parameters: dict[str, float], changes: dict[str, object], **labels: object
    ) -> list[Run]:
        alike = {
            "solver.first_guess": "previous",
            "solver.safeguards": False,
            "solver.tolerance": settings.tolerance,
        }
        return [
            Run(
                file,
                parameters,
                changes | alike | {f"solver.{key}": value for key, value in keys.items()},
                labels | {"method": method},
            )
            for method, keys in _METHODS.items()
        ]

    def timed(warm_up: list[Run], runs: list[Run]) -> Solve:
        return Solve("survey", warm_up + runs, timed=True)

    # One step of each method goes first and is not reported: it loads the compiled kernels.
    solves = {
        f"cells_{n}": timed(
            contest(_MANUFACTURED, {"n": n, "steps": 1, "end": 0.1 / n}, {}, warm_up=True),
            contest(_MANUFACTURED, {"n": n, "steps": n}, {}, warm_up=False),
        )
        for n in settings.cells
    }
    sweep = settings.crossover
    dt = 0.1 / sweep.cells
    grid = {"n": sweep.cells, "dt": dt}
    runs = [
        run
        for count, kappa in product(sweep.species, sweep.kappas)
        for run in contest(
            _CLOSED_CELL,
            grid | {"end": sweep.steps * dt, "k": kappa},
            {"species": _salts(count)},
            species=count,
            warm_up=False,
        )
    ]
    stiffest = grid | {"end": dt, "k": min(sweep.kappas)}
    warm_up = contest(_CLOSED_CELL, stiffest, {}, species=2, warm_up=True)
    as_printed = [
        contest(_MANUFACTURED, {"n": n, "steps": 1, "end": 0.1 / n, "amplitude": 1}, {})[0]
        for n in settings.cells
    ]
    return solves | {
        "crossover": timed(warm_up, runs),
        "printed_amplitude": Solve("survey", as_printed, optional=True),
    }


def _salts(count: int) -> dict[str, dict[str, float]]:
    """Monovalent ions that share the ionic strength of the paper's two."""
    return {f"ion{k}": {"valence": (-1) ** k, "initial": 2 / count} for k in range(count)}


STUDY = Study(
    title="2 Newton against fixed point",
    settings=NewtonVsFixedPoint,
    solves=solves,
    tables=("table2", "crossover"),
    figures=("method_cost", "method_crossover"),
    sheets=("reproduction", "as_printed"),
    reads=("config/published.yaml",),
)
