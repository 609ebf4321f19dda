"""The value of a formula on arrays.

Two values that differ by round-off alone count as equal. A cell centre on the edge of a region, or
a step that lands on a jump, is thereby decided as in exact arithmetic, whatever the units.
"""

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from pnpcore.case.text.formula import tables
from pnpcore.case.text.formula.tree import Call, Name, Number, Tree, call

ROUND_OFF = 2e-15


def _truth(a: Any) -> Any:
    return abs(np.sign(a))  # NaN stays NaN, so that it is reported


def _where(condition: Any, a: Any, b: Any) -> Any:
    if np.ndim(condition) == 0:
        return b if condition == 0 else a if condition == condition else condition
    return np.where(condition == 0, b, np.where(np.isnan(condition), np.nan, a))


def _and(a: Any, b: Any) -> Any:
    return np.where((a == 0) | (b == 0), 0.0, _truth(a) * _truth(b))


def _special(name: str, a: Any) -> Any:
    from scipy import special  # slow to import, and seldom needed

    return getattr(special, name)(a)


_ANGULAR = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
ELEMENTARY: dict[str, Callable[[Any], Any]] = {
    **{name: getattr(np, name) for name in (*_ANGULAR, "exp", "log", "log10")},
    **{f"a{name}": getattr(np, f"arc{name}") for name in _ANGULAR},
    **{name: partial(_special, name) for name in ("erf", "erfc")},
}

_CONTINUOUS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "negative": operator.neg,
    "abs": abs,
    "sqrt": np.sqrt,
    "min": np.minimum,
    "max": np.maximum,
    **ELEMENTARY,
}
LOGIC: dict[str, Callable[..., Any]] = {
    "and": _and,
    "or": lambda a, b: 1 - _and(1 - _truth(a), 1 - _truth(b)),
    "not": lambda a: 1 - _truth(a),
}
COMPARISONS: dict[str, Callable[[Any], Any]] = {  # of the left side less the right
    "<": lambda gap: np.heaviside(-gap, 0.0),
    "<=": lambda gap: np.heaviside(-gap, 1.0),
    ">": lambda gap: np.heaviside(gap, 0.0),
    ">=": lambda gap: np.heaviside(gap, 1.0),
    "==": lambda gap: 1 - _truth(gap),
    "!=": _truth,
}
_PLAIN = _CONTINUOUS | LOGIC | {"where": _where}


@dataclass(frozen=True)
class Variables:
    """Values of x, y, z or t. A coordinate's round-off is that of the largest one, its `reach`."""

    values: Mapping[str, Any]
    reach: Mapping[str, float] = field(default_factory=dict)


def evaluate(tree: Tree, variables: Variables) -> Any:
    """Overflow and undefined results come out as infinity and NaN, without a warning."""
    with np.errstate(all="ignore"):
        return _value(tree, variables)


def substitute(tree: Tree, variables: Variables) -> Tree:
    """The tree with every part that the variables determine replaced by its value."""
    if tree.names <= variables.values.keys():
        return Number(evaluate(tree, variables))
    if isinstance(tree, Call):
        return call(tree.operation, *[substitute(part, variables) for part in tree.operands])
    return tree


def _value(tree: Tree, variables: Variables) -> Any:
    if isinstance(tree, Number):
        return tree.value
    if isinstance(tree, Name):
        return variables.values[tree.name]
    if function := _PLAIN.get(tree.operation):
        return function(*[_value(part, variables) for part in tree.operands])
    return _value_and_error(tree, variables)[0]


def _value_and_error(tree: Tree, variables: Variables) -> tuple[Any, Any]:
    if isinstance(tree, Number):
        return tree.value, ROUND_OFF * abs(tree.value)
    if isinstance(tree, Name):
        value = variables.values[tree.name]
        return value, ROUND_OFF * variables.reach.get(tree.name, abs(value))
    name = tree.operation
    if name == "interpolate":
        return _look_up(*_value_and_error(tree.operands[0], variables), *tables.arrays(tree))
    values, errors = zip(*[_value_and_error(p, variables) for p in tree.operands], strict=True)
    if name in COMPARISONS:
        return COMPARISONS[name](_snap(values[0] - values[1], errors[0] + errors[1])), 0.0
    if name == "sign":
        return np.sign(_snap(values[0], errors[0])), 0.0
    if name == "floor":
        return np.floor(values[0] + errors[0]), 0.0
    if name == "ceil":
        return np.ceil(values[0] - errors[0]) + 0.0, 0.0  # the sum turns -0 into 0
    if name == "mod":
        rest, error = np.mod(*values), 2 * errors[0]
        return rest * ~(np.minimum(abs(rest), abs(values[1] - rest)) < error), error
    value = _PLAIN[name](*values)
    if name in LOGIC:
        return value, 0.0
    if name == "where":
        return value, _where(values[0], errors[1], errors[2])
    if name in ("+", "-"):
        return value, errors[0] + errors[1]
    error = ROUND_OFF / 8 * abs(value)
    for index in range(len(values)):
        if name != "^" or index == 0:  # a negative base allows whole exponents only
            moved = (*values[:index], values[index] + errors[index], *values[index + 1 :])
            error = error + abs(_PLAIN[name](*moved) - value)
    return value, error


def _look_up(argument: Any, error: Any, knots: Any, values: Any) -> tuple[Any, Any]:
    """At a jump the later value holds."""
    following = knots.take(knots.searchsorted(argument), mode="clip")
    argument = _where(abs(following - argument) < error, following, argument)
    value = np.interp(argument, knots, values)
    return value, abs(np.interp(argument + error, knots, values) - value) + ROUND_OFF * abs(value)


def _snap(value: Any, error: Any) -> Any:
    return value * ~(abs(value) < error)
