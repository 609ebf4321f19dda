"""The errors of the classical experiments, the balances, and the gaps between the levels."""

import numpy as np
import pandas as pd
import xarray as xr

from workflow.job import Job
from workflow.present.answers import compare, judged
from workflow.present.claims import ROUND_OFF, SOLVER_TOLERANCE, Verdict, verdicts
from workflow.present.closed_forms import FARADAY, debye_length
from workflow.present.results import Result, having, orders, read_batch
from workflow.studies.electrodes import answers
from workflow.studies.electrodes.plan import WATER
from workflow.studies.electrodes.problems import PROBLEMS

BALANCES = ["level", "stern", "dimensions", "sum_of_currents", "unexplained_amount"]
_ORDER_TOLERANCE = 0.1
# In the closed cell: what each transfer makes, for an electron that the solution gives up.
_MADE = xr.DataArray(
    [[1, -1, 0], [0, 0, 0.5], [0, 0, 0.5]],
    {"reaction": ["iron", "plating", "stripping"], "species": ["Fe^3+", "Fe^2+", "Cu^2+"]},
)
_LIMITS = {"poisson": "electroneutral", "electroneutral": "supported"}
_SMALL = {"poisson": "Debye length over width", "electroneutral": "reactant over salt"}


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    runs = read_batch(*job.inputs.get("solves", []))
    errors, curves = compare(runs, PROBLEMS, vars(answers), job.params["settings"]["only"])
    balances = pd.DataFrame(map(balance, having(runs, part="balances")), columns=BALANCES)
    waves = pd.DataFrame(
        map(_point, having(runs, part="levels")), columns=["level", "small", "potential", "current"]
    )
    gaps = _gaps(waves)
    claims = [*judged(errors, "Electrodes"), *judged_balances(balances), *judged_gaps(gaps)]
    return {
        "electrode_errors": errors,
        "electrode_curves": curves,
        "electrode_balances": balances,
        "level_waves": waves,
        "level_gaps": gaps,
        "claims": verdicts(claims),
    }


def balance(run: Result) -> tuple[str, bool, int, float, float]:
    result = run.data.isel(step_time=slice(1, None))
    currents = xr.concat([result.current, result.instantaneous_current], "kind")
    total = abs(currents.sum("boundary", skipna=False)).max(skipna=False) / abs(currents).max()
    charge = (result.faradaic_current * result.step_size).cumsum("step_time", skipna=False)
    gain = result.amount - run.data.amount.isel(step_time=0, drop=True)
    unexplained = gain - xr.dot(charge, _MADE, dim="reaction") / FARADAY
    gap = abs(unexplained).max(skipna=False) / abs(gain).max()
    return (
        run.labels["level"],
        run.labels["stern"],
        result.cell_volume.ndim,
        float(total),
        float(gap),
    )


def judged_balances(table: pd.DataFrame) -> list[Verdict]:
    """Under `supported` the solution itself may return a current, so the sum is not judged.

    Under `electroneutral` a Stern layer takes up ions too, which no reaction accounts for.
    """
    summed = table[table.level != "supported"]
    balanced = table[(table.level != "electroneutral") | ~table.stern.astype(bool)]
    found = {
        "Currents sum to zero, 1D: largest sum over the peak current": (
            summed[summed.dimensions == 1].sum_of_currents,
            ROUND_OFF,
        ),
        "Currents sum to zero, 2D: largest sum over the peak current": (
            summed[summed.dimensions == 2].sum_of_currents,
            SOLVER_TOLERANCE,
        ),
        "Faradaic charge balances the amounts: largest gap over their change": (
            balanced.unexplained_amount,
            ROUND_OFF,
        ),
    }
    return [
        Verdict("validation", claim, 0, seen.max(skipna=False), tolerance)
        for claim, (seen, tolerance) in found.items()
    ]


def _point(run: Result) -> tuple[str, float, float, float]:
    p = run.labels
    debye = debye_length(WATER["permittivity"], p["bulk"] * (1 + p["support"]))
    small = {"poisson": debye / p["thickness"], "electroneutral": 1 / p["support"], "supported": 0}
    current = float(run.data.current.sel(boundary="x_min")) / answers.supported_limit(p)
    return p["level"], small[p["level"]], p["bias"], current


def _gaps(waves: pd.DataFrame) -> pd.DataFrame:
    """Each wave's largest distance from the next simpler level's, over that one's plateau."""
    rows = []
    for level, limit in _LIMITS.items():
        simpler = waves[waves.level == limit]
        target = simpler[simpler.small == simpler.small.max()].current.to_numpy()
        for small, wave in reversed(list(waves[waves.level == level].groupby("small"))):
            gap = abs(wave.current.to_numpy() - target).max() / target.max()
            rows.append((level, limit, _SMALL[level], small, gap))
    table = pd.DataFrame(rows, columns=["level", "tends_to", "ratio", "value", "gap"])
    by_level = (orders(1 / part.value, part.gap) for _, part in table.groupby("level", sort=False))
    return table.assign(order=np.concatenate([[], *by_level]))


def judged_gaps(gaps: pd.DataFrame) -> list[Verdict]:
    last = gaps.drop_duplicates("level", keep="last").set_index("level").order
    return [
        Verdict(
            "validation",
            f"{level.capitalize()} tends to {limit}: order in the {_SMALL[level]}",
            1,
            last.get(level, np.nan),
            _ORDER_TOLERANCE,
        )
        for level, limit in _LIMITS.items()
    ]
