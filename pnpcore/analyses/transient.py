"""Marching through time."""

import bisect
import math
from collections.abc import Iterator, Mapping
from dataclasses import fields, replace

import numpy as np

from pnpcore.analyses.control import controller
from pnpcore.analyses.exhaustion import Exhaustion, overdrawn, require_a_rest_potential
from pnpcore.analyses.failure import exhausted, give_up, run_out
from pnpcore.analyses.histories import history_of
from pnpcore.analyses.observe import Observer
from pnpcore.analyses.step import Budget, Flows, Step
from pnpcore.analyses.stepper import Position, Stepper
from pnpcore.arrays import Floats, Numbers
from pnpcore.discrete.drive import Drive, Drives
from pnpcore.discrete.model import Model
from pnpcore.discrete.problem import Problem
from pnpcore.discrete.state import Instant, State, restored
from pnpcore.errors import ConvergenceError
from pnpcore.nonlinear.iteration import NotConvergedError
from pnpcore.nonlinear.work import Work
from pnpcore.settings import BREAK_NUDGE, ErrorControl, SolverSettings, Transient

_CUT, _MOST_CUTS = 4.0, 20
# A corner changes the last step's slope by the first, within the second's part of that step.
_CORNER, _NEAR_A_CORNER = 0.01, 1e-4
# No companion solve varies the steps of a rest, so they are kept well within the tolerance.
_LOOSEST_REST, _REST_MARGIN = 1e-3, 0.2


class March:
    """Yields the initial state, then every accepted step. With `resume`, goes on from there."""

    def __init__(
        self,
        problem: Problem,
        plan: Transient,
        settings: SolverSettings,
        resume: Mapping[str, Numbers] | None = None,
    ) -> None:
        self._model, self._plan = Model(problem, settings), plan
        self._observer = Observer(self._model)
        states_needed = 3 if isinstance(plan.step, ErrorControl) else 2
        self._stepper = Stepper(self._model, self._observer, states_needed)
        self._controller = controller(self._model, plan)
        self._watch, self._drives = Exhaustion(problem), Drives(problem)
        self._saves = set(plan.saves)
        self._stops, self._breaks = landings(plan)
        self._turns = set(plan.step.turning_points if isinstance(plan.step, ErrorControl) else ())
        self._turns |= self._saves if self._turns else set()  # one may have been moved onto a save
        self._ceiling = math.inf  # on the step, for a while after a failure
        self._resumed = resume is not None
        if resume is not None:
            self._restore(resume)
        elif plan.rest:
            rested = _Rest(problem, plan, settings).end()
            self._start(0.0, rested.state.concentration, rested)
        else:
            self._start(0.0, problem.species.initial)

    def __iter__(self) -> Iterator[Step]:
        if not self._resumed:
            yield self._observed(self._position.budget, Work())
        while self._position.history.time < self._plan.end:
            yield self._advance()

    @property
    def state(self) -> State:
        return self._position.history.state

    def checkpoint(self) -> dict[str, Numbers]:
        position, budget = self._position, self._position.budget
        return {
            "times": np.array(position.history.times),
            **{f"difference_{k}": d.values for k, d in enumerate(position.history.differences)},
            **{field.name: getattr(budget.mean, field.name) for field in fields(Flows)},
            "charge": budget.charge,
            "scalars": np.array([budget.energy, position.order, self._size, self._ceiling]),
        }

    def _restore(self, saved: Mapping[str, Numbers]) -> None:
        times = tuple(saved["times"].tolist())
        values = (saved[f"difference_{k}"] for k in range(len(times)))
        history = history_of(times, tuple(restored(self._model.problem, v) for v in values))
        energy, order, self._size, self._ceiling = saved["scalars"].tolist()
        drive = self._drive(history.time, side=-1)
        # The rest of the budget has been recorded, and the next step does not look at it.
        mean, unused = Flows(*(saved[field.name] for field in fields(Flows))), np.empty(0)
        budget = Budget(energy, saved["charge"], mean, mean, unused, unused, unused)
        earlier_drive = self._drive(times[1], side=+1)
        self._position = Position(history, drive, budget, int(order), earlier_drive)

    def _drive(self, time: float, side: int) -> Drive:
        if time == 0:
            return self._drives.at(self._plan.start_of_data)
        nudged = time * (1 + side * BREAK_NUDGE) if time in self._breaks else time
        return self._drives.at(nudged)

    def _drive_rate(self, time: float) -> Drive:
        """The rate of change of the data just after `time`."""
        stop = self._stop_after(time)
        gap = max(1e-8 * (stop - time), 1e-10 * time)
        early, late = (self._drives.at(time + k * gap) for k in (1, 2))
        return early.rate_towards(late, gap)

    def _start(self, time: float, concentration: Floats, before: Instant | None = None) -> None:
        drive = self._drive(time, side=+1)
        self._observer.require_neutrality(concentration, drive, self._when(time))
        if before is None:
            require_a_rest_potential(self._model.problem, drive, steady=False)
        try:
            self._position = self._stepper.start(
                time, concentration, drive, self._drive_rate(time), before
            )
        except NotConvergedError as error:
            raise self._failure(time, "", error) from None
        self._size = self._controller.first_size(self._position)

    def _observed(self, budget: Budget, work: Work) -> Step:
        history, drive = self._position.history, self._position.drive
        time, size = history.time, history.last_step
        return self._observer.step(
            history.state, drive, budget, work, time=time, size=size, saved=time in self._saves
        )

    def _advance(self) -> Step:
        time, charge, work = self._position.history.time, self._position.budget.charge, Work()
        if time in self._breaks:
            self._start(time, self._position.history.state.concentration, self._position.instant)
        self._position = end = self._accepted(work)
        if self._observer.must_be_neutral:
            when = self._when(end.history.time)
            self._observer.require_neutrality(end.history.state.concentration, end.drive, when)
        if self._watch.has_electrodes and (
            runaway := self._watch.ran_away(end.history.time, end.instant)
        ):
            raise exhausted(runaway.boundary, self._when(runaway.time))
        budget = end.budget
        if time in self._breaks:  # the charge that jumped there counts in the step's mean
            charging = (budget.charge - charge) / end.history.last_step
            budget = replace(budget, mean=replace(budget.mean, charging=charging))
        return self._observed(budget, work)

    def _accepted(self, work: Work) -> Position:
        """Try steps from the present position until one converges and the controller takes it."""
        start, settings = self._position, self._model.settings
        time = start.history.time
        stop = self._stop_after(time)
        order = 1 if time in self._turns and self._has_a_corner(start) else self._plan.order
        shortest = max(16 * BREAK_NUDGE * time, 1e-30 * self._plan.end)
        while True:
            target = self._controller.target(time, max(self._size, shortest), stop)
            if target - time > 1.5 * self._ceiling:
                target = time + self._ceiling
            size, work.fallbacks = target - time, 0
            try:
                drive = self._drive(target, side=-1)
                end = self._stepper.step(start, target, drive, order, work)
            except NotConvergedError as error:
                if not settings.safeguards or work.step_cuts == _MOST_CUTS or size < 2 * shortest:
                    step = f" (a step of {self._shown(size)}, cut {work.step_cuts} times)"
                    raise self._failure(time, step, error) from None
                work.step_cuts += 1
                self._ceiling = size / _CUT
                continue
            accepted, self._size = self._controller.judge(start, end)
            if accepted or size < 2 * shortest:
                self._ceiling *= 2
                return end
            work.rejections += 1

    def _has_a_corner(self, start: Position) -> bool:
        """As a sweep has at its vertex. BDF2 across it would overshoot the charging current."""
        history = start.history
        if not history.last_step:
            return False
        time, gap = history.time, _NEAR_A_CORNER * history.last_step
        now = start.drive.wall_potential
        before, after = (self._drive(time + k * gap, side=0).wall_potential for k in (-1, 1))
        bend = np.abs(after - 2 * now + before).max(initial=0)
        lately = np.abs(now - start.earlier_drive.wall_potential).max(initial=0)
        return bool(bend > _CORNER * _NEAR_A_CORNER * lately)

    def _failure(self, time: float, step: str, cause: NotConvergedError) -> ConvergenceError:
        if time and (boundary := self._watch.used_up(self._position.instant)):
            return exhausted(boundary, self._when(time))
        if time and (name := overdrawn(self._model.problem, self._position.instant)):
            return run_out(name, self._when(time))
        return give_up(self._when(time) + step, cause, self._model.settings)

    def _stop_after(self, time: float) -> float:
        return self._stops[bisect.bisect_right(self._stops, time)]

    def _shown(self, time: float) -> str:
        factor, symbol = self._plan.time_unit
        return f"{time * factor:.6g} {symbol}".strip()

    def _when(self, time: float) -> str:
        return f"at t = {self._shown(time)}"


