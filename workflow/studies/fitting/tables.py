"""Fitted against true values, and how often the stated errors cover the truth."""

import numpy as np
import pandas as pd
from scipy import stats

from workflow.job import Job
from workflow.present.claims import Verdict, verdicts
from workflow.present.results import read_rows

_LEVELS = (1, 2)  # stated errors
_BY_CHANCE = 3  # standard deviations of a count, or of a spread, that chance may account for
_RECOVERED = 0.05  # relative; the stated errors are below 1%


def deviations(rows: pd.DataFrame) -> pd.DataFrame:
    """A line for each fit and parameter."""
    names = [column.removeprefix("fitted_") for column in rows if column.startswith("fitted_")]  # type: ignore[attr-defined]
    return pd.DataFrame(
        {
            "purpose": row["purpose"],
            "parameter": name,
            "start_over_true": row["away"] ** (-1) ** index,
            "fitted_over_true": row[f"fitted_{name}"] / row[name],
            "error_over_true": row[f"error_{name}"] / row[name],
            "deviation_in_errors": (row[f"fitted_{name}"] - row[name]) / row[f"error_{name}"],
            "solves": row["solves"],
        }
        for _, row in rows.iterrows()
        for index, name in enumerate(names)
    )


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    if not (files := job.optional("fits.nc")):
        return _unmeasured()
    rows = read_rows(*files)
    table, student = deviations(rows), stats.t(rows["freedom"].iloc[0])
    recovery, repeats = (table[table.purpose == each] for each in ("recovery", "coverage"))
    sizes = repeats.deviation_in_errors.abs()
    coverage = pd.DataFrame(
        {
            "within_errors": level,
            "values": len(sizes),
            "covered": (sizes <= level).mean(),
            "expected": 2 * student.cdf(level) - 1,
        }
        for level in _LEVELS
    )
    worst = (recovery.fitted_over_true - 1).abs().max(skipna=False)
    found = [("largest relative error from a far start", 0.0, worst, _RECOVERED)]
    for level, count, covered, expected in coverage.itertuples(index=False):
        chance = _BY_CHANCE * np.sqrt(expected * (1 - expected) / count)
        found.append((f"share of true values within {level} sigma", expected, covered, chance))
    spread, chance = np.sqrt(np.mean(sizes**2)), _BY_CHANCE / np.sqrt(2 * len(sizes))
    found.append(("scatter over the stated error", student.std(), spread, chance))
    return {
        "fit_recovery": recovery.drop(columns="purpose"),
        "fit_coverage": coverage,
        "fit_deviations": repeats[["parameter", "deviation_in_errors"]],
        "claims": verdicts(Verdict("targets", f"Fitting: {what}", *seen) for what, *seen in found),
    }


def _unmeasured() -> dict[str, pd.DataFrame]:
    """For an archive that is older than this study."""
    blank = pd.DataFrame({"parameter": ["none"], "deviation_in_errors": [np.nan]})
    missing = Verdict("targets", "Fitting: recovery and coverage", 0, np.nan, 0)
    names = ("fit_recovery", "fit_coverage", "fit_deviations")
    return {**dict.fromkeys(names, blank), "claims": verdicts([missing])}
