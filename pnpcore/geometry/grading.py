"""The edges along one axis, fine at chosen positions and coarser away from them."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pnpcore.arrays import Floats


def graded(start: float, end: float, cells: int, finest: float, at: Sequence[float]) -> Floats:
    """Cells that grow geometrically from the width `finest` on both sides of each position.

    Needs a cell for each stretch between positions; see `stretches`.
    """
    parts = stretches(start, end, at)
    lengths = np.array([upper - lower for lower, upper in parts]) / finest
    fine = [[_near(position, at, end - start) for position in part] for part in parts]
    slopes = np.sum(fine, axis=1)

    def counts(log_ratio: float) -> Floats:
        return np.asarray(slopes * np.log1p(lengths / slopes * math.expm1(log_ratio)) / log_ratio)

    wanted = np.array([cells], float)
    if len(parts) > 1:
        wanted = counts(_solve(lambda log_ratio: cells - counts(log_ratio).sum(), 1e-12, 100))
    given = np.maximum(np.floor(wanted + 1e-6), 1).astype(int)
    while excess := np.sign(given.sum() - cells):
        claim = np.round(wanted - given, 6)  # so that round-off does not break a tie
        given[np.argmin(np.where(given > 1, claim, np.inf)) if excess > 0 else claim.argmax()] -= (
            excess
        )

    edges = [np.array([start])]
    for (lower, upper), length, count, ends in zip(parts, lengths, given, fine, strict=True):
        steps = np.arange(count)
        power = np.min(
            [s for s, is_fine in zip((steps, steps[::-1]), ends, strict=True) if is_fine], 0
        )
        edges.append(_lay(lower, upper, _geometric(power, length)))
    return np.concatenate(edges)


def stretches(start: float, end: float, positions: Iterable[float]) -> list[tuple[float, float]]:
    """The axis, cut at those positions that differ from each other and from its ends."""
    cuts, slack = [start], 1e-12 * (end - start)
    for position in sorted(positions):
        if cuts[-1] + slack < position < end - slack:
            cuts.append(position)
    return list(pairwise([*cuts, end]))


@dataclass(frozen=True)
class Refinement:
    """A position or a range that needs cells of a certain width."""

    start: float
    end: float
    width: float
    reach: float = 0.0  # the distance over which cells must grow slowly


@dataclass(frozen=True)
class Growth:
    """By what fraction a cell may exceed its neighbour, and how wide it may get."""

    near: float
    far: float
    cells: int  # no cell is wider than those of a uniform grid of this many


def sized(
    start: float, end: float, needs: Sequence[Refinement], anchors: Iterable[float], growth: Growth
) -> Floats:
    """As few cells as meet all the needs, with an edge on each anchor."""
    edges = [np.array([start])]
    widest = (end - start) / growth.cells
    for lower, upper in stretches(start, end, anchors):
        length = upper - lower
        # Sampled densely towards both ends, where any narrow cells are.
        half = np.concatenate([[0], np.geomspace(1e-16, 1e-2, 500), np.linspace(0.011, 0.5, 500)])
        offsets = length * np.concatenate([half, 1 - half[-2::-1]])
        width = np.full(len(offsets), widest)
        for need in needs:
            gap = np.maximum(need.start - lower - offsets, offsets - (need.end - lower)).clip(0)
            beyond = (growth.far - growth.near) * (gap - need.reach).clip(0)
            width = np.minimum(width, need.width + growth.near * gap + beyond)
        passed = np.concatenate([[0], np.cumsum(2 * np.diff(offsets) / (width[1:] + width[:-1]))])
        count = max(math.ceil(passed[-1] - 1e-3), 1)
        inner = lower + np.interp(np.linspace(0, passed[-1], count + 1)[1:-1], passed, offsets)
        edges.append(np.append(inner, upper))
    return np.concatenate(edges)


def _near(position: float, others: Sequence[float], length: float) -> bool:
    return any(abs(position - other) <= 1e-12 * length for other in others)


def _geometric(power: Floats, total: float) -> Floats:
    """The widths ratio ** power that add up to the total, if any do."""
    bound = 600 / max(power.max(), 1)
    log_ratio = _solve(lambda guess: np.exp(guess * power).sum() - total, -bound, bound)
    # A stretch shorter than its finest cells is divided evenly.
    return np.exp(log_ratio * power) if total > 1.5 * (power == 0).sum() else np.ones(len(power))


def _lay(lower: float, upper: float, widths: Floats) -> Floats:
    """The edges after `lower`, each measured from the nearer end to keep narrow cells exact."""
    widths = widths * (upper - lower) / widths.sum()
    behind, ahead = np.cumsum(widths)[:-1], np.cumsum(widths[::-1])[::-1][1:]
    return np.append(np.where(behind < ahead, lower + behind, upper - ahead), upper)


def _solve(increasing: Callable[[float], float], lower: float, upper: float) -> float:
    # Importing scipy.optimize would take longer than a small run.
    for _ in range(70):
        middle = (lower + upper) / 2
        lower, upper = (middle, upper) if increasing(middle) < 0 else (lower, middle)
    return upper
