"""The small-signal response of all unknowns: Newton's matrix with `i omega` for 1/dt.

The electrode is driven by a unit of current, so the impedance is the answer of its own potential.
That holds about a set potential and a set current alike.
"""

import math
from dataclasses import replace

import numpy as np

from pnpcore.analyses.impedance import Harmonic, at_frequency
from pnpcore.analyses.step import Step
from pnpcore.discrete.coupled.border import Borders
from pnpcore.discrete.coupled.linearised import Linearised
from pnpcore.discrete.coupled.system import System
from pnpcore.discrete.coupled.terms import Stage
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import Model
from pnpcore.discrete.problem import Circuit, Problem, Signal
from pnpcore.discrete.state import CoupledState
from pnpcore.linear.inverse import BreakdownError
from pnpcore.settings import Impedance, SolverSettings

_MOST_PASSES = 8
_PASS_ACCURACY = 1e-5
_SETTLED = 1e-5  # relative change of the impedance, that a pass must have come down to
_SAFETY = 3.0  # on one sample of the noise


class CoupledSignal:
    def __init__(
        self, problem: Problem, settings: SolverSettings, steady: Step, plan: Impedance
    ) -> None:
        state = steady.state
        assert isinstance(state, CoupledState)
        others = [k for k, c in enumerate(problem.circuits) if c.boundary != plan.boundary]
        own = [k for k, c in enumerate(problem.circuits) if c.boundary == plan.boundary]
        self._resistance = sum(problem.circuits[k].resistance for k in own)
        driven = Circuit(plan.boundary, current=Signal.constant(np.zeros(1)))
        problem = replace(problem, circuits=(driven, *(problem.circuits[k] for k in others)))
        self._system = system = System(Model(problem, settings))
        columns = state.values[:, own].sum(axis=1, keepdims=True), state.values[:, others]
        self._state = CoupledState(np.hstack([*columns, state.nodes]), system.nodes.counts)
        self._borders, self._drive = Borders(system), Drive.at(problem, 0.0)
        self._plan, self._settings = plan, settings

    def respond(self, frequency: float) -> Harmonic:
        with at_frequency(frequency, self._plan, self._settings) as history:
            return self._respond(2j * math.pi * frequency, history)

    def _respond(self, inverse_dt: complex, history: list[float]) -> Harmonic:
        """Iterative refinement on the flows, so the last pass measures the noise."""
        system, state, nodes = self._system, self._state, self._system.nodes
        stage = Stage(self._drive, inverse_dt, state, self._drive, 0.0)
        still = np.zeros_like(state.nodes[nodes.species])
        at = system.evaluate(system.point(stage, state, still, system.scale(state)), derive=True)
        linear = Linearised(system, at, self._borders.at(at))
        residual = np.zeros_like(at.residual)
        imbalance = -linear.border.totals[:, linear.border.compartments.count].astype(complex)
        response, impedance = np.zeros((nodes.size, nodes.unknowns), complex), 0j
        for _ in range(_MOST_PASSES):
            change = linear.solve(residual, imbalance, lambda _: _PASS_ACCURACY)
            response, impedance = response + change.nodes, impedance + change.shift[0]
            history.append(abs(change.shift[0]) / (abs(impedance) or 1))
            stalled = len(history) > 2 and history[-1] > history[-2] / 2
            if stalled or not history[-1] > self._settings.tolerance:
                break
            rows, on_border = linear.effect(change)
            residual, imbalance = residual + rows, imbalance + on_border
        if not history[-1] < _SETTLED:
            raise BreakdownError("the linear solve stalled")
        noise = (_SAFETY * history[-1] + self._settings.tolerance) * abs(impedance)
        impedance += self._resistance
        cells = response[nodes.cells].T / (impedance or 1)
        return Harmonic(complex(impedance), noise, cells[nodes.species], cells[nodes.potential])
