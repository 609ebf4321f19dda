"""The loop that drives the corrections of all unknowns to zero."""

from dataclasses import dataclass

import numpy as np

from pnpcore.arrays import EPSILON, Floats, largest
from pnpcore.discrete.coupled.border import Borders
from pnpcore.discrete.coupled.linearised import Change, Linearised
from pnpcore.discrete.coupled.system import Evaluation, System
from pnpcore.discrete.coupled.terms import Point, Stage
from pnpcore.discrete.state import CoupledState
from pnpcore.linear.blocks.solvers import BlockMultigrid
from pnpcore.linear.inverse import BreakdownError
from pnpcore.linear.small import lowest
from pnpcore.nonlinear.coupled.damping import Damping, advanced
from pnpcore.nonlinear.iteration import NotConvergedError
from pnpcore.nonlinear.work import Work

_CHORD = 1e-3  # the matrix is kept while the iterate has moved less than this
_LAG = 0.1  # relative change of the matrix, that costs a preconditioner next to nothing
SAFETY = 3.0  # on the predicted size of the next correction
_WORST_ELIMINATION = 1e-6  # relative error of a direct solve, which the pins keep it below
_LOOSEST_FORCING = 0.01
_UNNOTICED = 0.01  # of the tolerance: an estimate this small needs no Krylov iteration
_STALLED, _NOISE = 0.5, 1e-6  # a correction below the second that no longer falls by the first
_PATIENCE = 20  # iterations without a smaller correction than all before
_FOR_A_DOUBTFUL_STEP = 6  # iterations, where BDF2 starts from negative concentrations
_FOR_TRACES = 8  # more iterations, for concentrations far below the mean in a steady state
_FAINTEST = 1e-100  # of the scale
RUNAWAY = 400.0  # kT/e: no reaction carries a current at a larger overpotential than at this one


@dataclass(slots=True)
class Outcome:
    """The last evaluation, the correction to it, and the state that this has led to."""

    at: Evaluation
    linear: Linearised
    correction: Change
    state: CoupledState
    change: Floats  # (species, node): since the step's `before`
    accuracy: float


