"""Taking a time that can be trusted."""

from collections.abc import Callable
from typing import TypeVar

from numba.core import event

T = TypeVar("T")

_LEAST_SECONDS = 1.0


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
