"""One contender's entry: its setting, its time with set-up, and the error of its peaks."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from time import process_time
from types import ModuleType
from typing import Any

from workflow.benchmark.runs import Voltammogram
from workflow.benchmark.timing import median_of, without_compiling
from workflow.benchmark.voltammetry import with_pnpcore
from workflow.benchmark.voltammetry.experiment import Peaks, exact_peaks
from workflow.benchmark.voltammetry.search import Setting, Trial, cheapest

_TURNS = 9
_LEAST_PEAK = 1e-3  # of the forward one; below that there is no return peak to speak of


def measure(entry: Voltammogram, driver: ModuleType) -> dict[str, Any]:
    exact, (setting, tried) = exact_peaks(entry.decay), _tuned(entry, driver)
    run = partial(_run, entry, driver, setting)
    if entry.contender == "pnpcore":
        (seconds, peaks), lead = median_of(run, lambda timed: timed[0], at_least=3), math.nan
    else:
        lead, seconds, peaks = _in_turns(entry, run)
    return {
        "seconds": seconds,
        "lead_in_turns": lead,
        "setting": ", ".join(f"{key} {value:.4g}" for key, value in setting.items()),
        "settings_tried": tried,
        "forward_uA": 1e6 * peaks.forward,
        "return_uA": 1e6 * peaks.back if _has_return(exact) else float("nan"),
        "error": max(map(abs, errors(entry, peaks, exact))),
    }


def _run(entry: Voltammogram, driver: ModuleType, setting: Setting) -> tuple[float, Peaks]:
    start = process_time()
    current = driver.current(entry.decay, setting)
    return process_time() - start, Peaks.of(current)


def _tuned(entry: Voltammogram, driver: ModuleType) -> tuple[Setting, int]:
    """The setting, and how many were tried."""
    exact = exact_peaks(entry.decay)

    def attempt(setting: Setting) -> Trial:
        seconds, peaks = without_compiling(lambda: _run(entry, driver, setting))
        print(setting, seconds, peaks)
        misses = tuple(error / entry.accuracy for error in errors(entry, peaks, exact))
        return Trial(setting, seconds, misses)

    _run(entry, driver, driver.LADDERS[0][0])  # loads what is imported on first use
    if entry.held_to == "defaults":
        return {}, 0
    return cheapest(driver.LADDERS, attempt, entry.patience or math.inf)


def _in_turns(
    entry: Voltammogram, peer: Callable[[], tuple[float, Peaks]]
) -> tuple[float, float, Peaks]:
    """pnpcore's median lead, with the peer's time and peaks. Both then meet the same drift."""
    own = replace(entry, contender="pnpcore", patience=None)
    setting, _ = _tuned(own, with_pnpcore)
    turns = []
    for _ in range(_TURNS):
        before, (seconds, peaks) = _run(own, with_pnpcore, setting)[0], peer()
        after = _run(own, with_pnpcore, setting)[0]
        turns.append((2 * seconds / (before + after), seconds, peaks))
    return sorted(turns, key=lambda turn: turn[0])[_TURNS // 2]


def errors(entry: Voltammogram, peaks: Peaks, exact: Peaks) -> tuple[float, float]:
    alone = entry.held_to == "each peak" and _has_return(exact)
    scale = exact.back if alone else -exact.forward
    return peaks.forward / exact.forward - 1, (peaks.back - exact.back) / scale


def _has_return(exact: Peaks) -> bool:
    return exact.back > -_LEAST_PEAK * exact.forward
