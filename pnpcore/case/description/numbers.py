"""Pure numbers with a notation of their own: counts, charges and percentages."""

import re

from pydantic import PlainValidator, ValidationInfo

from pnpcore.case import limits
from pnpcore.case.description.kinds import PURE, read_constant
from pnpcore.case.report import Fault, nearest, shorten
from pnpcore.case.text.decoding import plain_minus, plain_spaces
from pnpcore.case.text.formula.scope import AlreadyReported, Scope
from pnpcore.case.text.formula.tree import Number
from pnpcore.case.text.units import TIME


def read_accuracy(value: object, info: ValidationInfo[Scope]) -> float | None:
    """A relative error, as a fraction or a percentage; None for `unchecked`."""
    text = plain_spaces(str(value)).strip()
    if text == "unchecked":
        return None
    advice = "write a relative error such as 1% or 0.01, or 'unchecked'"
    try:
        number = read_constant(text.removesuffix("%"), info.context, PURE, "positive")
    except AlreadyReported:
        raise
    except Fault:
        if nearest(text, ["unchecked"]):
            advice = "did you mean 'unchecked'?"
        elif re.fullmatch(r"\d*,\d+ *%?", text):
            advice = "write a point for the decimal comma"
        fault = f"cannot be '{shorten(text)}'" if text else "has no value"
        raise Fault(f"{fault}; {advice}") from None
    if text.endswith("%"):
        number /= 100
    elif 1 <= number < 100:
        advice = f"write {number:g}% if that is meant"
    if not limits.FINEST_ACCURACY <= number < 1:
        raise Fault(f"must be at least {limits.FINEST_ACCURACY:g} and below 100%; {advice}")
    return number


def read_valence(value: object, scope: Scope) -> float:
    """A number, or a charge as chemists write it: 2+ or ++."""
    if charge := re.fullmatch(r"([0-9]{1,9}) ?([-+])|(\++|-+)", plain_minus(str(value)).strip()):
        return float(charge[2] + charge[1] if charge[1] else f"{charge[3][0]}{len(charge[3])}")
    return read_constant(value, scope, PURE, "finite")


def read_saves(value: object, info: ValidationInfo[Scope]) -> int:
    tree, dimension = info.context.read(value)
    if dimension == TIME or (isinstance(tree, Number) and 0 < tree.value < 1):
        shown = shorten(str(value))
        raise Fault(
            f"is the number of saves, or a list of times; write [{shown}] to save at that time, "
            f"or for one every {shown} their number, which is 1 + 'end' / ({shown})"
        )
    return _read_count(value, info.context, limits.SAVES)


def whole(most: int) -> PlainValidator:
    return PlainValidator(lambda value, info: _read_count(value, info.context, most))


def _read_count(value: object, scope: Scope, most: int) -> int:
    number = read_constant(value, scope, PURE, "positive")
    count = round(number)
    if abs(count - number) > 1e-12 * count:
        raise Fault(f"must be a whole number, not {number:.15g}")
    if count > most:
        raise Fault(f"must be at most {most:,}, not {number:.15g}")
    return count
