"""One case under both methods: the time and memory of each, and the gap between their answers."""

import sys
import time
import tracemalloc
from dataclasses import replace
from types import FrameType
from typing import Any

import numpy as np
import xarray as xr

import pnpcore
from pnpcore.toolkit.cases import Case

_MEASURES = ("seconds", "bytes", "iterations")
_TRIES = 2  # the faster counts, since the first may load or compile kernels


def measure(case: Case) -> dict[str, Any]:
    rivals = {
        "newton": replace(case, solver=replace(case.solver, method="newton")),
        "coupled": replace(case, solver=replace(case.solver, method="coupled")),
    }
    row = {f"{method}_{name}": np.nan for method in rivals for name in _MEASURES}
    results = []
    for method, rival in rivals.items():
        try:
            result, seconds = _timed(rival)
        except pnpcore.ConvergenceError as error:
            print(error, file=sys.stderr)
            return row | {"gap": np.nan}
        results.append(result)
        row[f"{method}_seconds"] = seconds
        row[f"{method}_iterations"] = float(result.iterations.sum())
        row[f"{method}_bytes"] = _peak_bytes(_first_step(rival))
    return row | {"gap": _gap(*results)}


def _first_step(case: Case) -> Case:
    transient: Any = case.analysis
    end = transient.step.size
    return replace(case, analysis=replace(transient, end=end, saves=(end,)))


def _timed(case: Case) -> tuple[xr.Dataset, float]:
    """In processor time, which other work on the machine disturbs least."""
    best = np.inf
    for _ in range(_TRIES):
        start = time.process_time()
        result = pnpcore.solve(case)
        best = min(best, time.process_time() - start)
    return result, best


def _peak_bytes(case: Case) -> float:
    """The most that is held as any function returns, its local arrays included.

    The tracer's own peak would be a block that the solver frees untouched, to tune the allocator.
    """
    peak = 0

    def note(frame: FrameType, event: str, _: object) -> Any:
        nonlocal peak
        frame.f_trace_lines = False
        if event == "return":
            peak = max(peak, tracemalloc.get_traced_memory()[0])
        return note

    tracemalloc.start()
    sys.settrace(note)
    try:
        pnpcore.solve(case)
    finally:
        sys.settrace(None)
        tracemalloc.stop()
    return float(peak)


def _gap(one: xr.Dataset, other: xr.Dataset) -> float:
    """The largest in any cell: of the potential in kT/e, or of a concentration's logarithm."""
    gaps = one.potential - other.potential, np.log(one.concentration / other.concentration)
    return float(np.max([np.abs(gap).max() for gap in map(np.asarray, gaps)]))
