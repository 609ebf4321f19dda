"""A number and the unit that binds to it."""

import math
import operator
import re
from functools import reduce
from typing import NamedTuple

import numpy as np

from pnpcore.case.report import Fault, shorten
from pnpcore.case.text import units
from pnpcore.case.text.formula import hints
from pnpcore.case.text.formula.tokens import Tokens
from pnpcore.case.text.formula.tree import Number
from pnpcore.case.text.units import Dimension

_CELSIUS = ("degC", "celsius", "degree_Celsius")
_KEYWORDS = ("and", "or", "not")

Unit = tuple[float, Dimension]


class Context(NamedTuple):
    """What decides the meaning of a word after a number."""

    parameters: frozenset[str]
    physical: bool
    temperature: float

    @property
    def thermal_energy(self) -> Unit:
        if self.physical:
            return units.GAS_CONSTANT * self.temperature, units.MOLAR_ENERGY
        return 1.0, units.NUMBER


def celsius(tokens: Tokens) -> Number | None:
    """The whole formula if it is a Celsius temperature, with which arithmetic is ambiguous."""
    signed = tokens.peek().text in ("+", "-")
    number, unit, end = (tokens.peek(signed + ahead) for ahead in range(3))
    if number.kind != "number" or unit.text not in _CELSIUS or end.kind != "end":
        return None
    degrees = float(tokens.peek().text * signed + number.text)
    return Number(np.float64(units.tidy(degrees + units.ZERO_CELSIUS)), units.TEMPERATURE)


def read_number(tokens: Tokens, context: Context) -> Number:
    text, physical = tokens.take().text, context.physical
    if physical and text == "10" and tokens.peek().text == "^":
        text = _power_of_ten(tokens) or text
    value = np.float64(text)
    if not physical and "kT" not in context.parameters:
        tokens.skip("kT")  # the unit of energy there
    following = tokens.peek()
    if following.kind == "name" and following.text not in _KEYWORDS:
        name = shorten(following.text)
        if not physical:
            raise Fault(
                f"'{text} {name}': write {text}*{name} for a product; units need a physical "
                "case, which has 'permittivity' in place of 'kappa'"
            )
        if following.text in _CELSIUS:
            raise Fault("a Celsius temperature must stand alone; use K in a formula")
        if _find(following.text, context) is None:
            if following.text in context.parameters:
                raise Fault(f"'{name}' is a parameter, and a product is written {text}*{name}")
            raise Fault(f"unknown unit '{name}'; {hints.unknown_unit(text, name)}")
    start = tokens.position
    if not physical or not (unit := _compound(tokens, context, value)):
        return Number(value)
    words = (token.text for token in tokens.since(start) if token.kind == "name")
    return Number(np.float64(units.tidy(unit[0])), unit[1], max(map(units.rotation, words)))


def _compound(tokens: Tokens, context: Context, number: float) -> Unit | None:
    """The number times all the units that follow, if any do."""
    value, dimension, first = number, units.NUMBER, True
    while unit := _next_unit(tokens, context, first) or _denominator(tokens, context):
        with np.errstate(all="ignore"):
            value, dimension, first = value * unit[0], dimension * unit[1], False
    return None if first else (value, dimension)


def _denominator(tokens: Tokens, context: Context) -> Unit | None:
    """The end of `L/(mol s)`. Brackets that hold anything but units are left unread."""
    start = tokens.position
    if tokens.skip("/") and tokens.skip("("):
        found: list[Unit] = []
        while unit := _next_unit(tokens, context, first=not found):
            found.append(unit)
        words = {token.text for token in tokens.since(start)}
        if found and not words & context.parameters and tokens.skip(")"):
            values, dimensions = zip(*found, strict=True)
            whole = math.prod(values), reduce(operator.mul, dimensions)
            return _raised(whole, -_exponent(tokens, context))
    tokens.position = start
    return None


def _power_of_ten(tokens: Tokens) -> str | None:
    """In `10^-9 m` the unit belongs to the power, not to the exponent."""
    signed = tokens.peek(1).text in ("+", "-")
    exponent, unit = tokens.peek(1 + signed), tokens.peek(2 + signed)
    if not exponent.text.isdecimal() or unit.kind != "name" or unit.text in _KEYWORDS:
        return None
    tokens.take()
    return "1e" + "".join(tokens.take().text for _ in range(1 + signed))


def _next_unit(tokens: Tokens, context: Context, first: bool) -> Unit | None:
    joint = tokens.peek()
    joined = joint.text == "/" or (joint.text == "*" and not first)
    name = tokens.peek(joined)
    if name.kind != "name" or tokens.peek(joined + 1).text == "(":
        return None
    # With a parameter L, `1 mol/L` is a concentration and `1 V / L` a field.
    if joined and name.text in context.parameters and (first or joint.spaced or name.spaced):
        return None
    if (unit := _find(name.text, context)) is None:
        return None
    for _ in range(joined + 1):
        tokens.take()
    return _raised(unit, _exponent(tokens, context) * (-1 if joint.text == "/" else 1))


def _find(name: str, context: Context) -> Unit | None:
    """A unit, which may end in its exponent as in `cm2`."""
    parts = re.fullmatch(r"([^\W\d]{1,30})([1-9]?)", name)
    if not parts or (name in context.parameters and units.yields_to_parameters(parts[1])):
        return None
    unit = context.thermal_energy if name == "kT" else units.find_unit(parts[1])
    return unit and _raised(unit, int(parts[2] or 1))


def _raised(unit: Unit, exponent: float) -> Unit:
    if exponent == 1:
        return unit
    if abs(exponent) > 12:
        raise Fault(f"a unit cannot have the exponent {exponent:g}")
    with np.errstate(all="ignore"):
        return float(np.float64(unit[0]) ** exponent), unit[1] ** exponent


def _exponent(tokens: Tokens, context: Context) -> float:
    """Reads `^2`, `^-2`, `^(-2)` or the `-2` of `cm-2`."""
    sign, digit, after = (tokens.peek(ahead) for ahead in range(3))
    if sign.text == "-" and not sign.spaced and not digit.spaced:
        # In `5 nm-2 nm` and `5 nm-2*a` the minus subtracts.
        ends = after.kind == "end" or after.text in (")", ",")
        unit = _find(after.text, context) if after.kind == "name" else None
        if re.fullmatch("[1-4]", digit.text) and (ends or (unit and tokens.peek(3).text == "-")):
            return float(tokens.take().text + tokens.take().text)
    if not tokens.skip("^"):
        return 1
    bracketed = tokens.skip("(")
    text = tokens.take().text if tokens.peek().text in ("+", "-") else ""
    number = tokens.take()
    if number.kind != "number" or (bracketed and not tokens.skip(")")):
        raise Fault("the exponent of a unit must be a plain number, as in m^2")
    return float(text + number.text)
