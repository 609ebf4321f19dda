"""Piecewise linear functions, `interpolate` and `sweep`.

Both become one operation, "interpolate", on an argument and two arrays: the knots and the values.
"""

from collections.abc import Sequence

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case.report import Fault
from pnpcore.case.text.formula.tree import Call, Name, Number, Tree, call

_SAME = 1e-14  # relative; two points that only round-off parts are one
_STRAIGHT = 1e-9  # a smaller relative change of slope is no corner


def table(argument: Tree, knots: Floats, values: Floats) -> Call:
    return call("interpolate", argument, Number(knots), Number(values))


def arrays(tree: Call) -> tuple[Floats, Floats]:
    """The knots and values of a table."""
    _, knots, values = tree.operands
    assert isinstance(knots, Number) and isinstance(values, Number)
    return knots.value, values.value


def interpolation(argument: Tree, points: Sequence[Tree], values: Sequence[Tree]) -> Tree:
    knots = _constants(points, "the points s0, s1, ... of interpolate(s, s0, v0, s1, v1, ...)")
    for tied in np.flatnonzero(abs(np.diff(knots)) <= _SAME * abs(knots[1:])):
        knots[tied + 1] = knots[tied]
    if len(back := np.flatnonzero(np.diff(knots) < 0)):
        raise Fault(
            f"the points of interpolate(s, s0, v0, s1, v1, ...) must rise, but s{back[0] + 1} is "
            f"below s{back[0]}; put them in order"
        )
    fixed = [Number(np.float64(0)) if value.names else value for value in values]
    tree = table(argument, knots, _constants(fixed, "the values of interpolate"))
    for index, value in enumerate(values):
        if value.names:  # a value that varies comes in with its hat function
            near = np.arange(max(index - 1, 0), min(index + 2, len(knots)))
            hat = table(argument, knots[near], (near == index).astype(float))
            tree = call("+", tree, call("*", value, hat))
    return tree


def sweep(rate: Tree, vertices: Sequence[Tree]) -> Tree:
    what = "the arguments of sweep(rate, start, vertex, ...)"
    (speed,), values = _constants([rate], what), _constants(vertices, what)
    if speed <= 0:
        raise Fault("the rate of a sweep must be positive; its vertices give the direction")
    with np.errstate(all="ignore"):
        times = np.append(0, np.cumsum(abs(np.diff(values)))) / speed
    if not 0 < times[-1] < np.inf:
        raise Fault("sweep(rate, start, vertex, ...) needs a vertex that differs from its start")
    if abs(values[-1] - values[0]) > _SAME * abs(values).max():
        return table(Name("t"), times, values)
    values[-1] = values[0]
    return table(call("mod", Name("t"), Number(times[-1])), times, values)


def vertices(tree: Tree, end: float) -> Floats | None:
    """The times up to `end` at which a table in time may turn; None if it jumps or repeats."""
    if not (isinstance(tree, Call) and tree.operation == "interpolate") or len(jumps(tree)):
        return None
    knots, values = arrays(tree)
    match tree.operands[0]:
        case Name(name="t"):
            once = True
        case Call(operation="mod", operands=(Name(name="t"), Number(value=period))):
            closed = knots[0] == 0 and knots[-1] == period and values[0] == values[-1]
            once = closed and end < period * (1 + _SAME)
        case _:
            once = False
    return np.compress((knots > 0) & (knots < end), knots) if once else None


def slopes(tree: Call) -> tuple[Floats, Floats]:
    """The distinct knots of a table, and its slope before, between and after them."""
    knots, values = arrays(tree)
    wide = np.diff(knots) > 0
    return np.unique(knots), np.pad(np.diff(values)[wide] / np.diff(knots)[wide], 1)


def corners(tree: Call) -> Floats:
    """The knots at which a table jumps or bends."""
    knots, slope = slopes(tree)
    bends = abs(np.diff(slope)) > _STRAIGHT * abs(slope[1:])
    return np.union1d(knots[bends], jumps(tree))


def jumps(tree: Call) -> Floats:
    knots, _ = arrays(tree)
    return np.compress(np.diff(knots) == 0, knots[1:])


def _constants(trees: Sequence[Tree], what: str) -> Floats:
    if names := sorted({name for tree in trees for name in tree.names}):
        raise Fault(f"{what} cannot depend on {' or '.join(names)}")
    values = np.array([tree.value for tree in trees if isinstance(tree, Number)])
    if not np.isfinite(values).all():
        raise Fault(f"{what} must be finite")
    return values
