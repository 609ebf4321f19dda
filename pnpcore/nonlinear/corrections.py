"""The corrections to the potential that Newton's and the fixed-point method propose."""

from dataclasses import dataclass

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.discrete.model import Model
from pnpcore.discrete.response import Linearisation
from pnpcore.linear.inverse import BreakdownError
from pnpcore.linear.vectors import apply, largest
from pnpcore.nonlinear.equations import Iterate, StepEquations
from pnpcore.nonlinear.jacobian import Jacobian, Preconditioner
from pnpcore.nonlinear.screening import Screening

_WEAK = 0.1  # coupling below which Poisson's matrix is preconditioner enough
_FIRST_SAFETY_FACTOR = 100.0  # on the preconditioner's estimate, until its error has been measured
_SURELY_BELOW = 0.7  # of the tolerance: an estimate this small needs no linear solve

# The forcing term is the reduction of the residual that is asked of a linear solve.
_TOLERANCE_SHARE = 0.3  # that the linear solve's error may use up
_CURVATURE = 0.1  # Newton's next correction over the square of this one, taken on the low side
_LOOSEST_FORCING = 0.03  # beyond which Newton's iterations grow faster than Krylov's are saved
_TIGHTEST_FORCING = 1e-9  # that products of limited accuracy can reach
_BICGSTAB_FORCING = 1e-4  # the loosest on the paper's path, whose counts are those of exact solves
_ILU_SAFETY_FACTOR = 100.0  # as its incomplete factors understate the error of long waves
_SLOWEST_CONTRACTION = 0.1  # that the next transport solve's accuracy is planned for

_FIXED_POINT_FORCING = 0.1  # of the contraction, so that inexact solves do not slow it


@dataclass(frozen=True)
class Correction:
    change: Floats  # to be subtracted from the potential
    contraction: float  # expected size of the next correction against this one
    coupling: float
    precondition: Preconditioner  # turns a residual into an estimate of the error
    estimate: Floats  # of the error before this correction
    krylov_iterations: int = 0
    converged: bool = True  # false if the linear solve fell short
    repeats: float = 0.0  # the multiple of the last change that this one is, if that is known


class Newton:
    damped, relaxed = True, False

    def __init__(self, model: Model) -> None:
        self._model = model
        self._screening: Screening | None = None
        self._safety_factor = _FIRST_SAFETY_FACTOR  # correction over estimate, as last measured

    def correct(
        self, equations: StepEquations, iterate: Iterate, last: Correction | None
    ) -> Correction:
        model, tolerance = self._model, self._model.settings.tolerance
        state = Linearisation(model.transport, iterate.rates, iterate.concentration)
        jacobian = Jacobian(model, state, iterate.inverse, equations.inverse_dt)
        coupling = jacobian.coupling
        precondition = self.preconditioner(state, equations.inverse_dt, coupling)
        estimate = precondition(iterate.residual)
        size = largest(estimate)
        if not size < float("inf"):
            raise BreakdownError("a concentration overflowed")
        tuned = model.settings.linear == "auto"
        safety_factor = 1.0 if coupling < _WEAK else self._safety_factor
        if size == 0 or (tuned and safety_factor * size < _SURELY_BELOW * tolerance):
            return Correction(estimate, 0.0, coupling, precondition, estimate)

        # No use solving beyond the tolerance, or beyond the error of the linearisation.
        nonlinearity = _CURVATURE * min(coupling, 1) * size
        forcing = max(_TOLERANCE_SHARE * tolerance / size, nonlinearity, _TIGHTEST_FORCING)
        forcing = min(forcing, _LOOSEST_FORCING)
        if not tuned:
            forcing = min(forcing, _BICGSTAB_FORCING) / _ILU_SAFETY_FACTOR
        contraction = min(max(forcing, nonlinearity), _SLOWEST_CONTRACTION)
        if coupling <= forcing and model.poisson.exact:  # the ions' part would change too little
            return Correction(estimate, contraction, coupling, precondition, estimate)
        equations.balance.make_room()
        outcome = jacobian.solve(precondition, estimate, forcing)
        self._safety_factor = max(1.0, largest(outcome.x) / size)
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
        self._model, self.relaxed = model, model.settings.relaxation != 1

    def correct(
        self, equations: StepEquations, iterate: Iterate, last: Correction | None
    ) -> Correction:
        model, relaxation = self._model, self._model.settings.relaxation
        coupling = model.stiffness.coupling(iterate.concentration, equations.inverse_dt)
        contraction = min(abs(1 - relaxation) + coupling, 1)
        needs_guess = self.relaxed and not model.poisson.exact
        left = (1 - relaxation) * last.estimate if last and needs_guess else None
        forcing = _FIXED_POINT_FORCING * contraction
        error = model.poisson.solve(iterate.residual, forcing, guess=left)
        return Correction(
            apply(np.multiply, error, relaxation) if self.relaxed else error,
            forcing,
            coupling,
            model.poisson.approximate,
            error,
            repeats=1 - relaxation if last and coupling < _WEAK else 0.0,
        )
