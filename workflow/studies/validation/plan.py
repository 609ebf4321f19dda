"""Cases with a closed form, each on a series of grids."""

from typing import Literal

from pydantic import Field

from pnpcore.toolkit.documents import Section
from pnpcore.toolkit.sweeps import points
from workflow.plan.solves import Run, Solve
from workflow.plan.study import Study
from workflow.schemas.values import Positive, Several, Sweep

CheckName = Literal[
    "gouy_chapman",
    "grahame",
    "stern",
    "donnan",
    "ohm",
    "goldman_hodgkin_katz",
    "limiting_current",
    "junction",
    "impedance",
    "sphere",
    "pore",
    "layered_capacitor",
    "coaxial_resistor",
    "varying_coefficients",
]


class CheckSettings(Section):
    n: Several
    tolerance: Positive
    sweep: Sweep = Field(default_factory=dict)


class Validation(Section):
    levels: Several
    checks: dict[CheckName, CheckSettings]


def solves(settings: Validation) -> dict[str, Solve]:
    runs = [
        Run(
            f"config/cases/validation/{name}.yaml",
            point | {"n": check.n // 2**level},
            changes={"accuracy": "unchecked"},  # the study does its own refining
            labels={"check": name},
        )
        for name, check in settings.checks.items()
        for level in reversed(range(settings.levels))
        for point in points(check.sweep)
    ]
    return {"checks": Solve("batch", runs)}


STUDY = Study(
    title="8 Validation",
    settings=Validation,
    solves=solves,
    tables=("refinement",),
    figures=("computed_and_exact", "error_under_refinement"),
    sheets=("validation",),
    figure_data=("curves",),
)
