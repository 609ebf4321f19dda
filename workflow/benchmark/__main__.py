"""`python -m workflow.benchmark NAME OUT.json` times one run, in a process of its own."""

import json
import platform
import resource
import sys
from dataclasses import asdict, replace
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from pnpcore.toolkit.results import replacing
from workflow.benchmark import with_pnpcore
from workflow.benchmark.runs import RUNS, TimedRun, Timing

_NEEDS = {"fipy": "the `benchmarks` extra", "devsim": "the `benchmarks` extra and libopenblas-dev"}


def measure(run: TimedRun) -> dict[str, Any]:
    driver = run.contender if run.contender in _NEEDS else "pnpcore"
    try:
        module = import_module(f"workflow.benchmark.with_{driver}")
    except (ImportError, OSError, RuntimeError) as error:
        reason = f"{run.contender} was skipped: it needs {_NEEDS[driver]} ({error})"
        print(reason, file=sys.stderr)
        return {"skipped": reason}
    timing: Timing = module.time(run)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {
        "seconds_per_step": timing.seconds_per_step,
        "iterations_per_step": timing.iterations_per_step,
        "krylov_per_step": timing.krylov_per_step,
        "peak_bytes": peak * (1 if platform.system() == "Darwin" else 1024),
    } | ({} if run.contender == "pnpcore" else _agreement(run, timing))


def _agreement(run: TimedRun, timing: Timing) -> dict[str, float]:
    """The gap to pnpcore's fields, beside the change that halving pnpcore's cells makes."""
    own = replace(run, contender="pnpcore")
    fields = with_pnpcore.solve(own).fields
    finer = with_pnpcore.solve(replace(own, cells=2 * run.cells)).fields
    for axis in range(1, run.axes + 1):
        finer = np.add.reduceat(finer, range(0, 2 * run.cells, 2), axis) / 2
    return {
        "difference": float(np.abs(timing.fields - fields).max()),
        # At second order, halving the cells removes three quarters of the error.
        "discretisation_error": float(np.abs(finer - fields).max()) * 4 / 3,
    }


if __name__ == "__main__":
    name, output = sys.argv[1:]
    record = {"name": name, **asdict(RUNS[name]), **measure(RUNS[name])}
    with replacing(Path(output)) as draft:
        draft.write_text(json.dumps(record, indent=1))
