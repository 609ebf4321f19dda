"""A run through pnpcore's public interface."""

from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

import pnpcore
from pnpcore.toolkit.results import Floats
from workflow.benchmark.cell import TimedRun, Timing
from workflow.benchmark.timing import median_of, without_compiling

_WARM_UP_CELLS = {1: 200, 2: 64, 3: 20}
_TURNS = 5


def time(run: TimedRun) -> Timing:
    solve(replace(run, cells=min(run.cells, _WARM_UP_CELLS[run.axes]), steps=2))  # loads kernels
    if run.threads > 1:
        turns = [_after_one_thread(run) for _ in range(_TURNS)]
        return sorted(turns, key=lambda timing: timing.gain_from_threads)[_TURNS // 2]
    return median_of(
        lambda: without_compiling(lambda: solve(run)),
        lambda timing: timing.seconds_per_step * run.steps,
    )


def _after_one_thread(run: TimedRun) -> Timing:
    """Back to back, because a machine's speed drifts by more than a second thread gains."""
    alone = without_compiling(lambda: solve(replace(run, threads=1))).seconds_per_step
    shared = solve(run)
    return replace(shared, gain_from_threads=alone / shared.seconds_per_step)


def solve(run: TimedRun, **changes: Any) -> Timing:
    result = _result(run, **changes)
    final = result.isel(time=-1)
    return Timing(
        float(result.attrs["solve_seconds"]) / run.steps,
        float(result.iterations.sum()) / run.steps,
        np.concatenate([final.concentration.to_numpy(), [final.potential.to_numpy()]]),
        float(result.krylov_iterations.sum()) / run.steps,
    )


def edges_of(run: TimedRun) -> Floats:
    """Along any axis, so that the peers have the same cells."""
    if not run.finest:
        return np.linspace(0, 1, run.cells + 1)
    bounds = _result(replace(run, axes=1, steps=1)).x_bounds.to_numpy()
    return np.append(bounds[:, 0], bounds[-1, 1])


def agreement(run: TimedRun, timing: Timing) -> dict[str, float]:
    """A peer's gap to pnpcore's fields, beside the change that halving pnpcore's cells makes."""
    own = replace(run, contender="pnpcore")
    fields = solve(own).fields
    halved = np.interp(np.arange(2 * run.cells + 1) / 2, range(run.cells + 1), edges_of(own))
    finer = solve(own, grid={axis: {"edges": halved.tolist()} for axis in "xyz"[: run.axes]}).fields
    for axis in range(1, run.axes + 1):
        finer = np.add.reduceat(finer, range(0, 2 * run.cells, 2), axis) / 2
    return {
        "difference": float(np.abs(timing.fields - fields).max()),
        # At second order, halving the cells removes three quarters of the error.
        "discretisation_error": float(np.abs(finer - fields).max()) * 4 / 3,
    }


def _result(run: TimedRun, **changes: Any) -> xr.Dataset:
    return pnpcore.solve(pnpcore.load_case(run.case() | changes), threads=run.threads)
