"""The three guarantees in the paper's closed cell."""

import pandas as pd

from pnpcore.toolkit.results import open_result
from workflow.job import Job
from workflow.present.claims import ROUND_OFF, Verdict, verdicts
from workflow.solve.survey import drift, energy_rise


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    with open_result(job.input("closed_cell.nc")) as result:
        largest_drift, rise = float(abs(drift(result)).max()), energy_rise(result)
        lowest = result.min_concentration.min("species")
        summary = {
            "steps": result.sizes["step_time"] - 1,
            "largest_drift": largest_drift,
            "lowest_concentration": float(lowest.min()),
            "first_energy": float(result.free_energy[0]),
            "last_energy": float(result.free_energy[-1]),
            "largest_energy_rise": rise,
        }
        not_positive = int((~(lowest > 0)).sum())
    claims = [
        Verdict(
            "reproduction", "Conservation: largest relative drift", 0, largest_drift, ROUND_OFF
        ),
        Verdict("reproduction", "Positivity: steps that break it", 0, not_positive, 0),
        Verdict("reproduction", "Energy decay: largest relative rise", 0, rise, ROUND_OFF),
    ]
    return {"guarantees": pd.DataFrame([summary]), "claims": verdicts(claims)}
