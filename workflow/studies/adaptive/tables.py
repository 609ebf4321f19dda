"""Error against work for each way of choosing steps, and the energy as the paper prints it."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.interpolate import CubicSpline

from pnpcore.toolkit.results import Floats
from workflow.job import Job
from workflow.present.claims import ROUND_OFF, Verdict, published, verdicts
from workflow.present.results import Result, having, read_batch
from workflow.studies.adaptive import printed_energy

_SWITCHES = (0, 2, 4, 6, 8)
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
    mean_gap = np.average(np.abs(gap), weights=by_energy.data.step_size[1:])
    share = mean_gap / np.ptp(uniform.data.free_energy.to_numpy())
    (every_step,) = read_batch(job.input("every_step.nc"))
    claims = _paper_claims(published(job)["adaptive"], by_energy, uniform, opposite, share)
    return {
        "step_control": table,
        "energy_gap": pd.DataFrame({"time": energy.step_time[1:], "gap": gap}),
        "claims": verdicts(claims + _energy_claims(every_step) + _work_claims(table)),
    }


def _steps(run: Result) -> int:
    return run.data.sizes["step_time"] - 1


def _row(run: Result, reference: xr.Dataset) -> dict[str, Any]:
    def error(series: xr.DataArray, exact: xr.DataArray) -> float:
        times = series.step_time.to_numpy()[1:]
        return float(np.abs(series.to_numpy()[1:] - _at(exact, times)).max())

    charges = (data.boundary_charge.sel(boundary="x_max") for data in (run.data, reference))
    return {
        "control": run.labels["control"],
        "step_or_tolerance": run.labels.get("setting", np.nan),
        "steps": _steps(run),
        "nonlinear_solves": int(run.data.nonlinear_solves.sum()),
        "energy_error": error(run.data.free_energy, reference.free_energy),
        "charge_error": error(*charges),
    }


def _at(series: xr.DataArray, times: Floats) -> Floats:
    """Interpolates between the switches of the voltage, never across one."""
    known, values = series.step_time.to_numpy(), series.to_numpy()
    found = np.full_like(times, np.nan)
    for start, end in pairwise(_SWITCHES):
        have, want = ((start < t) & (t <= end) for t in (known, times))
        found[want] = CubicSpline(known[have], values[have])(times[want])
    return found


def _paper_claims(
    paper: dict[str, Any], by_energy: Result, uniform: Result, opposite: Result, share: float
) -> list[Verdict]:
    steps, slack = paper["steps"], paper["steps"] * paper["relative_tolerance"]
    gap = "Adaptive against uniform: mean energy gap over the range"
    return [
        Verdict("reproduction", "Adaptive steps", steps, _steps(by_energy), slack),
        Verdict("reproduction", "Uniform steps", paper["uniform_steps"], _steps(uniform), 0),
        Verdict("reproduction", gap, 0, share, paper["energy_tolerance"]),
        Verdict(
            "as_printed", "Opposite wall charges: adaptive steps", steps, _steps(opposite), slack
        ),
    ]


def _energy_claims(run: Result) -> list[Verdict]:
    result = run.data
    times = result.time.to_numpy()
    constant = ~np.isin(times[:-1], _SWITCHES[1:])  # steps over which the voltage stays put
    corrected = np.diff(result.free_energy)[constant]
    printed = np.diff(
        result.free_energy + printed_energy.wall_term(result, run.labels["lower_sign"])
    )[constant]
    dissipated = printed_energy.dissipation(result)[constant]
    excess = (corrected + dissipated).max(initial=0)
    ratio = -corrected[0] / dissipated[0]
    return [
        Verdict(
            "reproduction", "Energy theorem: shortfall of the fall in energy", 0, excess, ROUND_OFF
        ),
        Verdict(
            "as_printed",
            "Printed wall term, opposite charges: largest energy rise",
            0,
            printed.max(initial=0),
            ROUND_OFF,
        ),
        Verdict(
            "as_printed", "Energy theorem as an equality: fall over dissipation", 1, ratio, 1e-6
        ),
    ]


def _work_claims(table: pd.DataFrame) -> list[Verdict]:
    def rows(control: str) -> pd.DataFrame:
        return table[table.control == control]

    def share_of_solves(rival: str) -> Verdict:
        """Of the cheapest run under error control that is at least as accurate in both measures."""
        target, controlled = rows(rival).iloc[0], rows("error control")
        as_accurate = controlled[(controlled[_ERRORS] <= target[_ERRORS]).all(axis=1)]
        share = as_accurate.nonlinear_solves.min() / target.nonlinear_solves
        return Verdict(
            "validation", f"Error control: solves over those of the {rival}", 0, share, 1 / 3
        )

    compared = table[table.control != "looser reference"]
    doubt = (rows("looser reference")[_ERRORS].max() / compared[_ERRORS].min()).max()
    return [
        *map(share_of_solves, ("energy rule", "energy rule with breaks")),
        Verdict(
            "validation", "Error control: reference's error over the least error", 0, doubt, 0.1
        ),
    ]
