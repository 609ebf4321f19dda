"""An inverse by a preconditioned Krylov method, with restarts from the true residual."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pnpcore.arrays import Floats, Numbers, largest
from pnpcore.linear.inverse import BreakdownError
from pnpcore.linear.krylov import Krylov
from pnpcore.linear.network import Network

Preconditioner = Callable[[Numbers], Numbers]
Scale = Floats | float

_ROUND_OFF = 4e-16
_NOISE = 1e-11  # an error below this that no longer falls is round-off
_ATTAINED = 1e-13  # where that usually happens
_DEEPEST_REDUCTION = 1e-8  # that a Krylov recurrence is trusted with
_NEAR = 0.3  # relative error of a guess
_RESTARTS = 12
_NEGLIGIBLE = 1e-6  # of the typical value: smaller ones are solved to absolute accuracy


@dataclass(frozen=True)
class Method:
    krylov: Krylov
    limit: int  # of iterations between restarts
    margin: float  # how far the preconditioned residual may understate the error
    residual: Callable[[Network, int, Numbers, Numbers], Numbers]  # of matrix, x and rhs


class Iterative:
    def __init__(
        self, network: Network, preconditioners: list[Preconditioner], method: Method
    ) -> None:
        self.preconditioners = preconditioners
        self._network, self._method = network, method

    def approximate(self, rhs: Numbers) -> Numbers:
        return _stack([apply(row) for apply, row in zip(self.preconditioners, rhs, strict=True)])

    def solve(
        self,
        rhs: Numbers,
        accuracy: float,
        like: Floats | None = None,
        guess: Numbers | None = None,
    ) -> Numbers:
        rows = []
        for k in range(len(rhs)):
            scale = 1.0 if like is None else error_scale(like[k])
            rows.append(
                self._solve(k, rhs[k], accuracy, scale, None if guess is None else guess[k])
            )
        return _stack(rows)

    def refine(self, rhs: Floats, guess: Floats, accuracy: float) -> Floats:
        x = _stack([self._refine(k, rhs[k], guess[k], accuracy) for k in range(len(rhs))])
        if x.min() <= 0 and rhs.min() >= 0:
            return self._network.nonnegative_sweep(rhs, x)
        return x

    def error_bound(self, x: Floats, accuracy: float) -> Floats:
        return max(accuracy, _ATTAINED) * _stack([error_scale(row) for row in x])

    def _solve(
        self, index: int, rhs: Numbers, accuracy: float, scale: Scale, guess: Numbers | None
    ) -> Numbers:
        if guess is None:
            x, error = np.zeros_like(rhs), self.preconditioners[index](rhs) / scale
            first = size = largest(error)
        else:
            x, error = guess.copy(), self._error(index, guess, rhs, scale)
            first, size = largest(x / scale + error), largest(error)
        goal = first * max(accuracy / self._method.margin, _ROUND_OFF)
        for _ in range(_RESTARTS):
            change, reached = self._correct(index, error, size, goal, scale)
            x += change * scale
            if reached:
                return x
            error = self._error(index, x, rhs, scale)
            previous, size = size, largest(error)
            if previous / 2 < size < _NOISE * first:
                return x
        raise BreakdownError("a linear solve stalled")

    def _refine(self, index: int, rhs: Floats, x: Floats, accuracy: float) -> Floats:
        if not rhs.any():
            return np.zeros_like(rhs)
        goal, previous = max(accuracy / self._method.margin, _ROUND_OFF), np.inf
        if not x.any():
            x = self.preconditioners[index](rhs)
        for _ in range(_RESTARTS):
            scale = error_scale(x)
            error = self._error(index, x, rhs, scale)
            size = largest(error)
            if previous / 2 < size < _NOISE:
                return x
            far = size > _NEAR  # the scale will be out of date, so accuracy would be wasted
            aim = max(goal, 1e-3 * size) if far else goal
            change, reached = self._correct(index, error, size, aim, scale)
            change *= scale
            change += x
            x, previous = change, size
            if reached and not far:
                return x
        raise BreakdownError("a linear solve stalled")

    def _error(self, index: int, x: Numbers, rhs: Numbers, scale: Scale) -> Numbers:
        error = self.preconditioners[index](self._method.residual(self._network, index, x, rhs))
        error /= scale
        return error

    def _correct(
        self, index: int, error: Numbers, size: float, goal: float, scale: Scale
    ) -> tuple[Numbers, bool]:
        """The scaled change that removes `error`, and whether it is known to meet the goal."""
        if not np.isfinite(size):
            raise BreakdownError("a concentration overflowed")
        if size <= goal:
            return error, True
        zero = np.zeros(len(error), error.dtype)

        def multiply(vector: Numbers, _: float) -> Numbers:
            product = self._error(index, vector * scale, zero, scale)
            return np.negative(product, out=product)

        reduction = max(goal / size, _DEEPEST_REDUCTION)
        outcome = self._method.krylov(multiply, error, reduction, self._method.limit)
        return outcome.x, outcome.converged and reduction > _DEEPEST_REDUCTION


def error_scale(values: Floats) -> Floats:
    """What the error of each value is measured against."""
    scale = np.abs(values)
    scale += _NEGLIGIBLE * scale.mean() or 1.0
    return scale


def _stack(rows: list[Numbers]) -> Numbers:
    return rows[0][np.newaxis] if len(rows) == 1 else np.stack(rows)
