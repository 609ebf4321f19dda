"""One step in time: BDF2 where it keeps the scheme's guarantees, else backward Euler."""

from dataclasses import dataclass

import numpy as np

from pnpcore.analyses.histories import history_of
from pnpcore.analyses.history import History
from pnpcore.analyses.observe import Observer
from pnpcore.analyses.step import Budget, Flows
from pnpcore.arrays import Floats
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import Model
from pnpcore.discrete.state import Instant
from pnpcore.nonlinear.iteration import NotConvergedError
from pnpcore.nonlinear.methods import method_for
from pnpcore.nonlinear.solution import Solution
from pnpcore.nonlinear.work import Work

_ENERGY_ROUND_OFF = 2e-15


@dataclass(slots=True)
class Position:
    """Where a run stands: all that the next step needs."""

    history: History
    drive: Drive
    budget: Budget
    order: int  # of the last step
    earlier_drive: Drive  # at the start of that step

    @property
    def instant(self) -> Instant:
        return Instant(self.history.state, self.drive)


class Stepper:
    def __init__(self, model: Model, observer: Observer, states_needed: int) -> None:
        """`states_needed` are the last ones that the formula and the rule for the step read."""
        self._model, self._observer, self.method = model, observer, method_for(model)
        self._extrapolates = model.settings.first_guess == "extrapolated"
        self._kept = None if self._extrapolates else states_needed

    def start(
        self, time: float, concentration: Floats, drive: Drive, rate: Drive, before: Instant | None
    ) -> Position:
        solution, slopes, charging = self.method.start(concentration, drive, rate, before)
        charge = self._observer.surfaces.charge(solution.state, drive)
        flows = Flows.of(solution, charging)
        budget = Budget.of(
            solution, self.method.energy(solution.state, drive), charge, flows, flows
        )
        history = history_of((time, time), (solution.state, slopes))
        return Position(history, drive, budget, order=1, earlier_drive=drive)

    def step(self, start: Position, time: float, drive: Drive, order: int, work: Work) -> Position:
        if order == 1 or not start.history.last_step:
            return self._solve(start, time, drive, 1, work)
        try:
            end = self._solve(start, time, drive, 2, work)
            if not self._energy_rises(start, end):
                return end
        except NotConvergedError:
            pass  # a negative concentration is the usual cause
        work.fallbacks = 1
        return self._solve(start, time, drive, 1, work)

    def _solve(
        self, start: Position, time: float, drive: Drive, order: int, work: Work
    ) -> Position:
        history = start.history
        state, size, last_step = history.state, time - history.time, history.last_step
        if order == 1:
            gamma, before = 1.0, Instant(state, start.drive)
        else:
            gamma, beta = history.bdf2(time)
            ahead = state.like(state.values + (beta * last_step) * history.differences[1].values)
            before = Instant(ahead, start.drive.towards(start.earlier_drive, -beta))
        guesses = [state]
        if last_step and self._extrapolates:
            guesses.insert(0, history.extrapolated(time))
        solution = self.method.step(drive, 1 / (gamma * size), before, guesses, work)
        budget = self._budget(drive, solution, start.budget, size, gamma)
        history = history.extended(time, solution.state, self._kept)
        return Position(history, drive, budget, order, start.drive)

    def _budget(
        self, drive: Drive, solution: Solution, before: Budget, size: float, gamma: float
    ) -> Budget:
        """A step's mean rate is `gamma` times the rate at its end, and the rest the last mean."""
        charge, last = self._observer.surfaces.charge(solution.state, drive), before.mean
        mean = instant = Flows.of(solution, (charge - before.charge) / size)
        if gamma != 1:
            own, rest = np.array(gamma), np.array(1 - gamma)  # which NumPy need not convert again
            instant = Flows.of(solution, (mean.charging - rest * last.charging) / own)
            mean = Flows(
                own * solution.outflow + rest * last.outflow,
                mean.charging,
                own * solution.production + rest * last.production,
                own * solution.faradaic + rest * last.faradaic,
            )
        return Budget.of(solution, self.method.energy(solution.state, drive), charge, mean, instant)

    def _energy_rises(self, start: Position, end: Position) -> bool:
        """Beyond round-off, although nothing outside does work on the cell."""
        before, after = start.budget.energy, end.budget.energy
        if after <= before or not self.method.dissipative or end.drive.supplies:
            return False
        size = abs(before) + self._model.transport.initial_amounts.sum()
        rises = after - before > _ENERGY_ROUND_OFF * size
        return bool(rises) and end.drive.same_field_data(start.drive)
