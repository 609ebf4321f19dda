"""Error against work for each way of choosing steps, and the energy as the paper prints it."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.interpolate import CubicSpline

from pnpcore.toolkit.results import Floats
from workflow.job import Job
from workflow.present import printed_energy
from workflow.present.claims import ROUND_OFF, Claim, Verdict, published, verdicts
from workflow.present.results import Result, having, read_batch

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
    shares = np.abs(gap) / np.ptp(uniform.data.free_energy.to_numpy())
    (every_step,) = read_batch(job.input("every_step.nc"))
    claims = _paper_claims(published(job)["adaptive"], by_energy, opposite, shares)
    return {
        "step_control": table,
        "energy_gap": pd.DataFrame({"time": energy.step_time[1:], "gap": gap}),
        "claims": verdicts([*claims, _energy_theorem(every_step), *_work_targets(table)]),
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
    paper: dict[str, Any], by_energy: Result, opposite: Result, gaps: Floats
) -> list[Claim]:
    """`gaps` are those to the energy with uniform steps, at each step, as shares of its range."""
    steps, slack = paper["steps"], paper["steps"] * paper["relative_tolerance"]
    taken = by_energy.data.step_size[1:]
    sizes = [
        taken.where((start < taken.step_time) & (taken.step_time <= end), drop=True)[:-1]
        for start, end in pairwise(_SWITCHES)
    ]
    limits = {"shortest": (np.min, "min"), "longest": (np.max, "max")}
    in_energy = {"mean": np.average(gaps, weights=taken), "largest": gaps.max()}
    return [
        Claim(
            "Adaptive steps",
            "The energy rule reaches T = 8 in 877 steps",
            [Verdict("reproduction", "Adaptive steps", steps, _steps(by_energy), slack)],
            "Like charges on both walls, as in the formula and against the text",
            [
                Verdict(
                    "as_printed",
                    "Opposite wall charges: adaptive steps",
                    steps,
                    _steps(opposite),
                    slack,
                )
            ],
        ),
        Claim(
            "Range of the steps",
            "After each change of voltage the step drops to its least and grows to its largest",
            [
                Verdict(
                    "reproduction",
                    f"Energy rule: {which} step at each voltage, largest relative gap to its limit",
                    0,
                    max(abs(float(pick(each)) / paper["step"][limit] - 1) for each in sizes),
                    paper["step_tolerance"],
                )
                for which, (pick, limit) in limits.items()
            ],
        ),
        Claim(
            "Energy with adaptive steps",
            "The energy is almost identical to that with uniform steps",
            [
                Verdict(
                    "reproduction",
                    f"Adaptive against uniform: {which} energy gap over the range",
                    0,
                    gap,
                    paper["energy_tolerance"],
                )
                for which, gap in in_energy.items()
            ],
        ),
    ]


def _energy_theorem(run: Result) -> Claim:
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
    rise = "Printed wall term, opposite charges: largest energy rise"
    return Claim(
        "Energy theorem",
        "With constant data, each step lowers the energy by its dissipation",
        [
            Verdict(
                "reproduction",
                "Energy theorem: shortfall of the fall in energy",
                0,
                excess,
                ROUND_OFF,
            )
        ],
        "By at least its dissipation, and with half the printed energy of a charged wall",
        [
            Verdict(
                "as_printed", "Energy theorem as an equality: fall over dissipation", 1, ratio, 1e-6
            ),
            Verdict("as_printed", rise, 0, printed.max(initial=0), ROUND_OFF),
        ],
    )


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
