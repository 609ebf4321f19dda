"""The small-signal response about a steady state: Newton's matrix with `i omega` for 1/dt."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pnpcore.analyses.failure import give_up
from pnpcore.analyses.step import Step
from pnpcore.arrays import Numbers, largest
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import Model
from pnpcore.discrete.problem import Problem
from pnpcore.discrete.response import Linearisation
from pnpcore.linear.inverse import BreakdownError
from pnpcore.nonlinear.corrections import Newton
from pnpcore.nonlinear.iteration import NotConvergedError
from pnpcore.nonlinear.jacobian import Jacobian
from pnpcore.settings import WIDEST_BAND_COLD, Impedance, SolverSettings

_RESTARTS = 6
_SETTLED = 1e-6  # a change of the potential, and a relative one of the current, that ends it
_TIGHTEST_FORCING, _LOOSEST_FORCING = 1e-8, 1e-4  # what one linear solve is asked to gain
_SAFETY = 3.0  # on one sample of the noise
_ROUGH = 1e-4  # accuracy enough for concentrations that only guide the refinement


@dataclass(frozen=True)
class Harmonic:
    """The answer to a signal that goes like `exp(2 pi i frequency t)`."""

    impedance: complex  # dV/dI
    noise: float  # what round-off and the solver's tolerance may have added to it
    concentration: Numbers  # (species, cell): the change for each unit of potential
    potential: Numbers


class Responder(Protocol):
    def respond(self, frequency: float) -> Harmonic: ...


def small_signal(
    problem: Problem, settings: SolverSettings, steady: Step, plan: Impedance, widest_band: int = 0
) -> Responder:
    if settings.method != "coupled":
        return SmallSignal(problem, settings, steady, plan, widest_band)
    from pnpcore.analyses.coupled_impedance import CoupledSignal  # Numba is slow to import

    return CoupledSignal(problem, settings, steady, plan)


@contextmanager
def at_frequency(
    frequency: float, plan: Impedance, settings: SolverSettings
) -> Iterator[list[float]]:
    """Gives a list for the history of the corrections, which a failure's message then shows."""
    history: list[float] = []
    try:
        yield history
    except BreakdownError as error:
        factor, symbol = plan.frequency_unit
        where = f"at the frequency {frequency * factor:.6g} {symbol}".strip()
        raise give_up(where, NotConvergedError(error, history), settings) from None


class SmallSignal:
    def __init__(
        self,
        problem: Problem,
        settings: SolverSettings,
        steady: Step,
        plan: Impedance,
        widest_band: int = 0,
    ) -> None:
        self._model = model = Model(problem, settings, widest_band or WIDEST_BAND_COLD)
        rates = model.transport.rates(steady.potential, Drive.at(problem, 0.0))
        self._state = Linearisation(model.transport, rates, steady.concentration)
        self._driven = problem.walls.boundary == plan.boundary
        self._plan = plan
        self._accuracy = 0.01 * settings.tolerance  # as the real part can be far below the modulus
        # Lowering all other electrodes is the same as raising this one. The response is then
        # small where the current is measured, and no digits cancel there.
        self._wall_v = np.where(self._driven, 0.0, -1.0)

    def respond(self, frequency: float) -> Harmonic:
        with at_frequency(frequency, self._plan, self._model.settings) as history:
            return self._respond(2j * math.pi * frequency, history)

    def _respond(self, inverse_dt: complex, history: list[float]) -> Harmonic:
        """Each correction mends what a whole linear solve left, so the last measures the noise."""
        model, state = self._model, self._state
        inverse = model.solvers.invert(model.transport.matrix(state.rates, inverse_dt))
        jacobian = Jacobian(model, state, inverse, inverse_dt)
        current, error = 0j, math.inf
        for v, settled in self._potentials(jacobian, inverse_dt, history):
            earlier, last_error = current, error
            current, error = self._current(jacobian, inverse_dt, v)
            error += _SAFETY * abs(current - earlier)
            if settled and not _SETTLED * abs(current) < error < last_error / 2:
                break
        if not (settled and current):
            raise BreakdownError("the linear solve stalled")
        noise = (error / abs(current) + model.settings.tolerance) / abs(current)
        change = jacobian.response.concentration(v, _ROUGH, self._wall_v)
        return Harmonic(1 / current, noise, change, v)

    def _current(
        self, jacobian: Jacobian, inverse_dt: complex, v: Numbers
    ) -> tuple[complex, float]:
        walls, driven = self._model.problem.walls, self._driven
        ionic, error = jacobian.response.ionic_current(v, self._accuracy, self._wall_v, driven)
        return ionic - inverse_dt * complex(walls.weight[driven] @ v[walls.cell[driven]]), error

    def _potentials(
        self, jacobian: Jacobian, inverse_dt: complex, history: list[float]
    ) -> Iterator[tuple[Numbers, bool]]:
        """After each correction, and whether that was a small one."""
        model, accuracy = self._model, self._accuracy
        precondition = Newton(model).preconditioner(self._state, inverse_dt, jacobian.coupling)
        v = np.zeros(model.lattice.size, complex)
        imposed = v.copy()
        model.lattice.add_from_walls(imposed, model.problem.walls.weight * self._wall_v)
        for _ in range(_RESTARTS):
            charge = imposed + jacobian.ionic_charge(v, accuracy, self._wall_v) - model.poisson @ v
            error = precondition(charge)
            history.append(largest(error))
            forcing = max(accuracy / max(history[-1], accuracy), _TIGHTEST_FORCING)
            outcome = jacobian.solve(precondition, error, min(forcing, _LOOSEST_FORCING))
            v = v + outcome.x
            yield v, outcome.converged and history[-1] < _SETTLED
