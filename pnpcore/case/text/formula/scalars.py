"""The usual formulas of time alone as plain functions, since every step evaluates them."""

import bisect
import math
import operator
from collections.abc import Callable

import numpy as np

from pnpcore.case.text.formula import tables
from pnpcore.case.text.formula.evaluation import ROUND_OFF
from pnpcore.case.text.formula.tree import Call, Name, Number, Tree

OfTime = Callable[[float], float]

_OPERATIONS: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "negative": operator.neg,
    "and": lambda a, b: float(_holds(a) & _holds(b)),
    "or": lambda a, b: float(_holds(a) | _holds(b)),
    "where": lambda condition, a, b: a if _holds(condition) else b,
    **{name: getattr(math, name) for name in ("sin", "cos", "tanh", "exp")},
}
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def of_time(tree: Tree) -> OfTime | None:
    """None for a tree that needs `evaluate`. Where that gives NaN or infinity, this may raise."""
    if isinstance(tree, Number):
        if np.ndim(tree.value):
            return None
        value = float(tree.value)
        return lambda _: value
    if isinstance(tree, Name):
        return float if tree.name == "t" else None
    if tree.operation == "interpolate":
        return _table(tree)
    if tree.operation in _COMPARISONS:
        return _comparison(tree)
    function = _OPERATIONS.get(tree.operation)
    parts = [part for part in map(of_time, tree.operands) if part is not None]
    if function is None or len(parts) < len(tree.operands):
        return None
    return lambda time: function(*[part(time) for part in parts])


def _holds(condition: float) -> bool:
    if math.isnan(condition):
        raise ValueError("undefined")
    return condition != 0


def _comparison(tree: Call) -> OfTime | None:
    """Of the time with a number. Rounding counts as it does in `evaluate`."""
    match tree.operands:
        case (Name(name="t"), Number(value=value)) if not np.ndim(value) and np.isfinite(value):
            mark, compare = float(value), _COMPARISONS[tree.operation]
        case _:
            return None

    def at(time: float) -> float:
        equal = abs(time - mark) < ROUND_OFF * abs(time) + ROUND_OFF * abs(mark)
        return float(compare(mark if equal else time, mark))

    return at


def _table(tree: Call) -> OfTime | None:
    """Of the time, or of the time within a period. Rounding counts as it does in `evaluate`."""
    match tree.operands[0]:
        case Name(name="t"):
            period = None
        case Call(operation="mod", operands=(Name(name="t"), Number(value=p))) if not np.ndim(p):
            period = float(p)
        case _:
            return None
    knots, values = (array.tolist() for array in tables.arrays(tree))

    def at(time: float) -> float:
        error = ROUND_OFF * abs(time)
        if period is not None:
            time, error = time % period, 2 * error
            time = 0.0 if min(abs(time), abs(period - time)) < error else time
        following = knots[min(bisect.bisect_left(knots, time), len(knots) - 1)]
        time = following if abs(following - time) < error else time
        k = bisect.bisect_right(knots, time) - 1
        if not 0 <= k < len(knots) - 1:
            return float(values[max(k, 0)])
        slope = (values[k + 1] - values[k]) / (knots[k + 1] - knots[k])
        return float(slope * (time - knots[k]) + values[k])

    return at
