"""Fits to exact spectra with noise: do they find the truth, and do their errors cover it?"""

from pathlib import Path

from pnpcore.toolkit.documents import Section
from workflow.plan.solves import Run, Solve
from workflow.plan.study import Study
from workflow.schemas.values import Distinct, Positive, Several

_CASE = Path(__file__).with_name("randles.yaml")
_FAR_SEEDS = 10_000  # apart from those of the repeats


class Fitting(Section):
    starts: Distinct[Positive]  # factors between the starting values and the true ones
    repeats: Several  # of the noise, from the true values


def solves(settings: Fitting) -> dict[str, Solve]:
    far = [{"seed": _FAR_SEEDS + k, "away": away} for k, away in enumerate(settings.starts)]
    runs = [Run(_CASE, values, labels={"purpose": "recovery"}) for values in far]
    runs += [
        Run(_CASE, {"seed": seed}, labels={"purpose": "coverage"})
        for seed in range(settings.repeats)
    ]
    return {"fits": Solve("measured", runs, optional=True)}


STUDY = Study(
    title="8 Fitting",
    settings=Fitting,
    solves=solves,
    tables=("fit_recovery", "fit_coverage"),
    figures=("fit_errors",),
    sheets=("targets",),
    figure_data=("fit_deviations",),
)
