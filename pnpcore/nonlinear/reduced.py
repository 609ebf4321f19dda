"""The paper's methods, which reduce a step to an equation for the potential."""

import numpy as np

from pnpcore.arrays import Floats, largest
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.energy import free_energy
from pnpcore.discrete.model import Model
from pnpcore.discrete.poisson import wall_charge
from pnpcore.discrete.state import Instant, State
from pnpcore.linear.inverse import BreakdownError
from pnpcore.linear.ledger import ROUNDING
from pnpcore.nonlinear.equations import StepEquations
from pnpcore.nonlinear.iteration import NonlinearSolver, NotConvergedError
from pnpcore.nonlinear.line.newton import LineNewton, suits
from pnpcore.nonlinear.solution import Solution, Start, charge_rounding, production
from pnpcore.nonlinear.work import Work


class Reduced:
    def __init__(self, model: Model) -> None:
        self._model, self._solver = model, NonlinearSolver(model)
        self.dissipative = not model.transport.open
        self._line = LineNewton(model, self._solver.audit) if suits(model) else None

    def energy(self, state: State, drive: Drive) -> float:
        if self._line:
            return self._line.row.energy(state, drive)
        return free_energy(self._model, state.concentration, state.potential, drive)

    def step(
        self, drive: Drive, inverse_dt: float, before: Instant, guesses: list[State], work: Work
    ) -> Solution:
        if self._line and (
            solution := self._line.solve(drive, inverse_dt, before, guesses[0].potential, work)
        ):
            return solution
        concentration = before.state.concentration
        equations = StepEquations(self._model, drive, inverse_dt, concentration, before)
        return self._solver.solve(equations, guesses, work)

    def start(
        self, concentration: Floats, drive: Drive, rate: Drive, before: Instant | None
    ) -> Start:
        try:
            return self._start(concentration, drive, rate, before)
        except BreakdownError as error:
            raise NotConvergedError(error, history=[]) from None

    def _start(
        self, concentration: Floats, drive: Drive, rate: Drive, before: Instant | None
    ) -> Start:
        problem, poisson, transport = (
            self._model.problem,
            self._model.poisson,
            self._model.transport,
        )
        if before is None:
            potential = poisson.solve(poisson.initial_charge(concentration, drive), accuracy=1e-14)
        else:
            jump = poisson.imposed_charge(drive) - poisson.imposed_charge(before.drive)
            potential = before.state.potential + poisson.solve(jump, accuracy=1e-14)
        rates = transport.rates(potential, drive)
        slope = transport.rate_of_change(rates, concentration, drive)
        charging = poisson.ionic_charge(slope) + poisson.imposed_charge(rate)
        slopes = State.of(slope, poisson.solve(charging, accuracy=1e-12))
        solution = Solution(
            State.of(concentration, potential),
            balance_defect=np.zeros(len(concentration)),
            outflow=problem.by_boundary(transport.wall_outflow(rates, concentration)),
            production=production(drive, len(concentration)),
            faradaic=np.empty(0),
            outflow_noise=ROUNDING * (1 + largest(potential)) * problem.by_boundary(rates.inflow),
            charge_noise=charge_rounding(problem.by_boundary(problem.walls.weight), potential),
        )
        on_walls = wall_charge(
            problem.walls, slopes.potential, rate.wall_potential, rate.wall_charge
        )
        return Start(solution, slopes, problem.by_boundary(on_walls))
