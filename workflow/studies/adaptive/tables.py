"""Error against work for each way of choosing steps, and the study's verdicts."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.interpolate import CubicSpline

from pnpcore.toolkit.results import Floats
from workflow.job import Job
from workflow.present.claims import Verdict, published, verdicts
from workflow.present.results import Result, having, read_batch
from workflow.studies.adaptive.paper import SWITCHES, energy_theorem, step_claims, step_count

_ERRORS = ["energy_error", "charge_error"]


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    runs = read_batch(*map(job.input, ("uniform.nc", "adaptive.nc", "reference.nc")))
    (reference,), (opposite,) = (having(runs, control=c) for c in ("reference", "opposite walls"))
    (by_energy,) = having(runs, control="energy rule")
    uniform = min(having(runs, control="uniform"), key=lambda run: run.labels["setting"])
    table = pd.DataFrame(
        _row(run, reference.data) for run in runs if run is not opposite and run is not reference
    )
    energy = by_energy.data.free_energy
    gap = energy.to_numpy()[1:] - _at(uniform.data.free_energy, energy.step_time.to_numpy()[1:])
    shares = np.abs(gap) / np.ptp(uniform.data.free_energy.to_numpy())
    (every_step,) = read_batch(job.input("every_step.nc"))
    claims = step_claims(published(job)["adaptive"], by_energy, opposite, shares)
    return {
        "step_control": table,
        "energy_gap": pd.DataFrame({"time": energy.step_time[1:], "gap": gap}),
        "claims": verdicts([*claims, energy_theorem(every_step), *_work_targets(table)]),
    }


def _row(run: Result, reference: xr.Dataset) -> dict[str, Any]:
    def error(series: xr.DataArray, exact: xr.DataArray) -> float:
        times = series.step_time.to_numpy()[1:]
        return float(np.abs(series.to_numpy()[1:] - _at(exact, times)).max())

    charges = (data.boundary_charge.sel(boundary="x_max") for data in (run.data, reference))
    return {
        "control": run.labels["control"],
        "step_or_tolerance": run.labels.get("setting", np.nan),
        "steps": step_count(run),
        "nonlinear_solves": int(run.data.nonlinear_solves.sum()),
        "energy_error": error(run.data.free_energy, reference.free_energy),
        "charge_error": error(*charges),
    }


def _at(series: xr.DataArray, times: Floats) -> Floats:
    """Interpolates between the switches of the voltage, never across one."""
    known, values = series.step_time.to_numpy(), series.to_numpy()
    found = np.full_like(times, np.nan)
    for start, end in pairwise(SWITCHES):
        have, want = ((start < t) & (t <= end) for t in (known, times))
        found[want] = CubicSpline(known[have], values[have])(times[want])
    return found


def _work_targets(table: pd.DataFrame) -> list[Verdict]:
    def rows(control: str) -> pd.DataFrame:
        return table[table.control == control]

    def share_of_solves(rival: str) -> Verdict:
        """Of the cheapest run under error control that is at least as accurate in both measures."""
        target, controlled = rows(rival).iloc[0], rows("error control")
        as_accurate = controlled[(controlled[_ERRORS] <= target[_ERRORS]).all(axis=1)]
        share = as_accurate.nonlinear_solves.min() / target.nonlinear_solves
        return Verdict(
            "targets", f"Error control: solves over those of the {rival}", 0, share, 1 / 3
        )

    compared = table[table.control != "looser reference"]
    share = (rows("looser reference")[_ERRORS].max() / compared[_ERRORS].min()).max()
    return [
        *map(share_of_solves, ("energy rule", "energy rule with breaks")),
        Verdict("targets", "Error control: reference's error over the least error", 0, share, 0.1),
    ]
