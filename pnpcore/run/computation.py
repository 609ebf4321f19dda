"""A case's analysis, taken one step or one frequency at a time."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import fields
from functools import cache, partial
from time import perf_counter
from typing import Any, TypeVar

import numpy as np

from pnpcore.accuracy.roughness import Roughness
from pnpcore.analyses.impedance import small_signal
from pnpcore.analyses.steady import solve_steady
from pnpcore.analyses.step import Step
from pnpcore.analyses.transient import March
from pnpcore.arrays import Numbers
from pnpcore.discrete.state import restored
from pnpcore.errors import ConvergenceError
from pnpcore.nonlinear.work import Work
from pnpcore.output.quantities import shown_in
from pnpcore.output.record import Record
from pnpcore.output.variables import SPECTRUM, STEPS
from pnpcore.settings import WIDEST_BAND_COLD, WIDEST_BAND_FAST, Impedance, Transient

SavedArrays = Mapping[str, Numbers]
T = TypeVar("T")


class Computation:
    """Iterating fills the record and yields the fraction done.

    At each yield, the record and `state()` together are enough to go on from there.
    """

    def __init__(
        self,
        record: Record,
        resume: SavedArrays | None,
        seconds: float,
        roughness: Roughness | None,
    ) -> None:
        self.record, self.roughness = record, roughness
        self.state: Callable[[], SavedArrays] = lambda: resume or {}
        self.seconds = seconds  # spent in the solver alone
        self._resume = resume
        self._last: Step | None = None

    def __iter__(self) -> Iterator[float]:
        plan = self.record.case.analysis
        if isinstance(plan, Transient):
            yield from self._march(plan)
            return
        steady = self._steady_state()
        if isinstance(plan, Impedance):
            yield from self._sweep(plan, steady)
        else:
            yield 1.0

    def save_last_state(self) -> None:
        """After a failure, the state reached is the most telling snapshot."""
        if self._last is not None and not self._last.saved:
            self.record.add_snapshot(self._last)

    def describe(self) -> str:
        plan = self.record.case.analysis
        if isinstance(plan, Impedance):
            return f"{self.record.rows(SPECTRUM)} of {len(plan.frequencies)} frequencies"
        if self._last is None:
            return "starting" if isinstance(plan, Transient) else "steady state"
        time = shown_in(self.record.case)(self._last.time, "time")
        return f"step {self.record.rows(STEPS) - 1}, t = {time}"

    def _march(self, plan: Transient) -> Iterator[float]:
        case = self.record.case
        march = self._timed(March, case.problem, plan, case.solver, self._resume)
        self.state = march.checkpoint
        if self.roughness is not None and self._resume is not None:
            self.roughness.previous = march.state
        steps = iter(march)
        while (step := self._timed(next, steps, None)) is not None:
            self.record.add_step(step)
            if step.saved:
                self.record.add_snapshot(step)
            self._last = step
            if self.roughness is not None:
                self.roughness.see_step(step)
            yield step.time / plan.end

    def _steady_state(self) -> Step:
        case = self.record.case
        if self._resume is None:
            step = self._cold(partial(solve_steady, case.problem, case.solver))
            self.record.add_step(step)
            self.record.add_snapshot(step)
        else:
            kept: dict[str, Any] = {name: array[()] for name, array in self._resume.items()}
            kept["state"] = restored(case.problem, kept["state"])
            step = Step(**kept, work=Work())
        if self.roughness is not None:
            self.roughness.see_step(step)
        names = [field.name for field in fields(step) if field.name not in ("work", "state")]
        totals = {name: np.asarray(getattr(step, name)) for name in names}
        self.state = lambda: totals | {"state": step.state.values}
        return step

    def _sweep(self, plan: Impedance, steady: Step) -> Iterator[float]:
        case, record = self.record.case, self.record
        yield record.rows(SPECTRUM) / len(plan.frequencies)
        signal = cache(partial(small_signal, case.problem, case.solver, steady, plan))
        for frequency in plan.frequencies[record.rows(SPECTRUM) :]:
            harmonic = self._cold(lambda band, at: signal(band).respond(at), frequency)
            record.add_impedance(frequency, harmonic)
            if self.roughness is not None:
                self.roughness.see_harmonic(harmonic)
            yield record.rows(SPECTRUM) / len(plan.frequencies)

    def _cold(self, solver: Callable[..., T], *arguments: object) -> T:
        """A run of many solves tries the faster linear solver first, where there are two."""
        case = self.record.case
        bandwidth = math.prod(case.shape) // max(case.shape)
        has_two = (
            case.solver.method != "coupled" and WIDEST_BAND_FAST < bandwidth <= WIDEST_BAND_COLD
        )
        if case.accuracy is not None and has_two:
            with suppress(ConvergenceError):
                return self._timed(solver, WIDEST_BAND_FAST, *arguments)
        return self._timed(solver, 0, *arguments)

    def _timed(self, solver: Callable[..., T], *arguments: object) -> T:
        start = perf_counter()
        try:
            return solver(*arguments)
        finally:
            self.seconds += perf_counter() - start
