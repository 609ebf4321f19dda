"""Root finding on many stretches of one variable at once, with bounded work."""

from typing import Any, NamedTuple

import numpy as np

from pnpcore.arrays import Floats, Indices, Mask
from pnpcore.case import limits
from pnpcore.case.report import Fault
from pnpcore.case.text.formula.evaluation import Variables, evaluate
from pnpcore.case.text.formula.tree import Tree

_CALL_COST = 1000  # of one NumPy call, in arithmetic operations
_NEAR_AN_END = np.geomspace(1e-9, 0.03, 8)
_FRACTIONS = np.concatenate([[0], _NEAR_AN_END, np.arange(1, 16) / 16, 1 - _NEAR_AN_END[::-1], [1]])


class Pieces(NamedTuple):
    """Open intervals, in order and without overlap."""

    lower: Floats
    upper: Floats

    def select(self, chosen: Mask | Indices) -> "Pieces":
        return Pieces(self.lower[chosen], self.upper[chosen])


class Line:
    """The range of one variable."""

    def __init__(self, variable: str, start: float, end: float) -> None:
        self.variable = variable
        self.whole = Pieces(np.array([start]), np.array([end]))
        largest = max(abs(start), abs(end))
        # Early times are known to full relative precision, coordinates near zero are not.
        self._reach = {} if variable == "t" else {variable: largest}
        self._floor = 1e-18 * largest if variable == "t" else largest
        self._work = 0

    def margin(self, points: Floats) -> Floats:
        """A distance that takes a point clear of a jump, round-off included."""
        return 2e-13 * np.maximum(abs(points), self._floor)

    def distinct(self, points: Floats) -> Floats:
        points = np.sort(points)
        return points[np.diff(points, prepend=-np.inf) > 5 * self.margin(points)]

    def values(self, tree: Tree, points: Floats) -> Floats:
        self._work += tree.size * (points.size + _CALL_COST)
        self._require(self._work <= limits.LANDMARK_WORK)
        values = evaluate(tree, Variables({self.variable: points}, self._reach))
        return np.broadcast_to(values, points.shape)

    def at_ends(self, tree: Tree, pieces: Pieces) -> Floats:
        return self.values(tree, np.array(self._inner(pieces)))

    def cut(self, pieces: Pieces, knots: Floats) -> Pieces:
        self._require(len(knots) <= limits.LANDMARKS)
        lower, upper = (np.sort(np.append(ends, knots)) for ends in pieces)
        return Pieces(lower, upper).select(upper - lower > 3 * self.margin(upper))

    def passages(self, tree: Tree, pieces: Pieces, levels: Floats) -> Floats:
        """Where a tree that is monotone on each piece passes the levels, which are in order."""
        ends = self.at_ends(tree, pieces)
        first = levels.searchsorted(ends.min(axis=0), side="right")
        piece, number = self._count_on(
            first, (levels.searchsorted(ends.max(axis=0)) - first).clip(0)
        )
        return self._bisect(tree, pieces.select(piece), ends[:, piece], levels[number])

    def periodic_passages(self, tree: Tree, pieces: Pieces, phase: float, period: float) -> Floats:
        ends = self.at_ends(tree, pieces)
        turns = np.where(np.isfinite(ends).all(axis=0), (ends - phase) / period, 0.5)
        first = np.floor(turns.min(axis=0)) + 1
        counts = (np.ceil(turns.max(axis=0)) - first).clip(0, 2 * limits.LANDMARKS).astype(int)
        piece, number = self._count_on(first, counts)
        return self._bisect(tree, pieces.select(piece), ends[:, piece], phase + period * number)

    def extrema(self, tree: Tree, pieces: Pieces) -> Floats:
        """Of a smooth combination of two parts that are monotone on each piece."""
        lower, upper = self._inner(pieces)
        points = lower[:, None] + (upper - lower)[:, None] * _FRACTIONS
        values = self.values(tree, points)
        with np.errstate(all="ignore"):
            change = np.diff(values)
            slope = np.sign(change) * (abs(change) > 1e-12 * abs(values[:, 1:]))
            piece, sample = np.nonzero(slope[:, :-1] * slope[:, 1:] < 0)
        best, rising = points[piece, sample + 1], slope[piece, sample]
        lower, upper = points[piece, sample], points[piece, sample + 2]
        for _ in range(46 if len(piece) else 0):
            trial = np.array([lower, (lower + best) / 2, best, (best + upper) / 2, upper])
            top = 1 + np.argmax(rising * self.values(tree, trial[1:-1]), axis=0)
            lower, best, upper = (np.choose(top + shift, trial) for shift in (-1, 0, 1))
        return np.asarray(best)

    def _count_on(self, first: Any, counts: Indices) -> tuple[Indices, Any]:
        """For each piece, as many numbers as it has `counts`, from its `first` on."""
        self._require(counts.sum() <= limits.LANDMARKS)
        piece = np.repeat(np.arange(len(counts)), counts)
        return piece, first[piece] + np.arange(len(piece)) - (np.cumsum(counts) - counts)[piece]

    def _inner(self, pieces: Pieces) -> Pieces:
        lower, upper = pieces
        return Pieces(lower + self.margin(lower), upper - self.margin(upper))

    def _bisect(self, tree: Tree, pieces: Pieces, ends: Floats, level: Floats) -> Floats:
        lower, upper = self._inner(pieces)
        with np.errstate(all="ignore"):
            secant = lower + np.nan_to_num((level - ends[0]) / (ends[1] - ends[0])) * (
                upper - lower
            )
        # Most arguments are linear, and then two trials beside the secant's root settle it.
        trials = [secant + side * self.margin(secant) / 200 for side in (-1, 1)]
        while (upper - lower > self.margin(upper) / 50).any():
            trial = trials.pop().clip(lower, upper) if trials else (lower + upper) / 2
            short = (self.values(tree, trial) < level) == (ends[0] < level)
            lower, upper = np.where(short, trial, lower), np.where(short, upper, trial)
        return (lower + upper) / 2

    def _require(self, affordable: bool | np.bool_) -> None:
        if not affordable:
            advice = (
                "shorten the run or give a fixed 'step'" if self.variable == "t" else "give 'cells'"
            )
            raise Fault(f"has too many jumps and peaks in {self.variable} to follow; {advice}")
