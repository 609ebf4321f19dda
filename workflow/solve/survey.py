"""A run reduced to its work and to how well it kept the guarantees."""

import sys
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from scipy.linalg import null_space

import pnpcore
from pnpcore.toolkit.cases import Case

Measures = Mapping[str, Callable[[xr.Dataset], Any]]


def survey(case: Case, further: Measures | None = None) -> dict[str, Any]:
    wanted: Measures = {
        **_MEASURES,
        "drift": partial(_conserved_drift, case),
        "min_vacancy": partial(_min_vacancy, case),
        **(further or {}),
    }
    try:
        result = pnpcore.solve(case)
    except (pnpcore.ConvergenceError, TimeoutError) as error:
        print(error, file=sys.stderr)
        return {"converged": False, "failure": str(error), **dict.fromkeys(wanted, np.nan)}
    if "step_time" not in result.dims:  # a steady state counts as a start with no step after it
        result = result.expand_dims("step_time")
    measures = {name: float(measure(result)) for name, measure in wanted.items()}
    return {"converged": True, "failure": "", **measures}


def drift(result: xr.Dataset) -> xr.DataArray:
    """The change in each amount since the start, relative to it, after each solve's rescaling."""
    amount = result["amount"]
    return amount / amount.isel(step_time=0, drop=True) - 1


def _conserved_drift(case: Case, result: xr.Dataset) -> float:
    """The largest of any total that the reactions keep, relative to the amounts that make it up."""
    changes = [reaction.stoichiometry for reaction in case.problem.chemistry.reactions]
    if not changes:
        return float(abs(drift(result)).max())
    totals, amount = null_space(np.array(changes)), result["amount"].to_numpy()
    return float((abs((amount - amount[0]) @ totals) / (amount[0] @ abs(totals))).max(initial=0))


def _min_vacancy(case: Case, result: xr.Dataset) -> float:
    """1 less the highest packing at any saved time."""
    sizes = case.problem.species.sizes
    if sizes is None:
        return 1.0
    volume = xr.DataArray(sizes.volume / case.scales.concentration, dims="species")
    return 1 - float((volume * result.concentration).sum("species").max())


def balance_defect(result: xr.Dataset) -> xr.DataArray:
    """NaN in a result that is older than this variable."""
    return result["balance_defect"] if "balance_defect" in result else np.nan * result["amount"]


def energy_rise(result: xr.Dataset) -> float:
    """The largest rise in one step, relative to the largest energy; 0 if it never rises."""
    energy = result.free_energy.to_numpy()
    return float(np.diff(energy).max(initial=0) / np.abs(energy).max())


_MEASURES: Measures = {
    "seconds": lambda result: result.attrs["solve_seconds"],
    "steps_taken": lambda result: result.sizes["step_time"] - 1,
    "first_iterations": lambda result: result.iterations[:2][-1],
    "iterations": lambda result: result.iterations.sum(),
    "krylov_iterations": lambda result: result.krylov_iterations.sum(),
    "step_cuts": lambda result: result.step_cuts.sum(),
    "round_off_stops": lambda result: result.round_off_stops.sum(),
    "balance_defect": lambda result: abs(balance_defect(result)).max(skipna=False),
    "min_concentration": lambda result: result.min_concentration.min(),
    "energy_rise": energy_rise,
}
