"""Krylov methods for an operator that is already preconditioned, and so close to the identity."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import blas

from pnpcore.arrays import EPSILON, Numbers
from pnpcore.linear import vectors

# The second argument is the relative error that this one product may have.
Operator = Callable[[Numbers, float], Numbers]

_OVERSTATED = 3.0  # a sound preconditioner's estimate is within this factor of the solution
_ROUND_OFF = 1e-13  # no residual falls further than this
_BLAS_ON_ONE_THREAD = 10_000  # values, as OpenBLAS has it
BREAKDOWN = EPSILON**2  # of BiCGSTAB's divisors


@dataclass(frozen=True)
class Outcome:
    x: Numbers
    iterations: int
    converged: bool


Krylov = Callable[[Operator, Numbers, float, int], Outcome]


def gmres(operator: Operator, rhs: Numbers, reduction: float, limit: int) -> Outcome:
    """Reduce the residual by `reduction`, in at most `limit` products and without restarts.

    A solution far below the right-hand side shows that the preconditioner overstates some modes.
    Removing those alone would pass for convergence, so the residual must then fall as much further.

    SciPy's GMRES spends two more products on each solve, which here is often half the work, and
    cannot let products grow less accurate as the residual falls (Simoncini and Szyld, 2003).
    """
    initial = _norm(rhs)
    if not 0 < initial < math.inf:
        return Outcome(rhs, 0, converged=initial == 0)
    basis: list[Numbers] = [vectors.apply(np.multiply, rhs, 1 / initial)]
    columns: list[list[complex]] = []
    rotations: list[tuple[complex, float]] = []
    projected: list[complex] = [1.0]
    remaining, goal = 1.0, reduction
    while remaining > goal and len(columns) < limit:
        vector = operator(basis[-1], goal / remaining)
        column: list[complex] = []
        for earlier in basis:
            column.append(vectors.dot(earlier, vector))
            _add_multiple(vector, -column[-1], earlier)
        length = _norm(vector)
        for row, (cos, sin) in enumerate(rotations):
            upper, lower = column[row : row + 2]
            column[row : row + 2] = cos.conjugate() * upper + sin * lower, cos * lower - sin * upper
        pivot = math.hypot(abs(column[-1]), length)
        if not 0 < pivot < math.inf:
            break
        cos, sin = column[-1] / pivot, length / pivot
        column[-1] = pivot
        columns.append(column)
        rotations.append((cos, sin))
        projected[-1:] = cos.conjugate() * projected[-1], -sin * projected[-1]
        remaining = abs(projected[-1])
        basis.append(vectors.apply(np.multiply, vector, 1 / (length or 1), out=vector))
        if remaining <= goal:
            solution = math.hypot(*map(abs, _weights(columns, rotations, projected)))
            goal = max(reduction * min(1.0, _OVERSTATED * solution), min(reduction, _ROUND_OFF))

    x, *others = basis
    first, *weights = _weights(columns, rotations, projected)
    vectors.apply(np.multiply, x, initial * first, out=x)
    for weight, vector in zip(weights, others, strict=True):
        _add_multiple(x, initial * weight, vector)
    return Outcome(x, len(columns), converged=remaining <= goal)


def _weights(
    columns: list[list[complex]], rotations: list[tuple[complex, float]], projected: list[complex]
) -> list[complex]:
    """The least-squares solution plus its residual, which is one more Richardson step for free."""
    weights = projected.copy()
    for k in reversed(range(len(columns))):
        weights[k] /= columns[k][k]
        for row in range(k):
            weights[row] -= columns[k][row] * weights[k]
    residual, weights[-1] = projected[-1], 0.0
    for k, (cos, sin) in reversed(list(enumerate(rotations))):
        weights[k + 1] += cos.conjugate() * residual
        residual *= -sin
    weights[0] += residual
    return weights


def bicgstab(operator: Operator, rhs: Numbers, reduction: float, limit: int) -> Outcome:
    """Van der Vorst's method. On small grids, SciPy's spends more on itself than on products."""
    initial = _norm(rhs)
    if not 0 < initial < math.inf:
        return Outcome(rhs, 0, converged=initial == 0)
    shadow: Numbers = rhs / initial
    x, residual, direction = np.zeros_like(shadow), shadow.copy(), shadow.copy()
    rho, accuracy = vectors.dot(shadow, residual), 0.3 * reduction
    for iteration in range(1, limit + 1):
        along = operator(direction, accuracy)
        if not abs(overlap := vectors.dot(shadow, along)) > 0:
            break
        alpha = rho / overlap
        x += alpha * direction
        residual -= alpha * along
        if _norm(residual) < reduction:
            return Outcome(initial * x, iteration, converged=True)
        smoothed = operator(residual, accuracy)
        omega = vectors.dot(smoothed, residual) / (vectors.dot(smoothed, smoothed) or math.nan)
        x += omega * residual
        residual -= omega * smoothed
        if _norm(residual) < reduction:
            return Outcome(initial * x, iteration, converged=True)
        previous, rho = rho, vectors.dot(shadow, residual)
        if not (abs(rho) > BREAKDOWN and abs(omega) > BREAKDOWN):
            break
        direction -= omega * along
        direction *= (rho / previous) * (alpha / omega)
        direction += residual
    return Outcome(initial * x, iteration, converged=False)


def _add_multiple(total: Numbers, factor: complex, vector: Numbers) -> None:
    if len(total) <= _BLAS_ON_ONE_THREAD and total.dtype == float and total.flags.c_contiguous:
        blas.daxpy(vector, total, len(total), factor)
    else:
        vectors.add_multiples(total, [(factor, vector)], out=total)


def _norm(vector: Numbers) -> float:
    return math.sqrt(vectors.dot(vector, vector).real)