class _Rest(March):
    """The quiet time before a run, with the data of t = 0."""

    def __init__(self, problem: Problem, plan: Transient, settings: SolverSettings) -> None:
        self._quiet = Drive.at(problem, 0.0)
        tolerance = plan.step.tolerance if isinstance(plan.step, ErrorControl) else _LOOSEST_REST
        rule = ErrorControl(_REST_MARGIN * min(tolerance, _LOOSEST_REST), math.inf, sparing=True)
        rest = Transient(plan.rest, rule, 2, (plan.rest,), time_unit=plan.time_unit)
        super().__init__(problem, rest, settings)

    def end(self) -> Instant:
        for _ in self:
            pass
        return self._position.instant

    def _drive(self, time: float, side: int) -> Drive:
        return self._quiet

    def _drive_rate(self, time: float) -> Drive:
        return self._quiet.rate_towards(self._quiet, 1.0)

    def _when(self, time: float) -> str:
        return f"{self._shown(time)} into the rest"


def landings(plan: Transient) -> tuple[list[float], set[float]]:
    """The times to land on, and those that are breaks.

    A break or turning point that only round-off parts from another stop is moved onto it.
    """
    stops = sorted({0.0, *plan.saves, plan.end})
    breaks = set()
    turning_points = plan.step.turning_points if isinstance(plan.step, ErrorControl) else ()
    for times, closest in ((plan.breaks, 0.5 * BREAK_NUDGE), (turning_points, 1e-9)):
        for time in times:
            if not 0 < time <= plan.end:
                continue
            index = bisect.bisect_left(stops, time)
            nearest = min(stops[index - 1 : index + 1], key=lambda stop: abs(stop - time))
            if abs(nearest - time) > closest * time:
                stops.insert(index, nearest := time)
            if times is plan.breaks:
                breaks.add(nearest)
    return stops, breaks
