"""One step in time: BDF2 where it keeps the scheme's guarantees, else backward Euler."""

from dataclasses import dataclass

import numpy as np

from pnpcore.analyses.history import History
from pnpcore.analyses.observe import Observer
from pnpcore.analyses.step import Budget, Flows
from pnpcore.arrays import Floats, largest
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.energy import free_energy
from pnpcore.discrete.model import Model
from pnpcore.discrete.state import State
from pnpcore.linear.ledger import ROUNDING
from pnpcore.nonlinear.equations import Field, StepEquations
from pnpcore.nonlinear.iteration import NonlinearSolver, NotConvergedError
from pnpcore.nonlinear.solution import Solution
from pnpcore.nonlinear.work import Work

_ENERGY_ROUND_OFF = 2e-15


@dataclass(frozen=True)
class Position:
    """Where a run stands: all that the next step needs."""

    history: History
    drive: Drive
    budget: Budget
    order: int  # of the last step
    earlier_drive: Drive  # at the start of that step

    @property
    def field(self) -> Field:
        return Field(self.history.state.potential, self.drive)


class Stepper:
    def __init__(self, model: Model, observer: Observer) -> None:
        self._model, self._observer = model, observer
        self._solver = NonlinearSolver(model)

    def start(
        self,
        time: float,
        concentration: Floats,
        drive: Drive,
        drive_rate: Drive,
        before: Field | None,
    ) -> Position:
        """The potential that goes with the concentrations, and the slopes of both.

        After a break, the field `before` it knows the ions' net charge better than they do.
        """
        model = self._model
        poisson, transport = model.poisson, model.transport
        if before is None:
            potential = poisson.solve(poisson.initial_charge(concentration, drive), accuracy=1e-14)
        else:
            jump = poisson.imposed_charge(drive) - poisson.imposed_charge(before.drive)
            potential = before.potential + poisson.solve(jump, accuracy=1e-14)
        rates = transport.rates(potential, drive)
        slope = transport.rate_of_change(rates, concentration, drive)
        charging = poisson.ionic_charge(slope) + poisson.imposed_charge(drive_rate)
        slopes = State.of(slope, poisson.solve(charging, accuracy=1e-12))
        observer, by_boundary = self._observer, model.problem.by_boundary
        flows = Flows(
            by_boundary(transport.wall_outflow(rates, concentration)),
            observer.boundary_charge(slopes.potential, drive_rate),
            observer.production(drive),
        )
        budget = Budget(
            energy=free_energy(model, concentration, potential, drive),
            charge=observer.boundary_charge(potential, drive),
            mean=flows,
            instant=flows,
            outflow_noise=ROUNDING * (1 + largest(potential)) * by_boundary(rates.inflow),
            charge_noise=self._solver.audit.charge_rounding(potential),
            balance_defect=np.zeros(len(concentration)),
        )
        history = History((time, time), (State.of(concentration, potential), slopes))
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
        model, history = self._model, start.history
        size, before = time - history.time, history.state.concentration
        gamma, field = 1.0, start.field
        if order == 2:
            gamma, beta = history.bdf2(time)
            ahead = history.state + (beta * history.last_step) * history.differences[1]
            before, field = (
                ahead.concentration,
                Field(ahead.potential, start.drive.towards(start.earlier_drive, -beta)),
            )
        equations = StepEquations(model, drive, 1 / (gamma * size), before, field)
        guesses = [history.state]
        if model.settings.first_guess == "extrapolated" and history.last_step:
            guesses.insert(0, history.extrapolated(time))
        solution = self._solver.solve(equations, guesses, work)

        state = State.of(solution.concentration, solution.potential)
        budget = self._budget(drive, solution, start.budget, size, gamma)
        return Position(history.extended(time, state), drive, budget, order, start.drive)

    def _budget(
        self, drive: Drive, solution: Solution, before: Budget, size: float, gamma: float
    ) -> Budget:
        """A step's mean rate is `gamma` times the rate at its end, and the rest the last mean."""
        observer, last = self._observer, before.mean
        outflow, production = solution.outflow, observer.production(drive)
        charge = observer.boundary_charge(solution.potential, drive)
        mean = instant = Flows(outflow, (charge - before.charge) / size, production)
        if gamma != 1:
            mean = Flows(
                gamma * outflow + (1 - gamma) * last.outflow,
                mean.charging,
                gamma * production + (1 - gamma) * last.production,
            )
            charging = (mean.charging - (1 - gamma) * last.charging) / gamma
            instant = Flows(outflow, charging, production)
        return Budget(
            energy=free_energy(self._model, solution.concentration, solution.potential, drive),
            charge=charge,
            mean=mean,
            instant=instant,
            outflow_noise=solution.outflow_noise,
            charge_noise=solution.charge_noise,
            balance_defect=solution.balance_defect,
        )

    def _energy_rises(self, start: Position, end: Position) -> bool:
        """Beyond round-off, although nothing outside does work on the cell."""
        before, after = start.budget.energy, end.budget.energy
        if after <= before or self._model.transport.open:
            return False
        if end.drive.source is not None and end.drive.source.any():
            return False
        size = abs(before) + self._model.transport.initial_amounts.sum()
        rises = after - before > _ENERGY_ROUND_OFF * size
        return bool(rises) and end.drive.same_field_data(start.drive)
