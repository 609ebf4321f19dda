"""Chemical equilibrium of closed samples of solution, many at once.

Each reaction obeys `stoichiometry @ ln a = ln K`, with `a = c exp(u) (1 - packing)^(-v / v0)`, and
every total that the reactions conserve keeps its value.

For an ideal solution that is the minimum of `sum c - totals . multipliers`, which is convex. It is
sought in ln c, with the totals written for a basis of the most abundant species. No total is then a
small difference of large concentrations, and a trace is as accurate as the rest.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pnpcore.arrays import Floats, Indices, Mask
from pnpcore.discrete.problem import Sizes
from pnpcore.errors import ConvergenceError

_SETTLED = 1e-9  # Newton's last change of ln c; what remains is its square
_MOST_ITERATIONS = 500
_BASIS_SLACK = 3.0  # in ln c: by this much a species may exceed those of the basis that it holds
_LOG_RANGE = 690.0  # of a double
_PACKING_TOLERANCE = 1e-14


class Equilibria(NamedTuple):
    reactants: Floats  # (reaction, species)
    products: Floats
    log_constant: Floats  # (reaction, place); not finite where a reaction is to be left out


def equilibrated(
    start: Floats, reactions: Equilibria, energy: Floats | None = None, sizes: Sizes | None = None
) -> Floats:
    """`start` and `energy` are (species, place), and `start` must not be overpacked.

    A reaction that follows from earlier ones is left out, as is one that lacks a species on both
    sides.
    """
    stoichiometry = reactions.products - reactions.reactants
    log_constant = reactions.log_constant - (0 if energy is None else stoichiometry @ energy)
    distinct, back = _distinct_columns(np.concatenate([start, log_constant]))
    result, log_constant = np.split(distinct, [len(start)])
    patterns, label = _distinct_columns(np.concatenate([result > 0, np.isfinite(log_constant)]))
    for index, pattern in enumerate(patterns.T > 0):
        if rows := independent(
            stoichiometry, _running(reactions, *np.split(pattern, [len(start)]))
        ):
            places = np.flatnonzero(label == index)
            given = result[:, places], stoichiometry[rows], log_constant[rows][:, places]
            result[:, places] = _crowded(*given, sizes) if sizes else _ideal(*given)
    return result[:, back]


def independent(rows: Floats, candidates: Sequence[int]) -> list[int]:
    """Those candidates that are no combination of earlier ones."""
    chosen: list[int] = []
    for row in candidates:
        if np.linalg.matrix_rank(rows[[*chosen, row]]) > len(chosen):
            chosen.append(row)
    return chosen


def _distinct_columns(values: Floats) -> tuple[Floats, Indices]:
    """And the index that restores them all. Runs of equal ones go first, which needs no sort."""
    values = np.nan_to_num(values.astype(float), nan=np.inf, posinf=np.inf, neginf=np.inf)
    first = np.append(True, (values[:, 1:] != values[:, :-1]).any(axis=0))
    distinct, back = np.unique(values[:, first], axis=1, return_inverse=True)
    return distinct, back.ravel()[np.cumsum(first) - 1]


def _running(reactions: Equilibria, present: Mask, usable: Mask) -> list[int]:
    """The reactions that can start, with what is there or with what others make."""
    sides = reactions.reactants > 0, reactions.products > 0
    while True:
        running = usable & np.any([(present | ~side).all(axis=1) for side in sides], axis=0)
        made = present | (sides[0] | sides[1])[running].any(axis=0)
        if (made == present).all():
            return [int(row) for row in np.flatnonzero(running)]
        present = made


def _crowded(start: Floats, stoichiometry: Floats, log_constant: Floats, sizes: Sizes) -> Floats:
    """Finds S = -ln(1 - packing) by bisection; the packing of an ideal solution falls with it."""
    swelling = stoichiometry @ sizes.volume / sizes.solvent_volume
    if not swelling.any():
        return _ideal(start, stoichiometry, log_constant)
    lower, upper = np.zeros(start.shape[1]), np.full(start.shape[1], np.inf)
    crowding, last, last_excess = -np.log1p(-sizes.volume @ start), lower, np.inf + lower
    for _ in range(_MOST_ITERATIONS):
        found = _ideal(start, stoichiometry, log_constant - np.outer(swelling, crowding))
        excess = sizes.volume @ found + np.expm1(-crowding)
        lower, upper = np.where(excess > 0, crowding, lower), np.where(excess > 0, upper, crowding)
        done = np.minimum(abs(excess), (upper - lower) / (1 + lower)) < _PACKING_TOLERANCE
        if done.all():
            return found
        with np.errstate(all="ignore"):
            secant = crowding - excess * (crowding - last) / (excess - last_excess)
        gaining = (lower < secant) & (secant < upper) & (abs(excess) < abs(last_excess) / 2)
        middle = np.minimum((lower + upper) / 2, 2 * lower + 1)
        last, last_excess = crowding, excess
        crowding = np.where(done, crowding, np.where(gaining, secant, middle))
    raise ConvergenceError("the packing at chemical equilibrium was not found")


def _ideal(start: Floats, stoichiometry: Floats, log_constant: Floats) -> Floats:
    """The reactions are independent, and each can run."""
    result, reacting = start.copy(), stoichiometry.any(axis=0)
    start, stoichiometry = start[reacting], stoichiometry[:, reacting]
    largest = start.max(axis=0)
    logs = np.log(np.where(start > 0, start, np.where(largest > 0, largest, 1)))
    logs += np.linalg.pinv(stoichiometry) @ (log_constant - stoichiometry @ logs)
    found, waiting = np.empty_like(start), np.arange(start.shape[1])
    for _ in range(_MOST_ITERATIONS):
        unsettled = []
        for basis, places in _by_basis(stoichiometry, logs, waiting):
            totals = _exact_product(basis, start[:, places])
            own = _scaled_to(totals, basis, logs[:, places])
            change = _newton(totals, basis, own)
            size = abs(change).max(axis=0)
            logs[:, places] = own + change / np.maximum(size, 1)  # so short a step always descends
            found[:, places] = np.exp(np.minimum(own, _LOG_RANGE)) * (1 + change.clip(-1, 1))
            unsettled.append(places[~(size < _SETTLED)])
        if not len(waiting := np.concatenate(unsettled)):
            result[reacting] = found
            return result
    raise ConvergenceError("chemical equilibrium was not found")


def _by_basis(
    stoichiometry: Floats, logs: Floats, places: Indices
) -> Iterator[tuple[Floats, Indices]]:
    reactions = tuple(map(tuple, stoichiometry.tolist()))
    while len(places):
        basis, leading = _conserved(reactions, tuple(np.argsort(logs[:, places[0]]).tolist()))
        suits, own = np.ones(len(places), dtype=bool), logs[:, places]
        for total, leader in zip(basis, leading, strict=True):
            suits &= own[total != 0].max(axis=0) <= own[leader] + _BASIS_SLACK
        suits[0] = True
        yield basis, places[suits]
        places = places[~suits]


@lru_cache(maxsize=1024)
def _conserved(
    stoichiometry: tuple[tuple[float, ...], ...], order: tuple[int, ...]
) -> tuple[Floats, list[int]]:
    """(total, species) in whole numbers, and for each total the one abundant species in it.

    Gauss-Jordan elimination in exact arithmetic, with the scarcest species as pivots.
    """
    rest = [[Fraction(x).limit_denominator(10**6) for x in row] for row in stoichiometry]
    reduced: dict[int, list[Fraction]] = {}
    for column in order:
        if pivot := next((row for row in rest if row[column]), None):
            rest.remove(pivot)
            pivot = [x / pivot[column] for x in pivot]
            for row in (*rest, *reduced.values()):
                row[:] = [x - row[column] * p for x, p in zip(row, pivot, strict=True)]
            reduced[column] = pivot
    leading = [column for column in order if column not in reduced]
    basis = np.zeros((len(leading), len(order)))
    for total, leader in zip(basis, leading, strict=True):
        total[leader] = whole = math.lcm(*(row[leader].denominator for row in reduced.values()))
        total[list(reduced)] = [float(-whole * row[leader]) for row in reduced.values()]
    return basis, leading


def _exact_product(basis: Floats, values: Floats) -> Floats:
    """With Knuth's two-sum, so that a trace survives beside an acid and a base that cancel."""
    total, lost = np.zeros((2, len(basis), values.shape[1]))
    for column, row in zip(basis.T, values, strict=True):
        term = np.outer(column, row)
        summed = total + term
        part = summed - total
        total, lost = summed, lost + (total - (summed - part)) + (term - part)
    return np.asarray(total + lost)


def _scaled_to(totals: Floats, basis: Floats, logs: Floats) -> Floats:
    """A sweep of iterative scaling, which crosses many decades at once and never overshoots."""
    for total, counts in zip(totals, basis, strict=True):
        with np.errstate(divide="ignore"):
            terms = logs + np.log(abs(counts))[:, None]
            gains, losses = (
                np.logaddexp.reduce([*terms[s * counts > 0], np.log(np.maximum(-s * total, 0))])
                for s in (1, -1)
            )
        logs = logs + np.outer(counts, (losses - gains) / (counts.max() - min(counts.min(), 0)))
    return logs


def _newton(totals: Floats, basis: Floats, logs: Floats) -> Floats:
    """The change of ln c."""
    values = np.exp(logs.clip(-_LOG_RANGE, _LOG_RANGE))
    hessian = np.einsum("is,js,sp->pij", basis, basis, values, optimize=True)
    scale = np.einsum("pii->pi", hessian) ** -0.5
    hessian = hessian * scale[:, :, None] * scale[:, None, :] + 1e-13 * np.eye(len(basis))
    step = np.linalg.solve(hessian, ((totals - basis @ values).T * scale)[..., None])[..., 0]
    return np.asarray(basis.T @ (step * scale).T)
