"""What each race cost, and whether the potential alone is the cheaper unknown."""

import numpy as np
import pandas as pd

from workflow.job import Job
from workflow.present.claims import SOLVER_TOLERANCE, Claim, Verdict, verdicts
from workflow.present.results import read_rows

_AGREEMENT = 100 * SOLVER_TOLERANCE  # each step of each method may be off by the tolerance
_COUNTS = ["newton_iterations", "coupled_iterations"]
_COLUMNS = ["grid", "kappa", "species", *_COUNTS, "time_ratio", "memory_ratio", "gap"]


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    files = job.optional("races.nc")
    races = _ratios(read_rows(*files)) if files else pd.DataFrame(columns=_COLUMNS)
    return {"races": races, "claims": verdicts(judged(races))}


def _ratios(runs: pd.DataFrame) -> pd.DataFrame:
    races = runs.assign(
        kappa=runs.k,
        time_ratio=runs.newton_seconds / runs.coupled_seconds,
        memory_ratio=runs.newton_bytes / runs.coupled_bytes,
    )
    return races.sort_values(["grid", "kappa", "species"], ascending=[True, False, True])[_COLUMNS]


def judged(races: pd.DataFrame) -> list[Claim | Verdict]:
    """Each grid on its own, since both methods solve their linear systems differently in 1D."""
    gap = races.gap.astype(float).max(skipna=False)
    grids = races.groupby("grid", sort=False)
    return [
        *(_claim(rows, str(grid), cost) for grid, rows in grids for cost in ("time", "memory")),
        Verdict("validation", "Newton against coupled: largest gap in a field", 0, gap, _AGREEMENT),
    ]


def _claim(races: pd.DataFrame, grid: str, cost: str) -> Claim:
    """A saving is a ratio from 0 to 1. Means are geometric, and NaN if a race was not finished."""

    def below_one(what: str, ratios: pd.Series) -> Verdict:
        mean = float(np.exp(np.log(ratios.to_numpy(float)).mean()))
        name = f"{cost.capitalize()} over that on all unknowns, {what}"
        return Verdict("reproduction", name, 0, mean, 1)

    ratios = races.pivot(index="species", columns="kappa", values=f"{cost}_ratio")
    savings = [below_one(f"at kappa {kappa:g}", ratios[kappa]) for kappa in ratios.columns[::-1]]
    span = f"with {ratios.index[-1]} species over with {ratios.index[0]}"
    return Claim(
        f"Saving of {cost} ({grid})",
        f"Newton's method takes less {cost} on the potential than on all unknowns, "
        "and more so with more species",
        [*savings, below_one(span, ratios.iloc[-1] / ratios.iloc[0])],
    )
