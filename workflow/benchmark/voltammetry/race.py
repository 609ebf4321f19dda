"""One contender's entry: its setting, its time with set-up, and the error of its peaks."""

import math
from time import process_time
from types import ModuleType
from typing import Any

from workflow.benchmark.runs import Voltammogram
from workflow.benchmark.timing import median_of, without_compiling
from workflow.benchmark.voltammetry.experiment import Peaks, exact_peaks
from workflow.benchmark.voltammetry.search import Setting, Trial, cheapest

_LEAST_PEAK = 1e-3  # of the forward one; below that there is no return peak to speak of


def measure(entry: Voltammogram, driver: ModuleType) -> dict[str, Any]:
    exact = exact_peaks(entry.decay)

    def run(setting: Setting) -> tuple[float, Peaks]:
        start = process_time()
        current = driver.current(entry.decay, setting)
        return process_time() - start, Peaks.of(current)

    def attempt(setting: Setting) -> Trial:
        seconds, peaks = without_compiling(lambda: run(setting))
        print(setting, seconds, peaks)
        misses = tuple(error / entry.accuracy for error in errors(entry, peaks, exact))
        return Trial(setting, seconds, misses)

    run(driver.LADDERS[0][0])  # loads what is imported on first use
    setting: Setting = {}
    tried = 0
    if entry.held_to != "defaults":
        setting, tried = cheapest(driver.LADDERS, attempt, entry.patience or math.inf)
    seconds, peaks = median_of(lambda: run(setting), lambda timed: timed[0], at_least=3)
    return {
        "seconds": seconds,
        "setting": ", ".join(f"{key} {value:.4g}" for key, value in setting.items()),
        "settings_tried": tried,
        "forward_uA": 1e6 * peaks.forward,
        "return_uA": 1e6 * peaks.back if _has_return(exact) else float("nan"),
        "error": max(map(abs, errors(entry, peaks, exact))),
    }


def errors(entry: Voltammogram, peaks: Peaks, exact: Peaks) -> tuple[float, float]:
    alone = entry.held_to == "each peak" and _has_return(exact)
    scale = exact.back if alone else -exact.forward
    return peaks.forward / exact.forward - 1, (peaks.back - exact.back) / scale


def _has_return(exact: Peaks) -> bool:
    return exact.back > -_LEAST_PEAK * exact.forward
