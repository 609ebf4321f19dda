"""One step in time: BDF2 where it keeps the scheme's guarantees, else backward Euler."""

from dataclasses import dataclass

import numpy as np

from pnpcore.analyses.history import History
from pnpcore.analyses.observe import Observer
from pnpcore.analyses.step import Work
from pnpcore.arrays import Floats
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.energy import free_energy
from pnpcore.discrete.model import Model
from pnpcore.nonlinear.equations import StepEquations
from pnpcore.nonlinear.iteration import NonlinearSolver, NotConvergedError

_ENERGY_ROUND_OFF = 2e-15


@dataclass(frozen=True)
class Position:
    """Where a run stands: all that the next step needs."""

    history: History
    drive: Drive
    energy: float
    outflow: Floats  # (species, boundary): the mean over the last step
    production: Floats  # (species,): likewise
    order: int  # of the last step


class Stepper:
    def __init__(self, model: Model, observer: Observer) -> None:
        self._model, self._observer = model, observer
        self._solver = NonlinearSolver(model)

    def start(
        self, time: float, concentration: Floats, drive: Drive, drive_rate: Drive
    ) -> Position:
        """The potential that goes with the concentrations, and the slopes of both."""
        model = self._model
        poisson, transport = model.poisson, model.transport
        charge = poisson.ionic_charge(concentration) + poisson.imposed_charge(drive)
        potential = poisson.solve(charge, accuracy=1e-14)
        rates = transport.rates(potential, drive)
        slope = transport.rate_of_change(rates, concentration, drive)
        charging = poisson.ionic_charge(slope) + poisson.imposed_charge(drive_rate)
        slopes = np.vstack([slope, poisson.solve(charging, accuracy=1e-12)])
        return Position(
            History((time, time), (np.vstack([concentration, potential]), slopes)),
            drive,
            free_energy(model, concentration, potential, drive),
            self._observer.by_boundary(transport.wall_outflow(rates, concentration)),
            self._observer.production(drive),
            order=1,
        )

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
        size, before = time - history.time, history.state[:-1]
        gamma = 1.0
        if order == 2:
            gamma, beta = history.bdf2(time)
            before = before + (beta * history.last_step) * history.differences[1][:-1]
        equations = StepEquations(model, drive, 1 / (gamma * size), before)
        guesses = [history.state]
        if model.settings.first_guess == "extrapolated" and history.last_step:
            guesses.insert(0, history.extrapolated(time))
        iterate = self._solver.solve(equations, guesses, work)

        concentration, potential = iterate.concentration, iterate.potential
        outflow = start.outflow
        if model.transport.open:
            at_end = equations.balance.outflow(iterate.rates, concentration)
            outflow = gamma * self._observer.by_boundary(at_end) + (1 - gamma) * start.outflow
        return Position(
            history.extended(time, np.concatenate([concentration, potential[np.newaxis]])),
            drive,
            free_energy(model, concentration, potential, drive),
            outflow,
            gamma * self._observer.production(drive) + (1 - gamma) * start.production,
            order,
        )

    def _energy_rises(self, start: Position, end: Position) -> bool:
        """Beyond round-off, although nothing outside does work on the cell."""
        if end.energy <= start.energy or self._model.transport.open:
            return False
        if end.drive.source is not None and end.drive.source.any():
            return False
        size = abs(start.energy) + self._model.transport.initial_amounts.sum()
        rises = end.energy - start.energy > _ENERGY_ROUND_OFF * size
        return bool(rises) and end.drive.same_field_data(start.drive)
