"""`python -m workflow.benchmark SIZE NAME OUT.json` times one run, at the size `full` or `toy`."""

import hashlib
import json
import logging
import platform
import resource
import sys
from dataclasses import asdict, replace
from importlib import import_module
from pathlib import Path
from statistics import median
from types import ModuleType
from typing import Any

from pnpcore.toolkit.results import replacing
from workflow.benchmark import with_pnpcore
from workflow.benchmark.cell import TimedRun, Timing
from workflow.benchmark.release import races
from workflow.benchmark.runs import RUNS, InertRaces, Run, Tutorial, Voltammogram, as_toy
from workflow.benchmark.skipping import SkippedError, or_skipped
from workflow.benchmark.timing import Stopwatch
from workflow.benchmark.voltammetry import race

_LEAST_RACING, _MOST_RACES = 12.0, 9  # seconds of a peer's, and races
_EXTRA = "the `benchmarks` extra"
_NEEDS = dict.fromkeys(("fipy", "electrokitty", "cvsim"), _EXTRA)
_NEEDS["devsim"] = f"{_EXTRA} and libopenblas-dev"


def measure(run: Run) -> dict[str, Any]:
    match run:
        case TimedRun(contender="fipy" | "devsim"):
            return _in_turns(run, _driver("workflow.benchmark", run.contender))
        case TimedRun():
            return _steps(run, with_pnpcore.time(run))
        case Voltammogram():
            return race.measure(run, _driver("workflow.benchmark.voltammetry", run.contender))
        case InertRaces():
            return races.inert(run)
        case Tutorial():
            return races.tutorial(run)


def _driver(package: str, contender: str) -> ModuleType:
    if contender not in _NEEDS:
        return import_module(f"{package}.with_pnpcore")
    try:
        return import_module(f"{package}.with_{contender}")
    except (ImportError, OSError, RuntimeError) as error:
        reason = f"{contender} was skipped: it needs {_NEEDS[contender]} ({error})"
        raise SkippedError(reason) from error


def _in_turns(run: TimedRun, peer: ModuleType) -> dict[str, Any]:
    """With pnpcore over the same steps. A short race is repeated, and the median lead counts."""
    own = replace(run, contender="pnpcore")
    with_pnpcore.solve(own)  # loads kernels
    turns: list[tuple[float, Timing]] = []
    spent = 0.0
    while spent < _LEAST_RACING and len(turns) < _MOST_RACES:
        watch = Stopwatch(lambda: with_pnpcore.solve(own).seconds_per_step)
        timing = peer.time(run, watch)
        turns.append((timing.seconds_per_step / median(watch.own), timing))
        spent += watch.seconds
    lead, timing = sorted(turns, key=lambda turn: turn[0])[(len(turns) - 1) // 2]
    return _steps(run, timing) | {"lead_in_turns": lead}


def _steps(run: TimedRun, timing: Timing) -> dict[str, Any]:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {
        "seconds_per_step": timing.seconds_per_step,
        "iterations_per_step": timing.iterations_per_step,
        "krylov_per_step": timing.krylov_per_step,
        "gain_from_threads": timing.gain_from_threads,
        "peak_bytes": peak * (1 if platform.system() == "Darwin" else 1024),
        "digest": hashlib.sha256(timing.fields.tobytes()).hexdigest(),
    } | ({} if run.contender == "pnpcore" else with_pnpcore.agreement(run, timing))


if __name__ == "__main__":
    size, name, output = sys.argv[1:]
    logging.basicConfig(stream=sys.stdout)  # the log, for the warnings of grids that are too coarse
    logging.captureWarnings(True)
    run = as_toy(RUNS[name]) if size == "toy" else RUNS[name]
    record = {"name": name, **asdict(run), **or_skipped(lambda: measure(run))}
    with replacing(Path(output)) as draft:
        draft.write_text(json.dumps(record, indent=1))
