"""What `Audit` finds for a step on a row, as long as no flow through a wall needs refining."""

import numpy as np
from scipy.linalg import blas

from pnpcore.arrays import EPSILON, Floats
from pnpcore.discrete.line.row import Row
from pnpcore.discrete.line.step import ROUND_OFF, RowStep, Trial
from pnpcore.discrete.model import Model
from pnpcore.discrete.outflow import MOST_CANCELLATION
from pnpcore.discrete.state import State
from pnpcore.linear.direct import OPERATIONS
from pnpcore.linear.ledger import ROUNDING
from pnpcore.linear.small import highest, lowest
from pnpcore.nonlinear.solution import STATES, WANDER, Solution, production


class LineAudit:
    def __init__(self, model: Model, row: Row) -> None:
        problem, self._row, self._tolerance = model.problem, row, model.settings.tolerance
        self._capacitance = problem.by_boundary(problem.walls.weight).tolist()
        both_signs = np.abs(row.valence) @ row.initial_amounts * model.transport.holds_charge
        self._kept_rounding = float(STATES * EPSILON * both_signs)
        self._error = EPSILON * (len(row.volume) + OPERATIONS)  # of elimination, relative
        self._field_error = self._tolerance * (row.valence != 0)[:, np.newaxis]
        exchange = problem.species.wall_weights / problem.volume[problem.walls.cell]
        self._fastest_wall = float(exchange.max(initial=0))
        self._no_flow = np.zeros((len(row.valence), len(problem.boundaries)))
        self._no_reactions, self._none_made = np.empty(0), np.zeros(len(row.valence))

    def may_need_refining(self, inverse_dt: float) -> bool:
        return self._fastest_wall > MOST_CANCELLATION * inverse_dt

    def can_resolve(self, step: RowStep, trial: Trial) -> bool:
        """Whether each wall's net flow is the plain difference of its two one-way flows."""
        if not self._row.open:
            return True
        beside = trial.concentration[:, self._row.outermost]
        leaving = trial.leak * beside
        resolvable = np.abs(leaving - trial.inflow) + step.storage[:, self._row.outermost] * beside
        return highest(leaving - MOST_CANCELLATION * resolvable) <= 0

    def __call__(self, step: RowStep, trial: Trial, potential: Floats) -> Solution | None:
        """None if a concentration is negative, or an amount is off by more than round-off."""
        concentration = trial.concentration
        balanced = max(map(abs, trial.defect)) <= ROUND_OFF + self._error
        if not (lowest(concentration) >= 0 and balanced):
            return None
        misplaced = STATES * blas.dasum(trial.residual)
        rounding = ROUNDING * (WANDER + abs(potential.item(blas.idamax(potential))))
        kept = 0.0 if step.incremental else self._kept_rounding
        charge_noise = np.array(
            [
                min(self._tolerance * c, misplaced) + rounding * c + kept * (c > 0)
                for c in self._capacitance
            ]
        )
        outflow = noise = self._no_flow
        if self._row.open:
            outflow, noise = self._outflow(step, trial, misplaced * step.inverse_dt)
        values = np.concatenate((concentration, potential[np.newaxis]))
        defect, made = np.array(trial.defect), self._none_made
        if step.drive.source is not None:
            made = production(step.drive, len(concentration))
        return Solution(
            State(values), defect, outflow, made, self._no_reactions, noise, charge_noise
        )

    def _outflow(self, step: RowStep, trial: Trial, misplaced: float) -> tuple[Floats, Floats]:
        """With its noise. The flows take their share of the rounding of each species' balance."""
        row, total = self._row, np.add.reduce
        leaving = trial.leak * trial.concentration[:, row.outermost]
        net, stored = leaving - trial.inflow, step.inverse_dt * row.amounts(trial.concentration)
        missing = total(step.gain, 1) - stored - total(net, 1)
        net += leaving * (missing / (total(leaving, 1) + stored + 1e-300))[:, np.newaxis]
        from_field = self._field_error * (leaving + trial.inflow)
        noise = np.minimum(from_field, self._tolerance * np.abs(net) + misplaced)
        noise += self._error * leaving
        return net.dot(row.boundaries), noise.dot(row.boundaries)