class CoupledNewton:
    def __init__(self, system: System) -> None:
        self._system, self.borders = system, Borders(system)
        self._settings = system.model.settings
        self._lagged: tuple[Point, BlockMultigrid] | None = None

    def solve(
        self,
        stage: Stage,
        guess: CoupledState,
        work: Work,
        ohmic: bool = True,
        tolerance: float | None = None,
    ) -> Outcome:
        """The effort is added to `work` whether or not it pays."""
        history: list[float] = []
        work.nonlinear_solves += 1
        damping = Damping(self._system, ohmic) if self._settings.safeguards else None
        try:
            with np.errstate(all="ignore"):  # a wild iterate is caught by its correction
                tolerance = tolerance or self._settings.tolerance
                return self._iterate(stage, guess, damping, tolerance, work, history)
        except BreakdownError as error:
            raise NotConvergedError(error, history) from None

    def _iterate(
        self,
        stage: Stage,
        state: CoupledState,
        damping: Damping | None,
        tolerance: float,
        work: Work,
        history: list[float],
    ) -> Outcome:
        system, species = self._system, self._system.nodes.species
        change, scale = state.nodes[species] - stage.before.nodes[species], system.scale(state)
        limit, extra = self._settings.max_iterations, _FOR_TRACES * stage.steady
        if lowest(stage.before.concentration) < 0:
            limit = min(limit, _FOR_A_DOUBTFUL_STEP)
        rounding = EPSILON * (1 + system.fastest_rate / abs(stage.inverse_dt))
        linear, moved = None, 0.0  # since the matrix was formed

        def forcing(size: float) -> float:
            if size < _UNNOTICED * tolerance:
                return 1.0
            useful = 0.0 if system.is_linear else 0.1 * max(size, moved)
            return min(max(tolerance / (2 * SAFETY * size), useful), _LOOSEST_FORCING)

        while len(history) < limit:
            point = system.point(stage, state, change, scale)
            if linear is None or moved > _CHORD:
                linear = at = None  # frees the old ones first
                at, moved = system.evaluate(point, derive=True), 0.0
                linear = self._linearised(at)
            else:
                at = system.evaluate(point, derive=False)
            correction = linear.correction(at, forcing)
            work.iterations += 1
            work.krylov_iterations += linear.inverse.take_iterations()
            state, change, altered = self._updated(point, correction, damping)
            scale = system.scale(state)
            size = largest(correction.nodes.T / np.maximum(scale, point.scale))
            size = max(size, largest(correction.shift)) if len(correction.shift) else size
            history.append(size)
            self._check_progress(point, history)

            # An error of the matrix shows in the next correction, times this one.
            stale = 0.0 if system.is_linear else moved + size
            error = min(rounding, _WORST_ELIMINATION) + correction.error + stale
            left = size if altered > tolerance else min(SAFETY * error, 1) * size
            stalled = len(history) > 1 and _STALLED * history[-2] < size < _NOISE
            if stalled and moved:
                linear = None
            elif left < tolerance or stalled:
                if extra and linear.inverse.direct and self._traces_move(point, state, scale):
                    extra, linear = extra - 1, None
                    continue
                work.round_off_stops += left >= tolerance
                return Outcome(at, linear, correction, state, change, max(left, tolerance))
            moved += 0.0 if system.is_linear else size
        raise BreakdownError(f"it had not converged after {len(history)} iterations")

    def _linearised(self, at: Evaluation) -> Linearised:
        """A multigrid hierarchy is kept while the state and the step stay much the same."""
        border = self.borders.at(at)
        if self._lagged and not len(border.totals) and self._is_near(self._lagged[0], at.point):
            return Linearised(self._system, at, border, self._lagged[1])
        self._lagged = None  # frees the old one first
        linear = Linearised(self._system, at, border)
        if not linear.inverse.direct and linear.inverse.multigrid and not len(border.totals):
            self._lagged = at.point, linear.inverse.multigrid
        return linear

    def _is_near(self, then: Point, now: Point) -> bool:
        old, new = then.stage, now.stage
        if (
            abs(new.inverse_dt / old.inverse_dt - 1) > _LAG
            or new.drive.face_flow is not old.drive.face_flow
        ):
            return False
        if np.abs(now.electrode - then.electrode).max(initial=0) > _LAG:
            return False
        return largest((now.state.nodes - then.state.nodes) / then.scale) < _LAG

    def _traces_move(self, point: Point, state: CoupledState, scale: Floats) -> bool:
        species = self._system.nodes.species
        old, new = point.state.nodes[species], state.nodes[species]
        return largest((new - old) / (new + _FAINTEST * scale[species])) > _NOISE

    def _updated(
        self, point: Point, correction: Change, damping: Damping | None
    ) -> tuple[CoupledState, Floats, float]:
        """The next iterate, its change over the step, and how far it is from Newton's own."""
        step, shift, damped = correction.nodes, correction.shift, False
        if damping is not None:
            step, shift, damped = damping(point, correction)
        old = point.state.values, point.stage.before.values, point.change, point.scale
        values, change, altered = advanced(*old, step, shift, damped)
        return point.state.like(values), change, altered

    def _check_progress(self, point: Point, history: list[float]) -> None:
        if not history[-1] < np.inf:
            raise BreakdownError("the iteration diverged")
        since_the_least = len(history) - history.index(min(history))
        if since_the_least > _PATIENCE and history[-1] > history[-_PATIENCE]:
            raise BreakdownError("the corrections did not shrink")
        for rate in self._system.reactions.all if len(point.state.shift) else ():
            if rate.reaction.electrons and largest(rate.overpotential(point)) > RUNAWAY:
                raise BreakdownError("an electrode's potential ran away")
