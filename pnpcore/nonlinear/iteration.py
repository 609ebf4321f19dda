"""The loop that drives the corrections to zero."""

from dataclasses import replace

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.discrete.model import Model
from pnpcore.discrete.state import State
from pnpcore.linear.direct import Direct
from pnpcore.linear.inverse import AMPLE, BreakdownError
from pnpcore.linear.vectors import add_multiples, apply, extreme, largest
from pnpcore.nonlinear.corrections import Correction, FixedPoint, Newton
from pnpcore.nonlinear.equations import Iterate, StepEquations
from pnpcore.nonlinear.guesses import flat_potential
from pnpcore.nonlinear.solution import Audit, NegativeError, Solution
from pnpcore.nonlinear.work import Work

_LINEAR = 0.3  # kT: a correction below this needs no damping
_MOST_PILE_UP = 5.0  # of the largest concentration, that a first guess may cause
_DIVERGED = 1e3  # times the first correction
_ROUGH = 1e-4  # kT/e: accuracy enough while the corrections are large
_SHORTEST = 1e-3  # fraction of a correction
_TRUSTED = 4.0  # times the estimated error: the longest first move
_ARMIJO = 1e-3  # of the fall in the error that a correction promises, which it must deliver
_STALLED = 0.7  # of the last correction: Newton's method does far better unless noise stops it
_SHARE = 0.3  # of the next correction, that the error of the linear solves may make up
_FORESIGHT = 1e-4  # of the last first correction squared: accuracy enough for the next
_UNNOTICED = 0.01  # of the tolerance


class NotConvergedError(ArithmeticError):
    def __init__(self, reason: BreakdownError, history: list[float]) -> None:
        self.reason = reason
        shown = [f"{size:.1e}" for size in history]
        shown = shown if len(shown) <= 12 else [*shown[:4], "...", *shown[-7:]]
        super().__init__(
            f"{reason}. Residual history (largest correction, kT/e): {' '.join(shown) or 'none'}."
        )


