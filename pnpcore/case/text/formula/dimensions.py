"""The dimension that each operation gives, and those that it accepts."""

from pnpcore.case.report import Fault
from pnpcore.case.text.formula import hints
from pnpcore.case.text.formula.evaluation import COMPARISONS, ELEMENTARY, LOGIC
from pnpcore.case.text.formula.tree import Number, Tree
from pnpcore.case.text.units import NUMBER, TIME, Dimension


def dimension_of(
    operation: str, operands: list[Tree], dimensions: list[Dimension | None]
) -> Dimension | None:
    """None stands for a bare zero, which fits anywhere."""
    first, last = dimensions[0], dimensions[-1]
    if operation in ELEMENTARY or operation in LOGIC or operation in ("floor", "ceil"):
        _require_numbers(f"the argument of '{operation}'", dimensions)
        return NUMBER
    if operation in COMPARISONS or operation == "sign":
        _common(operation, dimensions)
        return NUMBER
    match operation:
        case "*":
            return first and last and first * last
        case "/":
            return first and first * (last or NUMBER) ** -1
        case "sqrt":
            return first and first**0.5
        case "^":
            _require_numbers("an exponent", [last])
            if first in (None, NUMBER):
                return NUMBER
            if not isinstance(exponent := operands[1], Number):
                raise Fault("a value with a unit needs a constant exponent")
            return first and first ** float(exponent.value)
        case "where":
            _require_numbers("the condition of 'where'", [first])
            return _common(operation, dimensions[1:])
        case "interpolate":
            _common(operation, [first, *dimensions[1::2]])
            return _common(operation, dimensions[2::2])
        case "sweep":
            swept = _common(operation, dimensions[1:]) or NUMBER
            if first != swept * TIME**-1:
                raise Fault(
                    f"the rate, which comes first in sweep(rate, start, vertex, ...), must be in "
                    f"{swept * TIME**-1} to suit its vertices, but is {_described(first or NUMBER)}"
                )
            return swept
    return _common(operation, dimensions)


def _require_numbers(what: str, dimensions: list[Dimension | None]) -> None:
    for dimension in dimensions:
        if dimension not in (None, NUMBER):
            raise Fault(f"{what} has the unit {dimension}; divide it by a value with that unit")


def _common(operation: str, dimensions: list[Dimension | None]) -> Dimension | None:
    known = list(dict.fromkeys(filter(None, dimensions)))
    if len(known) > 1:
        a, b = map(_described, known[:2])
        advice = "give both a unit of the same kind" + hints.wrong_dimension(known[0], known[1])
        raise Fault(f"'{operation}' combines {a} with {b}; {advice}")
    return known[0] if known else None


def _described(dimension: Dimension) -> str:
    return "a bare number" if dimension == NUMBER else f"a value in {dimension}"
