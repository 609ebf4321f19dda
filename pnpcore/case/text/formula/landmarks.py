"""Where a formula of one variable jumps, turns, or rises to a pulse.

Sampling would miss a narrow pulse, so the search follows the formula's structure. A function of an
argument that is monotone on a piece can jump or turn only where the argument passes certain levels,
and bisection finds those however close together they are.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case.text.formula import tables
from pnpcore.case.text.formula.evaluation import COMPARISONS
from pnpcore.case.text.formula.pieces import Line, Pieces
from pnpcore.case.text.formula.tree import Call, Number, Tree, call

# The levels of the smooth functions mark the foot and the flanks of a smooth pulse or edge.
_LEVELS = {
    "abs": (0.0,),
    "sign": (0.0,),
    "exp": (-36.0, -9.0, -2.0, 2.0, 9.0),
    "tanh": (-5.0, -1.0, 1.0, 5.0),
    "cosh": (-5.0, -1.5, 0.0, 1.5, 5.0),
    "erf": (-3.0, -0.8, 0.8, 3.0),
    "erfc": (-3.0, -0.8, 0.8, 3.0),
    "atan": (-20.0, -2.0, 2.0, 20.0),
}
_STEPPED = ("mod", "floor", "ceil")  # they jump at whole numbers
_FEATURELESS = ("negative", "sqrt", "log", "log10", "asin", "acos", "asinh", "acosh", "atanh")
_PHASES = {"sin": np.pi / 2, "cos": 0.0, "tan": np.pi / 2}  # levels repeat every pi from these


class Landmarks(NamedTuple):
    jumps: Floats
    turns: Floats  # peaks, troughs, kinks and flanks


def find_landmarks(trees: list[Tree], line: Line) -> Landmarks:
    """Of the largest parts of the trees that depend on the line's variable alone."""
    jumps, turns = [np.empty(0)], [np.empty(0)]
    fastest = np.empty(0)  # of several steady sinusoids, only the fastest needs following
    for part in (part for tree in trees for part in _parts(tree, line.variable)):
        knots = line.distinct(_knots(part, line.whole, line, monotone=False))
        if not len(knots):
            continue
        if part.operation in ("sin", "cos") and _spans(knots, line):
            fastest = max(fastest, knots, key=len)
            continue
        near = [line.values(part, knots + k * line.margin(knots)) for k in (-3, -1, 1, 3)]
        bounds = np.concatenate([line.whole.lower, knots, line.whole.upper])
        between = line.values(part, (bounds[:-1] + bounds[1:]) / 2)
        with np.errstate(all="ignore"):
            before, across, after = np.abs(np.diff(near, axis=0))
            noise = 1e-14 * np.abs(near[1])
            jump = across > 10 * (before + after + noise)
            moves = np.maximum(abs(between[:-1] - near[1]), abs(between[1:] - near[2])) > noise
        jumps.append(knots[jump])
        turns.append(knots[moves & ~jump])
    return Landmarks(
        line.distinct(np.concatenate(jumps)), line.distinct(np.concatenate([fastest, *turns]))
    )


def jump_levels(tree: Tree) -> Iterator[Tree]:
    """Formulas that change sign wherever an operation of the tree jumps, in any variables."""
    if not isinstance(tree, Call):
        return
    name, first, last = tree.operation, tree.operands[0], tree.operands[-1]
    if name in COMPARISONS:
        yield call("-", first, last)
    elif name == "sign":
        yield first
    elif name in _STEPPED:
        turns = call("/", first, last) if name == "mod" else first
        yield call("sin", call("*", Number(np.float64(np.pi)), turns))
    elif name == "interpolate":
        yield from (call("-", first, Number(knot)) for knot in tables.jumps(tree))
    for operand in tree.operands:
        yield from jump_levels(operand)


def _parts(tree: Tree, variable: str) -> Iterator[Call]:
    """Sums and constant factors are taken apart, so that a bias hides no small feature."""
    if isinstance(tree, Call) and variable in tree.names:
        scaled = tree.operation in ("*", "/") and isinstance(tree.operands[1], Number)
        scaled |= tree.operation == "*" and isinstance(tree.operands[0], Number)
        if len(tree.names) == 1 and not scaled and tree.operation not in ("+", "-", "negative"):
            yield tree
        else:
            for operand in tree.operands:
                yield from _parts(operand, variable)


def _spans(knots: Floats, line: Line) -> bool:
    """Whether the knots are evenly spaced from one end of the line to the other."""
    gaps = np.diff(np.concatenate([line.whole.lower, knots, line.whole.upper]))
    return len(knots) > 2 and bool(gaps.max() < 1.001 * gaps[1:-1].min())


def _knots(tree: Tree, pieces: Pieces, line: Line, monotone: bool) -> Floats:
    """Landmarks inside the pieces. If `monotone`, the tree is so between any two of them."""
    if not isinstance(tree, Call) or not len(pieces.lower):
        return np.empty(0)
    name, first, last = tree.operation, tree.operands[0], tree.operands[-1]
    if name == "where":
        knots = _knots(first, pieces, line, monotone=True)
        pieces = line.cut(pieces, knots)
        holds = line.values(first, (pieces.lower + pieces.upper) / 2) != 0
        chosen = _knots(tree.operands[1], pieces.select(holds), line, monotone)
        return np.concatenate([knots, chosen, _knots(last, pieces.select(~holds), line, monotone)])
    if name == "^" and not isinstance(last, Number):
        power = call("exp", call("*", last, call("log", call("abs", first))))
        return _knots(power, pieces, line, monotone)
    if name in ("+", "-", "*", "/", "and", "or"):
        return _knots_of_pair(tree, pieces, line, monotone)

    argument, levels = first, _LEVELS.get(name, ())
    if name in COMPARISONS or name in ("min", "max"):
        argument, levels = call("-", first, last), (0.0,)
    elif name == "mod":
        argument = call("/", first, last)
    elif name == "^":
        levels = (0.0,)
    elif name == "interpolate":
        levels = tuple(tables.corners(tree))
    knots = _knots(argument, pieces, line, monotone or name not in _FEATURELESS)
    pieces = line.cut(pieces, knots)
    if name in _PHASES or name in _STEPPED:
        period = 1.0 if name in _STEPPED else np.pi
        return np.append(
            knots, line.periodic_passages(argument, pieces, _PHASES.get(name, 0), period)
        )
    return np.append(knots, line.passages(argument, pieces, np.array(levels)))


def _knots_of_pair(tree: Call, pieces: Pieces, line: Line, monotone: bool) -> Floats:
    # A window or an envelope goes first: a fast carrier is searched only where it gets through.
    gated = tree.operation in ("*", "and")
    first, second = sorted(tree.operands, key=_oscillates) if gated else tree.operands
    gated = gated and _oscillates(second) and not _oscillates(first)
    knots = _knots(first, pieces, line, monotone or gated)
    remaining = pieces
    if gated:
        remaining = line.cut(pieces, knots)
        height = np.abs(line.at_ends(first, remaining)).max(axis=0)
        remaining = remaining.select(~(height <= 1e-15 * height.max(initial=0)))
    knots = np.append(knots, _knots(second, remaining, line, monotone))
    if monotone and first.names and second.names:
        knots = np.append(knots, line.extrema(tree, line.cut(pieces, knots)))
    return knots


def _oscillates(tree: Tree) -> bool:
    return isinstance(tree, Call) and (
        tree.operation in (*_PHASES, *_STEPPED) or any(map(_oscillates, tree.operands))
    )
