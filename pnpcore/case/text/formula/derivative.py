"""Symbolic derivatives of formulas."""

from collections.abc import Callable

import numpy as np

from pnpcore.case.text.formula import tables
from pnpcore.case.text.formula.evaluation import COMPARISONS, LOGIC, Variables, evaluate
from pnpcore.case.text.formula.tree import Call, Name, Number, Tree, call

_ZERO, _ONE = Number(np.float64(0)), Number(np.float64(1))
_FLAT = frozenset([*COMPARISONS, *LOGIC, "sign", "floor", "ceil"])


def derivative(tree: Tree, name: str) -> Tree:
    """With respect to a name such as "x" or "conc(H+)"; a `Number` if it is constant.

    A jump contributes nothing, and a kink has a slope from one side or between the two.
    Raises `Fault` if the result is beyond the limit on a formula's size.
    """
    if name not in tree.names or isinstance(tree, Number):
        return _ZERO
    if isinstance(tree, Name):
        return _ONE
    operation, operands = tree.operation, tree.operands
    if operation in _FLAT:
        return _ZERO
    if operation == "where":
        return _make("where", operands[0], *(derivative(part, name) for part in operands[1:]))
    inner = derivative(operands[0], name)
    if operation == "interpolate":
        knots, slopes = tables.slopes(tree)
        steps = tables.table(operands[0], knots.repeat(2), slopes.repeat(2)[1:-1])
        return _times(steps, inner)
    if len(operands) == 1:
        return _times(_SLOPES[operation](operands[0]), inner)
    return _of_pair(tree, inner, derivative(operands[1], name))


def _of_pair(tree: Call, da: Tree, db: Tree) -> Tree:
    a, b = tree.operands
    match tree.operation:
        case "+":
            return _plus(da, db)
        case "-":
            return _plus(da, _times(-1, db))
        case "*":
            return _plus(_times(da, b), _times(a, db))
        case "/":
            top = _plus(da, _times(tree, _times(-1, db)))
            return _ZERO if _is(top, 0) else _make("/", top, b)
        case "min" | "max":
            return _make("where", call("<=" if tree.operation == "min" else ">=", a, b), da, db)
        case "mod":
            return _plus(da, _times(call("floor", call("/", a, b)), _times(-1, db)))
    assert tree.operation == "^"
    by_base = _times(b, _make("^", a, _plus(b, -1)))
    by_exponent = _make("where", a, _times(tree, _make("log", a)), 0)  # 0^b is flat in b
    return _plus(_times(by_base, da), _times(by_exponent, db))


def _make(operation: str, *operands: Tree | float) -> Tree:
    tree = call(operation, *map(_tree, operands))
    return tree if tree.names else Number(evaluate(tree, Variables({})))


def _tree(value: Tree | float) -> Tree:
    return Number(np.float64(value)) if isinstance(value, int | float) else value


def _is(value: Tree | float, number: float) -> bool:
    tree = _tree(value)
    return isinstance(tree, Number) and np.ndim(tree.value) == 0 and bool(tree.value == number)


def _plus(a: Tree | float, b: Tree | float) -> Tree:
    return _tree(b) if _is(a, 0) else _tree(a) if _is(b, 0) else _make("+", a, b)


def _times(a: Tree | float, b: Tree | float) -> Tree:
    if _is(a, 0) or _is(b, 0):
        return _ZERO
    return _tree(b) if _is(a, 1) else _tree(a) if _is(b, 1) else _make("*", a, b)


def _square(a: Tree) -> Tree:
    return _make("^", a, 2)


def _bell(a: Tree) -> Tree:
    return _make("exp", _make("negative", _square(a)))


_SLOPES: dict[str, Callable[[Tree], Tree]] = {
    "negative": lambda _: _tree(-1),
    "abs": lambda a: _make("sign", a),
    "sqrt": lambda a: _make("/", 0.5, _make("sqrt", a)),
    "exp": lambda a: _make("exp", a),
    "log": lambda a: _make("/", 1, a),
    "log10": lambda a: _make("/", 1 / np.log(10), a),
    "sin": lambda a: _make("cos", a),
    "cos": lambda a: _make("negative", _make("sin", a)),
    "tan": lambda a: _make("^", _make("cos", a), -2),
    "sinh": lambda a: _make("cosh", a),
    "cosh": lambda a: _make("sinh", a),
    "tanh": lambda a: _make("^", _make("cosh", a), -2),
    "asin": lambda a: _make("^", _make("-", 1, _square(a)), -0.5),
    "acos": lambda a: _make("negative", _SLOPES["asin"](a)),
    "atan": lambda a: _make("/", 1, _plus(1, _square(a))),
    "asinh": lambda a: _make("^", _plus(_square(a), 1), -0.5),
    "acosh": lambda a: _make("^", _plus(_square(a), -1), -0.5),
    "atanh": lambda a: _make("/", 1, _make("-", 1, _square(a))),
    "erf": lambda a: _times(2 / np.sqrt(np.pi), _bell(a)),
    "erfc": lambda a: _times(-2 / np.sqrt(np.pi), _bell(a)),
}
