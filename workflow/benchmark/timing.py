"""Taking a time that can be trusted."""

from collections.abc import Callable, Iterator
from time import perf_counter
from typing import TypeVar

from numba.core import event

T = TypeVar("T")

_LEAST_SECONDS = 1.0
_BETWEEN_PAUSES = 0.1  # seconds


class Stopwatch:
    """Times a peer's steps, and pauses between them for a timed run of our own.

    A machine's speed can drift twofold within a minute, and in turns both meet the same drift.
    """

    def __init__(self, own_seconds: Callable[[], float]) -> None:
        self.seconds, self._own_seconds = 0.0, own_seconds
        self.own: list[float] = []

    def laps(self, count: int) -> Iterator[int]:
        paused_at = 0.0
        for lap in range(count):
            start = perf_counter()
            yield lap
            self.seconds += perf_counter() - start
            if self.seconds > paused_at + _BETWEEN_PAUSES or lap == count - 1:
                self.own.append(self._own_seconds())
                paused_at = self.seconds


def median_of(run: Callable[[], T], seconds: Callable[[T], float], at_least: int = 1) -> T:
    """The run of median time, among as many as fill a second."""
    runs = [run()]
    while len(runs) < at_least or sum(map(seconds, runs)) < _LEAST_SECONDS:
        runs.append(run())
    return sorted(runs, key=seconds)[len(runs) // 2]


def without_compiling(run: Callable[[], T]) -> T:
    """Runs again if a kernel had to be compiled, as one for large grids alone may be."""
    with event.install_recorder("numba:compile") as compiled:
        outcome = run()
    if not compiled.buffer:
        return outcome
    del outcome  # or it would count towards the peak of memory
    return run()
