"""Each run's true error beside its estimate, and what the estimates cost."""

import numpy as np
import pandas as pd

from workflow.job import Job
from workflow.present.claims import Verdict, verdicts
from workflow.present.results import Result, read_batch
from workflow.studies.accuracy import layer_answers, shape_answers, validation_answers
from workflow.studies.accuracy.comparison import RESOLVED, Comparison
from workflow.studies.accuracy.problems import PROBLEMS

# An answer is named after its case file.
_ANSWERS = vars(validation_answers) | vars(layer_answers) | vars(shape_answers)


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    table = pd.DataFrame(map(row, read_batch(*job.inputs["solves"])))
    return {"true_and_estimated": table, "claims": verdicts(judged(table))}


def row(run: Result) -> dict[str, object]:
    problem, result = PROBLEMS[run.labels["problem"]], run.data
    found: list[Comparison] = _ANSWERS[problem.file.stem](result, run.labels)
    true = np.concatenate([comparison.true for comparison in found])
    estimated = np.concatenate([comparison.estimated for comparison in found])
    resolved = ~(true <= RESOLVED)
    return {
        "problem": run.labels["problem"],
        "kind": problem.kind,
        "target": run.labels["accuracy"],
        "cells": " x ".join(str(result.sizes[axis]) for axis in "xyz" if axis in result.dims),
        "true": true.max(),
        "estimated": estimated.max(),
        "worst_true_over_estimated": (true / estimated)[resolved].max()
        if any(resolved)
        else np.nan,
        "all_solves_over_reported": 1 + result.accuracy_seconds / result.solve_seconds,
        "warned": "the estimated error" in result.warnings,
    }


def judged(table: pd.DataFrame) -> list[Verdict]:
    silent, inexact = table[~table.warned], table[~(table.true <= RESOLVED)]
    understated = inexact.worst_true_over_estimated.max(skipna=False)
    found = {
        "runs that miss their target without a warning": (
            (~(silent.true <= silent.target)).sum(),
            0,
        ),
        "problems that warn": (table[table.warned].problem.nunique(), 2),
        "true error over its estimate, largest": (understated, 2),
        "estimate over true error, median": ((inexact.estimated / inexact.true).median(), 5),
        "time of all solves over the reported one, median": (
            table.all_solves_over_reported.median(),
            3,
        ),
    }
    return [Verdict("targets", f"Accuracy: {what}", 0, *seen) for what, seen in found.items()]
