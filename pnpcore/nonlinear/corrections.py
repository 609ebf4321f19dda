"""The corrections to the potential that Newton's and the fixed-point method propose."""

from dataclasses import dataclass

from pnpcore.arrays import Floats, largest
from pnpcore.discrete.model import Model
from pnpcore.discrete.response import Linearisation
from pnpcore.linear.inverse import BreakdownError
from pnpcore.nonlinear.equations import Iterate, StepEquations
from pnpcore.nonlinear.jacobian import Jacobian, Preconditioner
from pnpcore.nonlinear.screening import Screening

_WEAK = 0.1  # coupling below which Poisson's matrix is preconditioner enough


@dataclass(frozen=True)
class Correction:
    change: Floats
    contraction: float  # expected size of the next correction against this one
    coupling: float
    precondition: Preconditioner  # turns a residual into an estimate of the error
    estimate: Floats  # of the error before this correction
    krylov_iterations: int = 0
    trusted: bool = True  # false if the linear solve fell short


class Newton:
    damped = True

    def __init__(self, model: Model) -> None:
        self._model = model
        self._screening: Screening | None = None
        self._understatement = 100.0  # of the error by the preconditioner, as last measured

    def correct(
        self, equations: StepEquations, iterate: Iterate, last: Correction | None
    ) -> Correction:
        model, tolerance = self._model, self._model.settings.tolerance
        state = Linearisation(model.transport, iterate.rates, iterate.concentration)
        jacobian = Jacobian(model, state, iterate.inverse, equations.inverse_dt)
        coupling = jacobian.coupling
        precondition = self.preconditioner(state, equations.inverse_dt, coupling)
        estimate = precondition(-iterate.residual)
        size = largest(estimate)
        if not size < float("inf"):
            raise BreakdownError("a concentration overflowed")
        tuned = model.settings.linear == "auto"
        safety_factor = 1.0 if coupling < _WEAK else self._understatement
        if size == 0 or (tuned and safety_factor * size < 0.7 * tolerance):
            return Correction(estimate, 0.0, coupling, precondition, estimate)

        # No use solving beyond the tolerance, or beyond the error of the linearisation.
        quadratic = min(coupling, 1) * size
        reduction = min(max(0.3 * tolerance / size, 0.1 * quadratic, 1e-9), 0.03)
        if not tuned:
            reduction = min(reduction, 1e-4) / 100
        outcome = jacobian.solve(precondition, estimate, reduction)
        self._understatement = max(1.0, largest(outcome.x) / size)
        contraction = min(max(reduction, 0.1 * quadratic), 0.1)
        return Correction(
            outcome.x,
            contraction,
            coupling,
            precondition,
            estimate,
            outcome.iterations,
            outcome.converged,
        )

    def preconditioner(
        self, state: Linearisation, inverse_dt: complex, coupling: float
    ) -> Preconditioner:
        if coupling < _WEAK or self._model.settings.linear != "auto":
            return self._model.poisson.approximate
        if self._screening is None or not self._screening.suits(state.concentration, inverse_dt):
            self._screening = None  # frees the old one first
            self._screening = Screening(self._model, state, inverse_dt)
        return self._screening


class FixedPoint:
    """Solves Poisson's equation for the current ions, and moves part of the way there."""

    damped = False

    def __init__(self, model: Model) -> None:
        self._model = model

    def correct(
        self, equations: StepEquations, iterate: Iterate, last: Correction | None
    ) -> Correction:
        model, relaxation = self._model, self._model.settings.relaxation
        coupling = model.stiffness.coupling(iterate.concentration, equations.inverse_dt)
        contraction = min(abs(1 - relaxation) + coupling, 1)
        left = None if last is None or relaxation == 1 else (1 - relaxation) * last.estimate
        change = model.poisson.solve(-iterate.residual, 0.1 * contraction, guess=left)
        return Correction(
            relaxation * change, 0.1 * contraction, coupling, model.poisson.approximate, change
        )
