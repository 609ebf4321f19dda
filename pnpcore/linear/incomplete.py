"""The paper's inverse: BiCGSTAB, preconditioned by an incomplete LU factorisation.

It runs inside every product with Newton's matrix, thousands of times in a hard step. So the factors
are taken out of SuperLU, and `krylov.bicgstab` and its restarts are compiled around them.
"""

from typing import Any

import numpy as np
from numpy import uintp
from scipy.sparse import linalg

from pnpcore.arrays import Floats, Numbers
from pnpcore.linear.inverse import BreakdownError
from pnpcore.linear.iterative import (
    DEEPEST_REDUCTION,
    NEGLIGIBLE,
    NOISE,
    RESTARTS,
    ROUND_OFF,
    Iterative,
    Method,
    Scale,
)
from pnpcore.linear.jit import kernel
from pnpcore.linear.krylov import BREAKDOWN, Outcome, bicgstab
from pnpcore.linear.network import Network
from pnpcore.linear.sparse import to_sparse
from pnpcore.linear.stencil import residual_between

METHOD = Method(bicgstab, limit=200, margin=100)


class IncompleteLu:
    def __init__(self, network: Network, index: int) -> None:
        diagonal = network.diagonal()[index]
        shift = np.where(diagonal == 0, 1.0, 0 * diagonal)  # solids have empty rows
        if not network.excess[index].any():  # singular, unless one cell is tied down
            shift[diagonal.argmax()] = diagonal.max()
        try:
            # An M-matrix needs no pivoting, and SciPy's default ordering makes a far weaker factor.
            shifted = to_sparse(network, index, diagonal + shift)
            lu = linalg.spilu(shifted, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0)
        except RuntimeError as error:
            raise BreakdownError("an incomplete LU factorisation was singular") from error
        lower, upper = ((part.indptr, part.indices, part.data) for part in (lu.L, lu.U))
        self.factors = lu.perm_r.copy(), lu.perm_c.copy(), lower, upper, 1 / lu.U.diagonal()

    def __call__(self, rhs: Numbers) -> Numbers:
        return _substitute(self.factors, rhs.astype(self.factors[-1].dtype))


class BicgstabInverse(Iterative):
    def __init__(self, network: Network) -> None:
        self._lu = [IncompleteLu(network, k) for k in range(len(network))]
        super().__init__(network, list(self._lu), METHOD)
        self._matrices = [
            (network.forward[k], network.backward[k], network.excess[k], network.lattice.strides)
            for k in range(len(network))
        ]

    def _solve(
        self, index: int, rhs: Numbers, accuracy: float, like: Floats | None, guess: Numbers | None
    ) -> Numbers:
        if like is None or guess is not None:
            return super()._solve(index, rhs, accuracy, like, guess)
        reduction = max(accuracy / METHOD.margin, ROUND_OFF)
        x, size = _restarted(
            self._matrices[index], self._lu[index].factors, rhs, reduction, like, METHOD.limit
        )
        if size:
            stalled = np.isfinite(size)
            raise BreakdownError(
                "a linear solve stalled" if stalled else "a concentration overflowed"
            )
        return x

    def _krylov(self, index: int, error: Numbers, reduction: float, scale: Scale) -> Outcome:
        weights = scale if isinstance(scale, np.ndarray) else np.full(len(error), scale)
        operator = self._matrices[index], self._lu[index].factors, weights
        return Outcome(*_bicgstab(operator, error, reduction, METHOD.limit))


@kernel()
def _substitute(factors: Any, rhs: Numbers) -> Numbers:
    """In place. The factors are by columns, with their diagonals."""
    row_order, column_order, lower, upper, inverse_pivot = factors
    x = np.empty_like(rhs)
    for i in range(len(x)):
        x[uintp(row_order[i])] = rhs[i]
    starts, rows, values = lower
    for j in range(len(x)):
        known = x[j]
        for entry in range(uintp(starts[j]), uintp(starts[j + 1])):
            x[uintp(rows[entry])] -= values[entry] * known
        x[j] = known
    starts, rows, values = upper
    for j in range(len(x) - 1, -1, -1):
        known = x[j] * inverse_pivot[j]
        for entry in range(uintp(starts[j]), uintp(starts[j + 1])):
            x[uintp(rows[entry])] -= values[entry] * known
        x[j] = known
    for i in range(len(x)):
        rhs[i] = x[uintp(column_order[i])]
    return rhs


