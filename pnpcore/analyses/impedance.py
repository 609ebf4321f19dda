"""The small-signal response about a steady state: Newton's matrix with `i omega` for 1/dt."""

import math
from dataclasses import dataclass

import numpy as np

from pnpcore.analyses.failure import give_up
from pnpcore.analyses.step import Step
from pnpcore.arrays import Numbers, largest
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import WIDEST_BAND_COLD, Model
from pnpcore.discrete.problem import Problem
from pnpcore.discrete.response import Linearisation
from pnpcore.linear.inverse import BreakdownError
from pnpcore.nonlinear.corrections import Newton
from pnpcore.nonlinear.iteration import NotConvergedError
from pnpcore.nonlinear.jacobian import Jacobian
from pnpcore.settings import Impedance, SolverSettings

_RESTARTS = 5
_ROUGH = 1e-4  # accuracy enough for concentrations that only guide the refinement


@dataclass(frozen=True)
class Harmonic:
    """The answer to a signal that goes like `exp(2 pi i frequency t)`."""

    impedance: complex  # dV/dI
    noise: float  # what round-off and the solver's tolerance may have added to it
    concentration: Numbers  # (species, cell): the change for each unit of potential
    potential: Numbers


class SmallSignal:
    def __init__(
        self, problem: Problem, settings: SolverSettings, steady: Step, plan: Impedance
    ) -> None:
        self._model = model = Model(problem, settings, WIDEST_BAND_COLD)
        rates = model.transport.rates(steady.potential, Drive.at(problem, 0.0))
        self._state = Linearisation(model.transport, rates, steady.concentration)
        self._driven = problem.walls.boundary == plan.boundary
        self._unit = plan.frequency_unit
        # Lowering all other electrodes is the same as raising this one. The response is then
        # small where the current is measured, and no digits cancel there.
        self._wall_v = np.where(self._driven, 0.0, -1.0)

    def respond(self, frequency: float) -> Harmonic:
        history: list[float] = []
        try:
            return self._respond(2j * math.pi * frequency, history)
        except BreakdownError as error:
            factor, symbol = self._unit
            where = f"at the frequency {frequency * factor:.6g} {symbol}".strip()
            raise give_up(where, NotConvergedError(error, history), self._model.settings) from None

    def _respond(self, inverse_dt: complex, history: list[float]) -> Harmonic:
        model, state = self._model, self._state
        walls, accuracy = model.problem.walls, 0.01 * model.settings.tolerance
        inverse = model.solvers.invert(model.transport.matrix(state.rates, inverse_dt))
        jacobian = Jacobian(model, state, inverse, inverse_dt)
        v = self._potential(jacobian, inverse_dt, accuracy, history)
        outflow = jacobian.response.wall_outflow(v, accuracy, self._wall_v)
        current = (
            -inverse_dt * walls.weight * v[walls.cell] - model.problem.species.valence @ outflow
        )
        impedance = 1 / complex(current[self._driven].sum())
        change = jacobian.response.concentration(v, _ROUGH, self._wall_v)
        return Harmonic(impedance, model.settings.tolerance * abs(impedance), change, v)

    def _potential(
        self, jacobian: Jacobian, inverse_dt: complex, accuracy: float, history: list[float]
    ) -> Numbers:
        model = self._model
        precondition = Newton(model).preconditioner(self._state, inverse_dt, jacobian.coupling)
        v = np.zeros(model.lattice.size, complex)
        imposed = v.copy()
        model.lattice.add_from_walls(imposed, model.problem.walls.weight * self._wall_v)
        for _ in range(_RESTARTS):
            charge = imposed + jacobian.ionic_charge(v, accuracy, self._wall_v) - model.poisson @ v
            error = precondition(charge)
            history.append(largest(error))
            if history[-1] == 0:
                return v
            reduction = min(max(accuracy / history[-1], 1e-8), 1e-4)
            outcome = jacobian.solve(precondition, error, reduction)
            v += outcome.x
            stalled = len(history) > 1 and 0.5 * history[-2] < history[-1] < 1e-6
            if outcome.converged and (history[-1] < 1e-6 or stalled):
                return v
        raise BreakdownError("the linear solve stalled")
