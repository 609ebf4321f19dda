"""The cells of bench size against their closed forms."""

from typing import Any

import numpy as np
import pandas as pd

from workflow.present import closed_forms as exact
from workflow.present.claims import ROUND_OFF, Verdict

ACCURACY = 0.01  # the solver's default
_MOST_STEPS = 2000  # a few seconds; a stalled run takes millions
_WATER = 78.5
_MEASURED = ["converged", "cells", "steps_taken", "all_seconds", "warnings", "estimated_error"]
_GUARANTEES = ["min_concentration", "balance_defect"]
COLUMNS = ["case", "width", "salt", "debye_lengths", *_MEASURED, "error", *_GUARANTEES]


def compared(runs: pd.DataFrame) -> pd.DataFrame:
    rows = list(runs.itertuples())
    return runs.assign(
        case=runs.drive,
        debye_lengths=[_width_in_debye_lengths(run) for run in rows],
        error=[abs(_over_exact(run) - 1) for run in rows],
    )[COLUMNS]


def _width_in_debye_lengths(run: Any) -> float:
    return float(run.width / exact.debye_length(_WATER, run.salt))


def _over_exact(run: Any) -> float:
    if run.drive == "diffusion":
        return float(run.outflow / exact.cottrell(run.end, run.solute, run.d_solute, run.width))
    if run.drive == "charging":
        charge = exact.stern_charge(run.bias / 2, run.epsilon, run.salt, run.compact)
        return float(run.charge / charge)
    ions = (1, run.d_cation, run.salt), (-1, run.d_anion, run.salt)
    return float(run.current * run.width / (run.bias * exact.conductivity(*ions)))


def bench_verdicts(table: pd.DataFrame) -> list[Verdict]:
    def largest(values: pd.Series) -> float:
        """NaN, which agrees with nothing, if a run failed or there is none."""
        return float(values.astype(float).max(skipna=False))

    def count(faults: pd.Series) -> float:
        return float(faults.sum()) if len(faults) else np.nan

    errors = {"diffusion": "Cottrell's flux", "charging": "Stern's charge", "current": "Ohm's law"}
    solved = table[table.converged.astype(bool)]
    rows = [
        ("targets", "runs that fail or stall", count(~table.converged.astype(bool)), 0),
        ("targets", "runs that warn", count(solved.warnings > 0), 0),
        ("targets", "most steps", largest(table.steps_taken), _MOST_STEPS),
        *(
            (
                "validation",
                f"relative error against {law}",
                largest(table.error[table.case == case]),
                ACCURACY,
            )
            for case, law in errors.items()
        ),
        ("validation", "runs that lose positivity", count(~(solved.min_concentration > 0)), 0),
        ("validation", "largest defect of a solve", largest(table.balance_defect), ROUND_OFF),
    ]
    return [Verdict(sheet, f"Bench sizes: {what}", 0, *seen) for sheet, what, *seen in rows]
