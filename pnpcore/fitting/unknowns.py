"""The parameters that are varied, and the coordinates in which the search moves them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from pnpcore.arrays import Floats
from pnpcore.case.description.document import read_case
from pnpcore.case.description.rules import section
from pnpcore.case.report import Fault, suggest
from pnpcore.case.text.formula.scope import Scope
from pnpcore.case.text.formula.tree import Number
from pnpcore.errors import CaseError
from pnpcore.fitting.template import Template, Written, typed
from pnpcore.output.units import show

Bound = str | float | None
Vary = str | Iterable[str] | Mapping[str, str | Sequence[Bound] | None]

# Quantities of either sign, with a change that matters where that is known: 2 kT/e and 2 kT.
_SIGNED = {"V": 0.05, "J mol-1": 5e3, "C m-2": 0.0, "C m-3": 0.0, "A": 0.0, "A m-2": 0.0}
_NEAR_ZERO = 1e-3  # of the start: below it, a value that may reach 0 is moved linearly
_DERIVED = {"C V-1": "F", "C-1 V s": "ohm", "C s-1": "A", "C V": "J"}


@dataclass(frozen=True)
class Unknown:
    """A coordinate changes by 1 for a factor of e, or else for a change of `scale`."""

    name: str
    units: str
    start: float
    lower: float
    upper: float
    scale: float | None  # None on a logarithmic scale

    def coordinate(self, value: float) -> float:
        if self.scale:
            return (value - self.start) / self.scale
        shifted = (value + self._shift) / (self.start + self._shift)
        return math.log(shifted) if shifted > 0 else -math.inf

    def value(self, coordinate: float) -> float:
        if self.scale:
            return self.start + self.scale * coordinate
        return (self.start + self._shift) * math.exp(coordinate) - self._shift

    def slope(self, coordinate: float) -> float:
        return self.scale or self.value(coordinate) + self._shift

    def shown(self, value: float) -> str:
        return show(value, self.units)

    @property
    def _shift(self) -> float:
        return _NEAR_ZERO * self.start if self.lower == 0 else 0.0


def as_parameters(unknowns: Sequence[Unknown], at: Floats) -> dict[str, str | float]:
    pairs = zip(unknowns, at.tolist(), strict=True)
    return {each.name: typed(each.value(x), each.units) for each, x in pairs}


def read_unknowns(vary: Vary, template: Template, written: Written) -> list[Unknown]:
    """`written` is the template with some data put in, so that it runs."""
    if isinstance(vary, Mapping):
        wanted = list(vary.items())
    else:
        items = (str(item).partition("=") for item in ([vary] if isinstance(vary, str) else vary))
        wanted = [(name.strip(), bounds if sign else None) for name, sign, bounds in items]
    known, unknowns = section(written, "parameters"), list[Unknown]()
    if not wanted:
        raise CaseError("--vary: name at least one of the case's parameters")
    for name, bounds in wanted:
        try:
            if name not in known:
                advice = suggest(name, known) if known else "list it there, with a first guess"
                raise Fault(f"is not under 'parameters' in the case; {advice}")
            if name in (each.name for each in unknowns):
                raise Fault("is named twice; keep one")
            unknowns.append(_unknown(name, bounds, template, written))
        except Fault as fault:
            raise CaseError(f"--vary {name}: {fault}") from None
    return unknowns


def _unknown(
    name: str, bounds: str | Sequence[Bound] | None, template: Template, written: Written
) -> Unknown:
    start, units = read_case(written, None).parameters[name]
    if isinstance(start, str):
        raise Fault("is a word or a formula in position or time; vary a number in it instead")
    ends = (
        bounds.split(":") if isinstance(bounds, str) else (None, None) if bounds is None else bounds
    )
    if not isinstance(ends, Sequence) or len(ends) != 2:
        raise Fault("give its bounds as LOW:HIGH, as in k0=1e-6m/s:1m/s; either may be left out")
    (lower, lower_units), (upper, upper_units) = (
        _bound(end, default, template.physical)
        for end, default in zip(ends, (-math.inf, math.inf), strict=True)
    )
    if start == 0 and not units and template.physical:  # a bare zero, which fits any unit
        units = lower_units or upper_units or "V" * _takes(written, name, "0 V")
    if wrong := {lower_units, upper_units} - {units, None}:
        found = f"is in {_named(found)}" if (found := wrong.pop()) else "has no unit"
        wanted = f"one such as {_named(units)}" if units else "none"
        raise Fault(f"a bound {found}; give it the parameter's unit, {wanted}")
    units = _named(units) or "1"
    if not lower < upper:
        raise Fault("the lower bound must be below the upper one")
    if not lower <= start <= upper:
        raise Fault(
            f"starts at {show(start, units)}, outside its bounds; widen them, or start it "
            f"between them with --set {name}=VALUE"
        )
    if start > 0 and (lower > 0 or (units not in _SIGNED and not -math.inf < lower < 0)):
        return Unknown(name, units, start, lower, upper, _SIGNED.get(units) or None)
    span = upper - lower
    scale = _SIGNED.get(units) or abs(start) or (span / 10 if span < math.inf else units == "1")
    if not scale:
        raise Fault("starts at 0, which says nothing of its size; give a first guess, or bounds")
    return Unknown(name, units, start, lower, upper, min(scale, span))


def _bound(given: Bound, default: float, physical: bool) -> tuple[float, str | None]:
    """With its units, or None if it goes with any: a bare zero, or a Python number in SI."""
    if given is None or not str(given).strip():
        return default, None
    if not isinstance(given, str):
        return float(given), None
    tree, dimension = Scope(physical, "").read(given)
    if not isinstance(tree, Number):
        raise Fault("a bound cannot depend on time")
    return float(tree.value), None if dimension is None else str(dimension)


def _takes(written: Written, name: str, value: str) -> bool:
    try:
        read_case(written, {name: value})
    except CaseError:
        return False
    return True


def _named(units: str) -> str:
    """`F m-2` for `C V-1 m-2`."""
    words = units.split()
    for base, symbol in _DERIVED.items():
        if set(base.split()) <= set(words):
            return " ".join([symbol, *(word for word in words if word not in base.split())])
    return units
