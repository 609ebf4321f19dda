"""Electrodes that react: classical experiments, the balances, and the levels of electrostatics."""

from typing import Annotated, Any

from pnpcore.toolkit.documents import Section
from workflow.plan.known import batches, one_of
from workflow.plan.solves import Run, Solve
from workflow.plan.study import Study
from workflow.schemas.values import Distinct, Positive, Several
from workflow.studies.electrodes.problems import PROBLEMS, case

WATER: dict[str, Any] = {"permittivity": 78.5}
_WAVE = (0.1, -0.22)  # V, from its foot to its plateau


class Levels(Section):
    potentials: Several  # how many, along each wave
    widths: Distinct[Positive]  # in µm
    supports: Distinct[Positive]


class Electrodes(Section):
    only: list[Annotated[str, one_of(PROBLEMS)]]  # all of them, if empty
    levels: Levels


def balances() -> list[Run]:
    strip: dict[str, Any] = {"grid.y": {"from": 0, "to": "10 um", "cells": 4}}
    strip |= {"boundaries.x_min.resistance": "2 kohm cm"}
    stern = {f"boundaries.{wall}.stern": "20 uF/cm^2" for wall in ("x_min", "x_max")}
    cells = [("poisson", WATER | stern), ("supported", stern)]
    cells += [("electroneutral", changes) for changes in (stern, {}, strip)]
    return [
        Run(
            case("closed_cell"),
            {"level": level},
            changes,
            {"part": "balances", "level": level, "stern": stern.keys() <= changes.keys()},
        )
        for level, changes in cells
    ]


def _waves(levels: Levels) -> list[Run]:
    """The same steady wave at each level. The double layers are thinned at the least support."""
    cells: list[dict[str, Any]] = [
        *(
            {"level": "poisson", "support": min(levels.supports), "thickness": f"{width} um"}
            for width in levels.widths
        ),
        *({"level": "electroneutral", "support": support} for support in levels.supports),
        {"level": "supported"},
    ]
    first, last = _WAVE
    layers = WATER | {"boundaries.x_min.stern": "20 uF/cm^2"}
    return [
        Run(
            case("little_support"),
            cell | {"bias": f"{first + (last - first) * k / (levels.potentials - 1):g} V"},
            layers if cell["level"] == "poisson" else {},
            {"part": "levels", "level": cell["level"]},
        )
        for cell in cells
        for k in range(levels.potentials)
    ]


def solves(settings: Electrodes) -> dict[str, Solve]:
    return batches(PROBLEMS, settings.only, [*balances(), *_waves(settings.levels)])


STUDY = Study(
    title="8 Electrodes",
    settings=Electrodes,
    solves=solves,
    tables=("electrode_errors", "electrode_balances", "level_gaps"),
    figures=("electrode_answers", "levels_of_electrostatics"),
    sheets=("validation", "targets"),
    figure_data=("electrode_curves", "level_waves"),
)
