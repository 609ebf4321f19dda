"""The three guarantees in the paper's closed cell."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from workflow.job import Job
from workflow.present import printed_energy
from workflow.present.claims import ROUND_OFF, SOLVER_TOLERANCE, Claim, Verdict, verdicts
from workflow.solve.survey import balance_defect, drift, energy_rise
from workflow.studies.conservation.runs import DEFAULT, DIRECT, read_runs


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    runs = read_runs(job)
    table = pd.DataFrame(_summary(result) | {"run": name} for name, result in runs.items())
    default, direct = table[table.run == DEFAULT].iloc[0], table[table.run != DEFAULT]
    not_positive = sum(
        int((~(run.min_concentration > 0).all("species")).sum()) for run in runs.values()
    )

    def row(what: str, computed: float, tolerance: float, sheet: str = "reproduction") -> Verdict:
        return Verdict(sheet, what, 0, computed, tolerance)

    conserved = [
        row(
            "Conservation: defects of direct solves, added up",
            direct.summed_defect.max(skipna=False),
            ROUND_OFF,
        ),
        row(
            "Conservation: largest defect of a default solve",
            default.largest_defect,
            SOLVER_TOLERANCE,
        ),
        row("Conservation: largest relative drift", default.largest_drift, ROUND_OFF),
    ]
    as_printed = _printed_energy_rise(runs[DIRECT]) if DIRECT in runs else np.nan
    claims = [
        Claim("Conservation", "The amount of each species stays constant", conserved),
        Claim(
            "Positivity",
            "Concentrations stay positive",
            [row("Positivity: steps that break it", not_positive, 0)],
        ),
        Claim(
            "Energy decay",
            "The closed cell's free energy falls monotonically",
            [
                row(
                    "Energy decay: largest relative rise",
                    table.largest_energy_rise.max(),
                    ROUND_OFF,
                )
            ],
            "Half the printed energy of a charged wall",
            [
                row(
                    "Printed wall term, like charges: largest energy rise",
                    as_printed,
                    ROUND_OFF,
                    "as_printed",
                )
            ],
        ),
    ]
    return {"guarantees": table, "claims": verdicts(claims)}


def _summary(result: xr.Dataset) -> dict[str, Any]:
    defect = balance_defect(result)
    return {
        "steps": result.sizes["step_time"] - 1,
        "largest_drift": float(abs(drift(result)).max()),
        "lowest_concentration": float(result.min_concentration.min()),
        "first_energy": float(result.free_energy[0]),
        "last_energy": float(result.free_energy[-1]),
        "largest_energy_rise": energy_rise(result),
        "largest_defect": float(abs(defect).max(skipna=False)),
        "summed_defect": float(abs(defect.cumsum("step_time", skipna=False)).max(skipna=False)),
    }


def _printed_energy_rise(result: xr.Dataset) -> float:
    energy = result.free_energy.sel(step_time=result.time, method="nearest").to_numpy()
    return float(np.diff(energy + printed_energy.wall_term(result, lower_sign=-1)).max(initial=0))
