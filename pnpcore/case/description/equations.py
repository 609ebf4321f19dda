"""Reads a chemical equation as chemists type it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from pnpcore.case import limits
from pnpcore.case.report import Fault, nearest, shorten, suggest
from pnpcore.case.text.decoding import plain_minus, plain_spaces

_BOTH_WAYS = ("<==>", "<-->", "<=>", "<->", "==", "=", "⇌", "⇋", "⇄", "⇆", "↔", "⟷", "⇔")
_ONE_WAY = ("-->", "->", "=>", "→", "⟶")
_COEFFICIENT = re.compile(r"(\d+/\d+|\d*\.\d+|\d+) ?[*·]? ?")
_TYPOGRAPHY = str.maketrans("⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉", "+-01234567890123456789", "^{}")
_FRACTIONS = str.maketrans({"½": "1/2", "¼": "1/4", "¾": "3/4"})
_ELECTRON = "e-"
_NOTHING = ("0", "∅")
_PURE_PHASES = ("(s)", "(l)", "(g)")


@dataclass(frozen=True)
class Equation:
    """Coefficients by species. Solvent and pure phases have activity 1, and are left out."""

    reactants: Mapping[str, float]
    products: Mapping[str, float]
    electrons: float  # taken up from left to right
    reversible: bool

    @property
    def orders(self) -> tuple[float, float]:
        return sum(self.reactants.values()), sum(self.products.values())

    @property
    def species(self) -> list[str]:
        return list({**self.reactants, **self.products})

    def reversed(self) -> "Equation":
        return Equation(self.products, self.reactants, -self.electrons, self.reversible)


@lru_cache(maxsize=4 * limits.REACTIONS)
def parse_equation(text: str, species: tuple[str, ...]) -> Equation:
    """Raises `Fault`."""
    if len(text) > limits.EQUATION_LENGTH:
        raise Fault(f"is longer than the limit of {limits.EQUATION_LENGTH:,} characters")
    left, arrow, right = _sides(" ".join(plain_minus(plain_spaces(text)).split()))
    (reactants, taken), (products, given) = (_terms(side, species) for side in (left, right))
    if taken and given:
        raise Fault("has electrons on both sides; keep only their difference")
    if reactants == products and not (taken or given):
        raise Fault("changes no species; check both sides")
    return Equation(reactants, products, taken - given, arrow in _BOTH_WAYS)


def _sides(text: str) -> list[str]:
    """An arrow between spaces comes first, since a name such as CH2=CH2 may hold one."""
    # In `A-->B` the first minus is a charge, so the long arrow counts only between spaces.
    arrows = [*_BOTH_WAYS, *_ONE_WAY]
    spaced, tight = (
        "|".join(sorted(some, key=len, reverse=True)) for some in (arrows, set(arrows) - {"-->"})
    )
    parts = re.split(f" ({spaced}) ", text)
    if len(parts) == 1:
        parts = re.split(f"({tight})", text)
    if len(parts) > 3:
        raise Fault("has more than one arrow; write each step as a reaction of its own")
    if len(parts) < 3:
        raise Fault("has no arrow; join its sides with = for both directions, or -> for one")
    return [part.strip() for part in parts]


def _terms(side: str, species: tuple[str, ...]) -> tuple[dict[str, float], float]:
    """The species of one side, and its electrons."""
    if not side:
        raise Fault("has an empty side; write 0 for nothing")
    found: dict[str, float] = {}
    electrons = 0.0
    for term in side.split(" + "):
        if term in _NOTHING and term not in species:
            continue
        count, name = _counted(term, species)
        if known := _species(name, species):
            found[known] = found.get(known, 0.0) + count
        elif _plain(name) in (_ELECTRON, "e"):
            electrons += count
        elif not _has_unit_activity(name):
            raise Fault(_unknown(term, name, species))
    return found, electrons


def _counted(term: str, species: tuple[str, ...]) -> tuple[float, str]:
    """A name may begin with a digit, so a coefficient is only what the name does not need."""
    if _species(term, species):
        return 1.0, term
    term = term.translate(_FRACTIONS)
    readings = [
        (match[1], term[end:])
        for end in range(1, min(len(term), 20))
        if (match := _COEFFICIENT.fullmatch(term[:end]))
    ]
    if not readings:
        return 1.0, term
    number, name = next((r for r in readings if _species(r[1], species)), readings[-1])
    numerator, _, denominator = number.partition("/")
    count = float(numerator) / (float(denominator or 1) or float("inf"))
    if not 0 < count <= limits.COEFFICIENT:
        raise Fault(f"in '{shorten(term)}' the coefficient must be above 0 and at most 100")
    return count, name


def _plain(name: str) -> str:
    return plain_minus(name).translate(_TYPOGRAPHY)


def _species(name: str, species: tuple[str, ...]) -> str | None:
    """SO₄²⁻ and SO4^2-(aq) are the species SO4^2-, unless the case tells them apart."""
    if name in species:
        return name
    for spelling in (_plain(name), _plain(name).removesuffix("(aq)").strip()):
        matches = [known for known in species if _plain(known) == spelling]
        if len(matches) == 1:
            return matches[0]
    return None


def _has_unit_activity(name: str) -> bool:
    """Not so for `A+Cu(s)`, which would silently lose a species."""
    is_pure = _plain(name) == "H2O" or name.endswith(_PURE_PHASES)
    return is_pure and "+" not in _plain(name)


def _unknown(term: str, name: str, species: tuple[str, ...]) -> str:
    if re.search(r"\+ ?[^\s+(]|^\+| \+$", name):
        return (
            f"cannot read '{shorten(term)}'; join terms by a plus with a space on each side, "
            "as in H+ + A-"
        )
    advice = suggest(name, species)
    if not nearest(name, species):
        advice += ", add it to 'species', or end its name in (s), (l) or (g) for activity 1"
    return f"unknown species '{shorten(name)}'; {advice}"
