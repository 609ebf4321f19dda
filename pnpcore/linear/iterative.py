"""An inverse by a preconditioned Krylov method, with restarts from the true residual."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from typing import Self

import numpy as np

from pnpcore.arrays import Floats, Numbers
from pnpcore.linear import threads, vectors
from pnpcore.linear.inverse import BreakdownError
from pnpcore.linear.krylov import Krylov, Outcome
from pnpcore.linear.network import Network
from pnpcore.linear.vectors import largest

Preconditioner = Callable[[Numbers], Numbers]
Scale = Floats | float

ROUND_OFF = 4e-16
NOISE = 1e-11  # an error below this that no longer falls is round-off
_ATTAINED = 1e-13  # where that usually happens
DEEPEST_REDUCTION = 1e-8  # that a Krylov recurrence is trusted with
NEAR = 0.3  # relative error of a guess
RESTARTS = 12
NEGLIGIBLE = 1e-6  # of the typical value: smaller ones are solved to absolute accuracy


@dataclass(frozen=True)
class Method:
    krylov: Krylov
    limit: int  # of iterations between restarts
    margin: float  # how far the preconditioned residual may understate the error


class Iterative:
    exact = False  # whether `approximate` is as good as `solve`

    def __init__(
        self, network: Network, preconditioners: list[Preconditioner], method: Method
    ) -> None:
        self.preconditioners = preconditioners
        self._network, self._method = network, method

    def lender(self) -> Self:
        """Has the preconditioners alone, and so does not keep the matrices in memory."""
        lender = copy(self)
        del lender._network
        return lender

    def approximate(self, rhs: Numbers) -> Numbers:
        return self._rows(lambda k: self.preconditioners[k](rhs[k]))

    def solve(
        self,
        rhs: Numbers,
        accuracy: float,
        like: Floats | None = None,
        guess: Numbers | None = None,
    ) -> Numbers:
        def row(k: int) -> Numbers:
            scale, start = (None if rows is None else rows[k] for rows in (like, guess))
            return self._solve(k, rhs[k], accuracy, scale, start)

        return self._rows(row)

    def refine(self, rhs: Floats, guess: Floats, accuracy: float) -> Floats:
        x = self._refined(rhs, guess, accuracy)
        if vectors.extreme(np.minimum, x).min() <= 0 and rhs.min() >= 0:
            return self._network.nonnegative_sweep(rhs, x)
        return x

    def error_bound(self, x: Floats, accuracy: float) -> Floats:
        return self._rows(lambda k: error_scale(x[k], max(accuracy, _ATTAINED)))

    def _refined(self, rhs: Floats, guess: Floats, accuracy: float) -> Floats:
        return self._rows(lambda k: self._refine(k, rhs[k], guess[k], accuracy))

    def _rows(self, row: Callable[[int], Numbers]) -> Numbers:
        """Threads take a matrix each."""
        network = self._network
        if len(network) == 1:
            return row(0)[np.newaxis]
        rows = np.empty(network.excess.shape, network.excess.dtype)
        threads.each(lambda k: vectors.assign(rows[k], row(k)), range(len(rows)), rows.size)
        return rows

    def _solve(
        self, index: int, rhs: Numbers, accuracy: float, like: Floats | None, guess: Numbers | None
    ) -> Numbers:
        scale = 1.0 if like is None else error_scale(like)
        if guess is None:
            x, error = np.zeros(len(rhs), rhs.dtype), self.preconditioners[index](rhs) / scale
            first = size = largest(error)
        else:
            x, error = guess.copy(), self._error(index, guess, rhs, scale)
            first, size = largest(x / scale + error), largest(error)
        goal = first * max(accuracy / self._method.margin, ROUND_OFF)
        for _ in range(RESTARTS):
            change, reached = self._correct(index, error, size, goal, scale)
            x += change * scale
            if reached:
                return x
            error = self._error(index, x, rhs, scale)
            previous, size = size, largest(error)
            if previous / 2 < size < NOISE * first:
                return x
        raise BreakdownError("a linear solve stalled")

    def _refine(self, index: int, rhs: Floats, x: Floats, accuracy: float) -> Floats:
        if not rhs.any():
            return np.zeros_like(rhs)
        goal, previous = max(accuracy / self._method.margin, ROUND_OFF), np.inf
        if not x.any():
            x = self.preconditioners[index](rhs)
        for _ in range(RESTARTS):
            scale = error_scale(x)
            error = self._error(index, x, rhs, scale)
            size = largest(error)
            if previous / 2 < size < NOISE:
                return x
            far = size > NEAR  # the scale will be out of date, so accuracy would be wasted
            aim = max(goal, 1e-3 * size) if far else goal
            change, reached = self._correct(index, error, size, aim, scale)
            change *= scale
            change += x
            x, previous = change, size
            if reached and not far:
                return x
        raise BreakdownError("a linear solve stalled")

    def _error(self, index: int, x: Numbers, rhs: Numbers, scale: Scale) -> Numbers:
        error = self.preconditioners[index](self._network.residual(index, x, rhs))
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
        reduction = max(goal / size, DEEPEST_REDUCTION)
        outcome = self._krylov(index, error, reduction, scale)
        return outcome.x, outcome.converged and reduction > DEEPEST_REDUCTION

    def _krylov(self, index: int, error: Numbers, reduction: float, scale: Scale) -> Outcome:
        network, precondition = self._network, self.preconditioners[index]
        zero = network.lattice.zeros.astype(error.dtype, copy=False)

        def multiply(vector: Numbers, _: float) -> Numbers:
            product = precondition(network.residual(index, vector * scale, zero, factor=-1.0))
            product /= scale
            return product

        return self._method.krylov(multiply, error, reduction, self._method.limit)


def error_scale(values: Floats, factor: float = 1.0) -> Floats:
    """What the error of each value is measured against, times a `factor`."""
    scale = np.empty(len(values))
    threads.in_pieces(lambda part: np.abs(values[part], scale[part]), len(values))
    vectors.apply(np.add, scale, NEGLIGIBLE * vectors.total(scale) / len(scale) or 1.0, scale)
    return scale if factor == 1 else vectors.apply(np.multiply, scale, factor, scale)