class NonlinearSolver:
    def __init__(self, model: Model) -> None:
        self._model, self._settings = model, model.settings
        self._method = Newton(model) if model.settings.method == "newton" else FixedPoint(model)
        self.audit = Audit(model)
        self._damped = self._method.damped and model.settings.safeguards
        self._last_miss = 0.0  # the first correction of the last solve
        self._strongest = float(np.abs(model.problem.species.valence).max())
        problem = model.problem
        self._given = max(  # the concentrations that reservoirs and fixed charges call for
            float(problem.species.wall_concentration.max(initial=0)),
            largest(problem.fixed_charge.at(0.0) / problem.volume),
        )

    def solve(self, equations: StepEquations, guesses: list[State], work: Work) -> Solution:
        """Iterate from each guess in turn, then from a flat potential.

        Each is taken off the list as it is tried, so that its memory is freed during the solve.
        """
        if not self._settings.safeguards:
            return self._attempt(equations, guesses, work, pile_up=np.inf)
        last = guesses[-1].concentration
        while guesses:
            try:
                return self._attempt(equations, guesses, work, _MOST_PILE_UP)
            except NotConvergedError as error:
                if isinstance(error.reason, NegativeError) and equations.balance.before.min() < 0:
                    raise  # BDF2 has overshot, and would from any guess
        flat = State.of(last, flat_potential(self._model, equations.drive))
        return self._attempt(equations, [flat], work, pile_up=np.inf)

    def _attempt(
        self, equations: StepEquations, guesses: list[State], work: Work, pile_up: float
    ) -> Solution:
        """The effort is added to `work` whether or not it pays."""
        history: list[float] = []
        try:
            with np.errstate(all="ignore"):  # a wild iterate is caught by its residual
                return self.audit(
                    equations, self._iterate(equations, guesses, pile_up, work, history)
                )
        except BreakdownError as error:
            raise NotConvergedError(error, history) from None

    def _iterate(
        self,
        equations: StepEquations,
        guesses: list[State],
        pile_up: float,
        work: Work,
        history: list[float],
    ) -> Iterate:
        tolerance = self._settings.tolerance
        iterate = self._first(equations, guesses.pop(0), pile_up)
        work.nonlinear_solves += 1
        correction = earlier = None
        while len(history) < self._settings.max_iterations:
            correction = self._method.correct(equations, iterate, correction)
            size = largest(correction.change)
            history.append(size)
            self._last_miss = history[0] if self._damped and history[0] < np.inf else 0.0
            work.iterations += 1
            work.krylov_iterations += correction.krylov_iterations
            if not size < _DIVERGED * max(history[0], 1):
                raise BreakdownError("the iteration diverged")
            if size < tolerance and correction.converged and self._is_telling(iterate):
                return self._finish(equations, iterate, correction, size)
            stalled = len(history) > 1 and size > _STALLED * history[-2]
            if stalled and size < _LINEAR and equations.is_round_off(iterate):
                work.round_off_stops += 1
                return replace(iterate, accuracy=max(size, iterate.accuracy))

            if self._damped and size * self._strongest > _LINEAR:
                iterate = self._backtrack(equations, iterate, correction)
            else:
                accuracy = max(tolerance, min(_SHARE * correction.contraction * size, _ROUGH))
                potential = apply(np.subtract, iterate.potential, correction.change)
                concentration = _onward(earlier, iterate.concentration, correction.repeats)
                earlier = iterate.concentration if self._method.relaxed else None
                del iterate  # its matrices make room for the next
                iterate = equations.evaluate(potential, concentration, accuracy)
        raise BreakdownError(f"it had not converged after {len(history)} iterations")

    def _first(self, equations: StepEquations, guess: State, pile_up: float) -> Iterate:
        accuracy = max(self._settings.tolerance, min(_FORESIGHT * self._last_miss**2, _ROUGH))
        iterate = equations.evaluate(guess.potential, guess.concentration, accuracy)
        if pile_up < np.inf and self._piles_up(iterate, guess, pile_up):
            raise BreakdownError("the first guess was far off")
        return iterate

    def _is_telling(self, iterate: Iterate) -> bool:
        """A rough solve may have kept its guess, which would look like convergence."""
        accurate = iterate.accuracy * AMPLE <= self._settings.tolerance
        return accurate or isinstance(iterate.inverse, Direct)

    def _piles_up(self, iterate: Iterate, guess: State, most: float) -> bool:
        peak, in_first_cell = _peak(iterate.concentration), guess.concentration[:, 0].max()
        modest = peak <= most * max(self._given, in_first_cell)  # which mostly spares a pass
        return not modest and peak > most * _peak(guess.concentration)

    def _backtrack(
        self, equations: StepEquations, start: Iterate, correction: Correction
    ) -> Iterate:
        """Shorten the correction until the estimated error falls.

        Where a field has swept the ions away the residual hardly depends on it, so a move far
        beyond the estimate could land there and be accepted.
        """
        before, size = np.linalg.norm(correction.estimate), largest(correction.change)
        fraction = min(1.0, _TRUSTED * largest(correction.estimate) / size)
        shortest = fraction * min(_SHORTEST, 1 / size)
        while fraction >= shortest:
            potential = start.potential - fraction * correction.change
            try:
                trial = equations.evaluate(potential, start.concentration, _ROUGH)
                after = float(np.linalg.norm(correction.precondition(trial.residual)))
            except BreakdownError:
                after = np.inf
            if after <= (1 - _ARMIJO * fraction) * before:
                return trial
            fraction /= 2
        raise BreakdownError("no part of Newton's correction reduced the residual")

    def _finish(
        self, equations: StepEquations, iterate: Iterate, correction: Correction, size: float
    ) -> Iterate:
        potential = apply(np.subtract, iterate.potential, correction.change)
        tolerance = self._settings.tolerance
        rough = iterate.accuracy > tolerance
        if not rough and min(correction.coupling, 1) * size < _UNNOTICED * tolerance:
            iterate = replace(iterate, potential=potential)  # the ions would not notice
        elif rough or isinstance(iterate.inverse, Direct):  # a direct solve is cheap
            iterate = equations.evaluate(potential, iterate.concentration, tolerance)
        return iterate


def _onward(earlier: Floats | None, latest: Floats, repeats: float) -> Floats:
    """A guess at the next concentrations, which repeat their change as the potential does."""
    if earlier is None or not repeats:
        return latest
    terms = [(repeats, latest.ravel()), (-repeats, spent := earlier.ravel())]
    return add_multiples(latest.ravel(), terms, out=spent).reshape(latest.shape)


def _peak(concentration: Floats) -> float:
    return float(extreme(np.maximum, concentration).max())