@kernel()
def _error(operator: Any, x: Numbers, rhs: Numbers, factor: float) -> Numbers:
    """The preconditioned residual in units of the scale, times a factor."""
    (forward, backward, excess, strides), factors = operator[:2]
    scale, out = operator[2], np.empty_like(x)
    residual_between(forward, backward, excess, strides, x, rhs, out, factor, 0, len(x))
    _substitute(factors, out)
    for i in range(len(x)):
        out[i] /= scale[i]
    return out


@kernel(regroup=True)
def _dot(a: Numbers, b: Numbers) -> Any:
    total = 0 * a[0]
    for i in range(len(a)):
        total += np.conj(a[i]) * b[i]
    return total


@kernel()
def _bicgstab(
    operator: Any, rhs: Numbers, reduction: float, limit: int
) -> tuple[Numbers, int, bool]:
    size, initial = len(rhs), np.sqrt(_dot(rhs, rhs).real)
    if not 0 < initial < np.inf:
        return rhs, 0, initial == 0
    x, shadow = np.zeros_like(rhs), np.empty_like(rhs)
    for i in range(size):
        shadow[i] = rhs[i] / initial
    residual, direction, rho = shadow.copy(), shadow.copy(), _dot(shadow, shadow)

    scale, scaled, zero = operator[2], np.empty_like(rhs), np.zeros_like(rhs)

    def multiply(vector: Numbers) -> Numbers:
        for i in range(size):
            scaled[i] = vector[i] * scale[i]
        return _error(operator, scaled, zero, -1.0)

    def advance(factor: Any, step: Numbers, effect: Numbers) -> Any:
        """Tells whether that was enough."""
        for i in range(size):
            x[i] += initial * factor * step[i]
            residual[i] -= factor * effect[i]
        return np.sqrt(_dot(residual, residual).real) < reduction

    for iteration in range(1, limit + 1):
        along = multiply(direction)
        overlap = _dot(shadow, along)
        if not abs(overlap) > 0:
            break
        alpha = rho / overlap
        if advance(alpha, direction, along):
            return x, iteration, True
        smoothed = multiply(residual)
        omega = _dot(smoothed, residual) * (1 / _dot(smoothed, smoothed).real)
        if advance(omega, residual, smoothed):
            return x, iteration, True
        previous, rho = rho, _dot(shadow, residual)
        if not (abs(rho) > BREAKDOWN and abs(omega) > BREAKDOWN):
            break
        beta = (rho / previous) * (alpha / omega)
        for i in range(size):
            direction[i] = residual[i] + beta * (direction[i] - omega * along[i])
    return x, iteration, False


@kernel()
def _restarted(
    matrix: Any, factors: Any, rhs: Numbers, reduction: float, like: Floats, limit: int
) -> tuple[Numbers, float]:
    """As `Iterative._solve` from zero. With the size of the error if it fails, or else 0."""
    x, scale, floor = np.zeros_like(rhs), np.empty_like(like), 0.0
    for value in like:
        floor += NEGLIGIBLE * abs(value) / len(like)
    for i in range(len(x)):
        scale[i] = abs(like[i]) + (floor if floor else 1.0)
    operator, first, size = (matrix, factors, scale), 0.0, np.inf
    for restart in range(RESTARTS + 1):
        change, previous, size = _error(operator, x, rhs, 1.0), size, 0.0
        for value in change:
            size = max(size, abs(value)) if value == value else np.inf
        first = first if restart else size
        if previous / 2 < size < NOISE * first:
            return x, 0.0
        if restart == RESTARTS or size == np.inf:
            break
        reached = size <= first * reduction
        if not reached:
            asked = max(first * reduction / size, DEEPEST_REDUCTION)
            change, _, converged = _bicgstab(operator, change, asked, limit)
            reached = converged and asked > DEEPEST_REDUCTION
        for i in range(len(x)):
            x[i] += change[i] * scale[i]
        if reached:
            return x, 0.0
    return x, size
