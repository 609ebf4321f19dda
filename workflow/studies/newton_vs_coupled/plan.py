"""Newton's method on the potential alone, raced against Newton's method on all unknowns."""

import math
from itertools import product
from typing import Annotated

from pydantic import AfterValidator, Field

from pnpcore.toolkit.documents import Section
from workflow.plan.solves import Run, Solve
from workflow.plan.study import Study
from workflow.schemas.values import Count, Distinct, Positive
from workflow.studies.sturdiness.chemistry_plan import Grids, grid_name

_VOLTAGE = 4  # in kT/e: well beyond the linear range
_STEP = (
    0.05  # of the time in which the layers charge, as a run that follows the charging would take
)


class NewtonVsCoupled(Section):
    grids: Grids
    species: Annotated[
        Distinct[Annotated[Count, Field(multiple_of=2)]],
        Field(min_length=2),
        AfterValidator(sorted),
    ]
    kappas: Distinct[Positive]
    steps: Count


def solves(settings: NewtonVsCoupled) -> dict[str, Solve]:
    def race(grid: tuple[int, ...], count: int, kappa: float) -> Run:
        size = dict(zip("nm", grid, strict=False), steps=settings.steps)
        return Run(
            f"config/cases/sturdiness/sudden_{len(grid)}d.yaml",
            size | {"k": kappa, "voltage": _VOLTAGE, "dt": _STEP * math.sqrt(kappa)},
            {"species": _salts(count)},
            {"grid": grid_name(grid), "species": count},
        )

    races = [race(*point) for point in product(settings.grids, settings.species, settings.kappas)]
    return {"races": Solve("measured", races, timed=True, optional=True)}


def _salts(count: int) -> dict[str, dict[str, float]]:
    """Monovalent ions that share one ionic strength, with diffusivities from 1/2 to 2."""
    return {
        f"ion{k}": {
            "valence": (-1) ** k,
            "initial": 2 / count,
            "diffusivity": 0.5 * 4 ** (k / (count - 1)),
        }
        for k in range(count)
    }


STUDY = Study(
    title="2 Newton against all unknowns",
    settings=NewtonVsCoupled,
    solves=solves,
    tables=("races",),
    figures=("race_ratios",),
    sheets=("reproduction", "validation"),
)
