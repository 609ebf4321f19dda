"""Runs beside their known answers: the true and the estimated error, and the verdicts on them."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from workflow.plan.known import Problem
from workflow.present.claims import Verdict
from workflow.present.results import Result, having

ACCURACY = 0.01  # the default, which these runs keep
_REFERENCE_ERROR = 1e-4  # a smaller gap may be the reference's, and says nothing of an estimate
_MOST_UNDERSTATED = 2  # as in the study of accuracy

Parameters = dict[str, Any]


class Answer(NamedTuple):
    """The points of one run. `estimate` is absolute; `size` is what errors are relative to."""

    x: ArrayLike
    computed: ArrayLike
    exact: ArrayLike
    estimate: ArrayLike
    size: ArrayLike | None = None  # each exact value, unless it is given


Answers = Mapping[str, Callable[[xr.Dataset, Parameters], Answer]]


def compare(
    runs: list[Result], problems: Mapping[str, Problem], answers: Answers, only: Sequence[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each problem, and the points to draw. An answer is named after its case file.

    A problem that an archive lacks keeps its row, with nothing measured.
    """
    rows, curves = [], []
    for name in dict.fromkeys(only or problems):
        problem, own = problems[name], having(runs, problem=name)
        row: dict[str, object] = {"problem": problem.title, "quantity": problem.y[0]}
        if own:
            answer = answers[Path(problem.runs[0].file).stem]
            points = pd.concat(
                _points(run, answer(run.data, run.labels), k) for k, run in enumerate(own)
            )
            curves.append(points.assign(problem=name))
            row |= _errors(points, own)
        rows.append(row)
    columns = ["problem", "quantity", "runs", "cells", "true", "estimated"]
    columns += ["true_over_estimated", "warned"]
    drawn = ["problem", "series", "x", "computed", "exact", "computed_imag", "exact_imag"]
    return pd.DataFrame(rows, columns=columns), pd.concat(curves or [pd.DataFrame(columns=drawn)])[
        drawn
    ]


def _points(run: Result, answer: Answer, number: int) -> pd.DataFrame:
    x, computed, exact, estimate = np.broadcast_arrays(*map(np.atleast_1d, answer[:4]))
    size = np.abs(exact if answer.size is None else answer.size)
    columns = {"run": number, "series": run.labels.get("series", ""), "x": x}
    for name, values in (("computed", computed), ("exact", exact)):
        columns[name] = values.real
        columns[f"{name}_imag"] = values.imag if np.iscomplexobj(exact) else np.nan
    return pd.DataFrame(columns).assign(
        true=abs(computed - exact) / size, estimated=estimate / size
    )


def _largest(errors: "pd.Series[float]") -> float:
    return errors.max(skipna=False)


def _errors(points: pd.DataFrame, runs: list[Result]) -> dict[str, object]:
    worst = points.groupby("run")[["true", "estimated"]].agg(_largest)
    ratios = (worst.true / worst.estimated)[~(worst.true <= _REFERENCE_ERROR)]
    largest = max((run.data for run in runs), key=lambda result: result.cell_volume.size)
    return {
        "runs": len(runs),
        "cells": " x ".join(map(str, largest.cell_volume.shape)),
        **worst.max(skipna=False),
        "true_over_estimated": ratios.max(skipna=False),
        "warned": any(run.data.warnings for run in runs),
    }


def judged(table: pd.DataFrame, study: str) -> list[Verdict]:
    """Both errors of each problem, then how far the estimates can be trusted."""
    found = [
        Verdict(
            "validation",
            f"{row.problem}: {kind} error in the {row.quantity}",
            0,
            row[kind],
            ACCURACY,
        )
        for _, row in table.iterrows()
        for kind in ("true", "estimated")
    ]
    solved = not table.runs.isna().any()
    understated = table.true_over_estimated.fillna(0).max() if solved else np.nan
    return [
        *found,
        Verdict("targets", f"{study}: problems that warn", 0, table.warned.sum(skipna=False), 0),
        Verdict(
            "targets",
            f"{study}: true error over its estimate, largest",
            0,
            understated,
            _MOST_UNDERSTATED,
        ),
    ]
