"""A parameter's values, from a range or from what was typed after `--over`."""

import logging
import math
import re
from collections import Counter
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from pnpcore.case.report import Fault, shorten
from pnpcore.case.text.decoding import plain_minus, plain_spaces
from pnpcore.case.text.formula.scope import Scope
from pnpcore.case.text.formula.tree import Number
from pnpcore.sweeps.points import MOST_POINTS

_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)( *(?:[^\W\d]|[%°]|/ *\D).*)?")
_DIGITS = 12  # of a value in a range: 0.3 rather than 0.30000000000000004
_RANGE = "a range is FROM:TO:POINTS, as in -0.5V:0.5V:21, or 1mM:1M:4:log for equal ratios"
_log = logging.getLogger(__name__)


class _Quantity(NamedTuple):
    number: float
    unit: str  # as typed, with any space before it


def spelled(number: float) -> str:
    """One spelling for 1000, 1e3 and 1000.0, so that they name the same file."""
    return repr(number).removesuffix(".0")


def spaced(start: str, stop: str, count: int, log: bool = False) -> list[str]:
    """Values with equal differences or ratios, in the unit of `start`. Raises `Fault`."""
    if not 2 <= count <= MOST_POINTS:
        raise Fault(f"a range takes 2 to {MOST_POINTS:,} points, not {count}")
    first, last, unit = _in_one_unit(_quantity(start), _quantity(stop))
    if not log:  # in exact decimals, so that a range through zero meets it
        low, high = Fraction(repr(first)), Fraction(repr(last))
        numbers = [float(low + (high - low) * k / (count - 1)) for k in range(count)]
    elif min(first, last) > 0 or max(first, last) < 0:
        shares = (k / (count - 1) for k in range(count))
        numbers = [math.copysign(abs(first) ** (1 - s) * abs(last) ** s, first) for s in shares]
    else:
        raise Fault("equal ratios cannot reach or cross zero; move that end, or leave out log")
    values = [spelled(float(f"{number:z.{_DIGITS}g}")) + unit for number in numbers]
    if len(set(values)) < count:
        raise Fault("the ends of the range are the same, or too close; move them apart")
    return values


def typed_values(text: str) -> list[str]:
    """Values and ranges, with commas between them. Raises `Fault`."""
    items = _split(plain_spaces(text))
    _refuse_decimal_commas(items)
    values = [value for item in items for value in _expanded(item.strip())]
    value, times = Counter(values).most_common(1)[0]
    if times > 1:
        raise Fault(f"{shorten(value)} is listed twice; remove one")
    return values


def _split(text: str) -> list[str]:
    """At the commas outside brackets, since a value may be a formula."""
    items, depth = [""], 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if character == "," and depth <= 0:
            items.append("")
        else:
            items[-1] += character
    return items


def _refuse_decimal_commas(items: list[str]) -> None:
    for before, after in pairwise(items):
        whole, rest = plain_minus(before.rpartition(":")[2]).strip(), after.partition(":")[0]
        fraction = _QUANTITY.fullmatch(rest)
        if not (re.fullmatch(r"[-+]?\d+", whole) and fraction and rest[0].isdigit()):
            continue
        if before.count(":") == 2:  # the count that ends a range
            continue
        unit = fraction[2] or ""
        if unit or re.match(r"0\d", rest) or ":" in before:
            raise Fault(
                f"{whole},{rest} may be one value or two; write {whole}.{rest} for a decimal "
                f"comma, leave out one between thousands, or write {whole}{unit},{rest} for two"
                if unit
                else f"{whole},{rest} has a comma in a number; write a point, and no separators"
            )
        if len(items) == 2 and int(whole) == 0 and rest.isdecimal():
            _log.warning(f"{whole},{rest} is taken as two values; for one, write {whole}.{rest}")


def _expanded(item: str) -> list[str]:
    if not item:
        raise Fault("a value is empty; remove the comma beside it")
    if ":" not in item or re.match(r"[A-Za-z]:[\\/]", item):  # the latter is a path
        found = _QUANTITY.fullmatch(plain_minus(item))
        return [spelled(_quantity(item).number) if found and not found[2] else item]
    parts = [part.strip() for part in item.split(":")]
    if len(parts) < 3 or parts[3:] not in ([], ["log"]) or not re.fullmatch(r"\d{1,9}", parts[2]):
        raise Fault(f"{_RANGE}; POINTS is how many, not the step")
    return spaced(parts[0], parts[1], int(parts[2]), log=len(parts) > 3)


def _quantity(text: str) -> _Quantity:
    found = _QUANTITY.fullmatch(plain_minus(plain_spaces(text)).strip())
    if not found or not math.isfinite(float(found[1])):
        raise Fault(f"'{shorten(text)}' must be a finite number with its unit, as in -0.5 V")
    return _Quantity(float(found[1]), found[2] or "")


def _in_one_unit(start: _Quantity, stop: _Quantity) -> tuple[float, float, str]:
    bare = [end for end in (start, stop) if not end.unit]
    if start.unit.strip() == stop.unit.strip() or (bare and bare[0].number == 0):
        return start.number, stop.number, start.unit or stop.unit
    if bare:
        raise Fault("one end of the range has no unit; give it on both")
    scope = Scope(physical=True, axes="")
    # Two marks on the scale, since that of Celsius does not start from zero.
    terms = [scope.read(f"{n!r}{unit}") for n, unit in ((1, start.unit), (2, start.unit), stop)]
    numbers = [float(term.tree.value) for term in terms if isinstance(term.tree, Number)]
    if len(numbers) < len(terms) or terms[0].dimension != terms[2].dimension:
        units = f"{start.unit.strip()} and {stop.unit.strip()}"
        raise Fault(f"the ends of the range are in {shorten(units)}; give both in one unit")
    one, two, end = numbers
    return start.number, float(f"{(end - (2 * one - two)) / (two - one):.14g}"), start.unit
