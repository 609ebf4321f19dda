"""A run through pnpcore's public interface."""

from dataclasses import replace

import numpy as np

import pnpcore
from workflow.benchmark.runs import TimedRun, Timing

_LEAST_SECONDS = 2.0  # a shorter run is repeated, and its median time taken


def solve(run: TimedRun) -> Timing:
    result = pnpcore.solve(pnpcore.load_case(run.case()))
    final = result.isel(time=-1)
    return Timing(
        float(result.attrs["solve_seconds"]) / run.steps,
        float(result.iterations.sum()) / run.steps,
        np.concatenate([final.concentration.to_numpy(), [final.potential.to_numpy()]]),
        float(result.krylov_iterations.sum()) / run.steps,
    )


def time(run: TimedRun) -> Timing:
    solve(replace(run, cells=min(run.cells, 40), steps=2))  # loads the compiled kernels
    timings = [solve(run)]
    while len(timings) * timings[0].seconds_per_step * run.steps < _LEAST_SECONDS:
        timings.append(solve(run))
    return sorted(timings, key=lambda timing: timing.seconds_per_step)[len(timings) // 2]
