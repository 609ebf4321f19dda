"""Newton's method with direct solves. A step that needs a safeguard goes to `NonlinearSolver`."""

import numpy as np

from pnpcore.arrays import Floats, largest
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.line.row import Row, is_a_row
from pnpcore.discrete.line.step import RowStep, Trial
from pnpcore.discrete.line.tangent import Tangent
from pnpcore.discrete.model import Model
from pnpcore.discrete.state import Instant
from pnpcore.linear.inverse import BreakdownError
from pnpcore.linear.small import highest
from pnpcore.linear.tridiagonal import SymmetricTridiagonal
from pnpcore.nonlinear.equations import MOST_AMPLIFICATION, StepEquations
from pnpcore.nonlinear.line.audit import LineAudit
from pnpcore.nonlinear.solution import Audit, Solution
from pnpcore.nonlinear.work import Work

_MOST_ITERATIONS = 8
_LINEAR = 0.3  # kT: a correction below this needs no damping
_SLOWEST = 0.3  # of the last correction: Newton's method does far better unless noise stops it
_CHORD = 1e-3  # kT/e: how far the potential may move before the matrix is formed anew
_WEAK = 0.1  # coupling below which Poisson's matrix alone gives the size of a correction
_SHARE, _UNNOTICED = 0.3, 0.01  # of the tolerance: an error that is allowed, and one that is nil
# Steps in Debye times, and in diffusion times of a cell, that leave the banded solve four digits.
_MOST_COUPLING, _MOST_CELL_TIMES = 1e10, 1e12


def suits(model: Model) -> bool:
    settings = model.settings
    usual = settings.method == "newton" and settings.linear == "auto"
    return usual and settings.max_iterations >= _MOST_ITERATIONS and is_a_row(model)


class LineNewton:
    def __init__(self, model: Model, audit: Audit) -> None:
        self._model, self._whole_audit, self.row = model, audit, Row(model)
        self._audit = LineAudit(model, self.row)
        stiffness, valence = model.stiffness, self.row.valence
        self._poisson = SymmetricTridiagonal(model.poisson.matrix)
        self._tolerance = model.settings.tolerance
        self._longest_move = _LINEAR / (largest(valence) or 1)
        self._slowest_step = highest(stiffness.diffusivity) / stiffness.finest**2 / _MOST_CELL_TIMES
        unit = np.ones((len(valence), 1))
        self._debye_rate, self._strength = (
            stiffness.coupling(unit, 1),
            stiffness.ionic_strength(unit),
        )

    @np.errstate(all="ignore")  # a wild iterate is caught by its correction
    def solve(
        self, drive: Drive, inverse_dt: float, before: Instant, guess: Floats, work: Work
    ) -> Solution | None:
        """None unless the step is an ordinary one. `guess` is a potential."""
        stiffness, concentration = self._model.stiffness, before.state.concentration
        peak = highest(concentration)  # whose bounds are often enough, and cheaper
        coupling = peak * self._debye_rate / inverse_dt
        if coupling > _WEAK:
            coupling = stiffness.coupling(concentration, inverse_dt)
        if not (coupling < _MOST_COUPLING and inverse_dt > self._slowest_step):
            return None
        if self._audit.may_need_refining(inverse_dt) and (
            largest(guess - before.state.potential) < self._tolerance
        ):
            return None  # at rest there is nothing to solve, and only the flows to refine
        wide = self._is_wide(peak * self._strength, inverse_dt) and self._is_wide(
            stiffness.ionic_strength(concentration), inverse_dt
        )
        step = RowStep(self.row, drive, inverse_dt, before, wide)
        if (found := self._iterate(step, guess, coupling, work)) is None:
            return None
        trial, potential, noticed = found
        if not self._audit.can_resolve(step, trial):
            return self._refined(drive, inverse_dt, before, potential, trial.concentration)
        return self._audit(step, step.evaluate(potential) if noticed else trial, potential)

    def _is_wide(self, strength: float, inverse_dt: float) -> bool:
        stiffness = self._model.stiffness
        worst = stiffness.amplification(strength, inverse_dt)
        if self._model.transport.holds_charge:
            worst = max(worst, stiffness.debye_lengths(strength))
        return worst > MOST_AMPLIFICATION

    def _iterate(
        self, step: RowStep, potential: Floats, coupling: float, work: Work
    ) -> tuple[Trial, Floats, bool] | None:
        """The last trial, its corrected potential, and whether the ions would notice the two."""
        tolerance, tangent, moved, limit = self._tolerance, None, 0.0, self._longest_move
        poisson = self._model.poisson
        for iteration in range(_MOST_ITERATIONS):
            trial, size = step.evaluate(potential), np.inf
            residual = poisson.neutralised(trial.residual)
            if coupling < _WEAK:
                size = largest(error := poisson.gauged(self._poisson(residual)))
            # One more iteration without Newton's matrix costs less than forming it.
            left = coupling * size * (coupling if tangent is None else 1)
            if not left < _SHARE * tolerance:
                if tangent is None or moved > _CHORD:
                    tangent, moved = Tangent(step, trial), 0.0
                size = largest(error := poisson.gauged(tangent.error(residual)))
            if not size < limit:
                return None
            work.nonlinear_solves += not iteration
            work.iterations += 1
            potential = potential - error
            if size < tolerance:
                return trial, potential, min(coupling, 1) * size >= _UNNOTICED * tolerance
            moved, limit = moved + size, max(_SLOWEST * size, tolerance)
        return None

    def _refined(
        self, drive: Drive, inverse_dt: float, before: Instant, potential: Floats, guess: Floats
    ) -> Solution | None:
        """With the net flows through the walls refined."""
        concentration = before.state.concentration
        equations = StepEquations(self._model, drive, inverse_dt, concentration, before)
        try:
            return self._whole_audit(
                equations, equations.evaluate(potential, guess, self._tolerance)
            )
        except BreakdownError:
            return None
