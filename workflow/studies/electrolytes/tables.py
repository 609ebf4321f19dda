"""Each run's true error beside its estimate, and the verdicts on both."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from workflow.job import Job
from workflow.present.claims import Verdict, verdicts
from workflow.present.results import Result, read_batch
from workflow.studies.accuracy.comparison import RESOLVED
from workflow.studies.electrolytes import answers
from workflow.studies.electrolytes.plan import CHECKS

ACCURACY = 0.01  # the solver's default
_MOST_UNDERSTATED = 2  # as in the study of accuracy
_APPROACH = CHECKS["thicker"][0]  # its reference is a limit that these runs are still short of
_ERRORS = ["check", "setting", "quantity", "cells", "true", "estimated", "warnings"]
_CURVES = ["check", "setting", "x", "computed", "exact"]
_LINE_POINTS = 200


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    runs = read_batch(*job.optional("checks.nc"))
    found = [(run, getattr(answers, run.labels["answer"])(run.data, run.labels)) for run in runs]
    errors = pd.DataFrame([row for pair in found for row in _errors(*pair)], columns=_ERRORS)
    curves = pd.DataFrame([row for pair in found for row in _curve(*pair)], columns=_CURVES)
    return {
        "electrolyte_errors": errors,
        "electrolyte_curves": curves,
        "claims": verdicts(judged(errors)),
    }


def _errors(run: Result, answer: answers.Answer) -> Iterator[tuple[object, ...]]:
    title, _ = CHECKS[run.labels["check"]]
    cells, warnings = run.data.sizes["x"], len(run.data.warnings.splitlines())
    for quantity, true, estimated in answer.comparisons:
        yield title, run.labels["setting"], quantity, cells, true.max(), estimated.max(), warnings


def _curve(run: Result, answer: answers.Answer) -> Iterator[tuple[object, ...]]:
    if answer.exact is None:
        return
    name = run.labels["check"], run.labels["setting"]
    for x, value in zip(answer.x, answer.computed, strict=True):
        yield *name, x, value, np.nan
    # A run that gives a single point draws the line from there to its mirror image.
    ends = (answer.x[0], answer.x[-1]) if len(answer.x) > 1 else (-answer.x[0], answer.x[0])
    line = np.linspace(ends[0], ends[1], _LINE_POINTS)
    for x, value in zip(line, answer.exact(line), strict=True):
        yield *name, x, np.nan, value


def judged(errors: pd.DataFrame) -> list[Verdict]:
    def largest(values: pd.Series) -> float:
        """NaN, which agrees with nothing, if any is missing or there is none."""
        return float(values.astype(float).max(skipna=False))

    exact = errors[errors.check != _APPROACH]
    rows = [
        Verdict(
            "validation", f"{check}: {kind} error in the {what}", 0, largest(runs[kind]), ACCURACY
        )
        for (check, what), runs in exact.groupby(["check", "quantity"], sort=False)
        for kind in ("true", "estimated")
    ]
    gaps = errors.true[errors.check == _APPROACH]
    if len(gaps):
        what = "Crowded charging: share of the gap to the limit left by layers ten times thinner"
        rows.append(Verdict("validation", what, 0, largest((gaps / gaps.shift())[1:]), 0.5))
    inexact = exact[~(exact.true <= RESOLVED)]
    targets = {
        "most warnings of a run": (largest(errors.warnings), 0),
        "true error over its estimate, largest": (
            largest(inexact.true / inexact.estimated),
            _MOST_UNDERSTATED,
        ),
    }
    return rows + [
        Verdict("targets", f"Real electrolytes: {what}", 0, *seen) for what, seen in targets.items()
    ]
