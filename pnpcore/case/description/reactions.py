"""What a reaction needs: the keys for its kind, a balanced charge, and units that fit its order."""

from collections.abc import Iterator
from typing import Any

from pnpcore.case.description import kinds
from pnpcore.case.description.equations import Equation, parse_equation
from pnpcore.case.description.schema import ReactionSection, Spec
from pnpcore.case.report import Fault, Key, Report, nearest
from pnpcore.case.text.units import LENGTH, NUMBER, TIME

_MASS_ACTION = ("forward", "backward", "K")
_TRANSFER = ("formal_potential", "rate_constant", "alpha")


def check_keys(data: dict[str, Any], key: Key, species: tuple[str, ...], report: Report) -> None:
    """On one reaction as written. Its key tells a bulk reaction from one on a wall."""
    if not (species and isinstance(data.get("equation"), str)):
        return
    with report.collecting((*key, "equation")):
        equation = parse_equation(data["equation"], species)
        if equation.electrons and key[0] == "reactions":
            raise Fault("has electrons, which only an electrode can supply; move it under one")
        known = ReactionSection.model_fields
        given = {name if name in known else nearest(name, known) for name in data}
        rule = _transfer_faults if equation.electrons else _chemical_faults
        for name, fault in rule(equation, given):
            report.add((*key, name) if name else key, fault)


def _transfer_faults(equation: Equation, given: set[str | None]) -> Iterator[tuple[str, str]]:
    for name in given & {*_MASS_ACTION, "rate"}:
        cure = "give 'formal_potential' and, unless it obeys Nernst, 'rate_constant'"
        yield str(name), f"does not apply to an electron transfer; {cure}"
    if "formal_potential" not in given:
        yield "formal_potential", "is missing; add it"
    if not equation.reversible and "rate_constant" not in given:
        yield "rate_constant", "is missing; add it, or write = for a couple that obeys Nernst"


def _chemical_faults(equation: Equation, given: set[str | None]) -> Iterator[tuple[str, str]]:
    for name in given & {*_TRANSFER}:
        cure = "add e- to the equation, or give 'forward', 'backward' and 'K' instead"
        yield str(name), f"applies only to an electron transfer; {cure}"
    constants = [name for name in _MASS_ACTION if name in given]
    if "rate" in given:
        yield from ((name, "cannot go with 'rate'; remove one of them") for name in constants)
    elif given & {*_TRANSFER}:
        return
    elif not equation.reversible:
        for name in {*constants} - {"forward"}:
            yield name, "does not apply to a one-way reaction; remove it, or write = for ->"
        if "forward" not in given:
            yield "forward", "is missing; add it, or give a 'rate'"
    elif len(constants) < 2 and constants != ["K"]:
        cure = "or 'K' alone if it is always at equilibrium; a one-way reaction is written with ->"
        yield "", f"needs two of 'forward', 'backward' and 'K', {cure}"


def check_reactions(spec: Spec, report: Report) -> None:
    for key, reaction in spec.all_reactions():
        equation = spec.equation(reaction)
        with report.collecting((*key, "equation")):
            _check_charge(spec, equation)
        if spec.physical:
            for name, kind in _kinds(equation, on_a_wall=key[0] != "reactions").items():
                with report.collecting((*key, name)):
                    kinds.require_unit(getattr(reaction, name), kind)


def _check_charge(spec: Spec, equation: Equation) -> None:
    left, right = (
        sum(count * spec.species[name].valence for name, count in side.items())
        for side in (equation.reactants, equation.products)
    )
    left, right = left - max(equation.electrons, 0), right + min(equation.electrons, 0)
    if abs(left - right) > 1e-12 * (abs(left) + abs(right) + 1):
        raise Fault(
            f"the charge does not balance: it is {left:+zg} on the left and {right:+zg} on the "
            "right; check the coefficients and each 'valence', or add the missing ion"
        )


def _kinds(equation: Equation, on_a_wall: bool) -> dict[str, kinds.Kind]:
    molar, per_time = kinds.CONCENTRATION.dimension, TIME**-1 * (LENGTH if on_a_wall else NUMBER)

    def constant(order: float) -> kinds.Kind:
        unit = _times_molar("cm" * on_a_wall, 1 - order) + "/s"
        name = f"a rate constant of order {order:g}" + " on a wall" * on_a_wall
        return kinds.Kind(name, molar ** (1 - order) * per_time, unit)

    left, right = equation.orders
    ratio = "the products' concentrations over the reactants'"
    return {
        "forward": constant(left),
        "backward": constant(right),
        "K": kinds.Kind(ratio, molar ** (right - left), _times_molar("", right - left)),
        "rate": kinds.FLUX if on_a_wall else kinds.SOURCE,
    }


def _times_molar(unit: str, power: float) -> str:
    """As it would be typed after a number."""
    molar = "M" if abs(power) == 1 else f"M^{abs(power):g}"
    return f"{unit} {molar}".strip() if power > 0 else f"{unit}/{molar}" if power else unit
