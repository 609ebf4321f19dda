"""What a column holds, from its label."""

import re
from dataclasses import dataclass
from functools import lru_cache

from pnpcore.measurements.units import Unit, read_unit

# For each quantity, its names from the most to the least wanted, in lower case and without spaces
# or punctuation. A measured potential comes before the applied one.
_NAMES = {
    "frequency": ("f|freq|frequency|omega|ω|angularfrequency",),
    "real": ("z'|z1|zr|zre|zreal|zprime|re|rez|real|realz|real(part|impedance)|impedance(real|')",),
    "imaginary": (
        "z''|z2|zi|zim|zimg|zimag|zimaginary|zdoubleprime|im|imz|imag|imagz|imaginaryz?"
        "|imaginary(part|impedance)|impedance(imag|imaginary|'')",
    ),
    "modulus": (r"z|\|z\||zmod|modz?|modulus|zabs|absz|zmag|mag|magnitude|impedance",),
    "phase": ("phase|phasez|zphase|zphz|phz|phi|theta|φ|θ|angle|phaseangle|phaseofz",),
    "time": ("t|time|elapsedtime|totaltime", "correctedtime"),
    "potential": (
        "ewe|vf|we1potential",
        "(e|u|v|potential|voltage|workingelectrode)(vs.*|[0-9]*)|ecell|vstep",
        "potentialapplied|appliedpotential|control",
    ),
    "current": ("we1current|idif|diff", "im|i[0-9]*|current[0-9]*", "j|currentdensity", "control"),
    "cycle": ("cycle|cyclenumber|scan|scannumber",),
    "scan_rate": ("scanrate|sweeprate",),
}
_QUANTITIES = {  # that each SI unit can measure; the first goes for a name that is not known
    "Hz": ("frequency",),
    "ohm": (None, "real", "imaginary", "modulus"),
    "ohm m2": (None, "real", "imaginary", "modulus"),
    "rad": ("phase",),
    "s": ("time",),
    "V": ("potential",),
    "A": ("current",),
    "A m-2": ("current",),
    "V s-1": ("scan_rate",),
    "1": (None, *_NAMES),
}
_BY_UNIT_ALONE = 9  # the rank of a column whose name says nothing
_DERIVED = re.compile(r"log|\bln|\||error|range|delta|\bd[ei]\b|amplitude", re.IGNORECASE)
_NEGATED = re.compile(r"-|neg(ative)?(?![a-z])\.?|minus|neg(?=[zip])", re.IGNORECASE)
_BRACKETED = re.compile(r"(.*)[(\[{]([^()\[\]{}]*)[)\]}]")
_SEPARATOR = re.compile(r"\s*[/,]\s*|\s+in\s+|[_\s]+")
_LONGEST_LABEL = 120


@dataclass(frozen=True)
class Column:
    label: str
    quantity: str
    unit: Unit | None  # None where the label has none, or one that is not known
    unit_text: str
    sign: int
    rank: int  # of several columns for one quantity, the lowest is read

    @property
    def is_known_by_unit_alone(self) -> bool:
        return self.rank == _BY_UNIT_ALONE and self.label != self.unit_text


@lru_cache(maxsize=4096)
def read_label(label: str) -> Column | None:
    if not label or len(label) > _LONGEST_LABEL:
        return None
    text = re.sub(r"['`\u2018\u2019\u2032]", "'", re.sub('["\u201c\u201d]', "''", label))
    text = re.sub("[<>]", "", text).strip("#% ")  # EC-Lab puts means in angle brackets
    negated = _NEGATED.match(text)
    text, sign = (text[negated.end() :], -1) if negated else (text, 1)
    readings = _names_and_units(text.strip())
    for name, unit_text in readings:
        if unit := read_unit(unit_text):
            if named := _named(name, _QUANTITIES[unit.si]):
                per_area = unit.si == "A m-2"
                return Column(label, named[0], unit, unit_text, sign, max(named[1], 2 * per_area))
            if (quantity := _QUANTITIES[unit.si][0]) and name and not _DERIVED.search(name):
                return Column(label, quantity, unit, unit_text, sign, _BY_UNIT_ALONE)
    # `V` and `µA` alone are units, as PalmSens writes them.
    if (unit := read_unit(text)) and (quantity := _QUANTITIES[unit.si][0]):
        return Column(label, quantity, unit, text, sign, _BY_UNIT_ALONE)
    for name, unit_text in [(text, ""), *readings[:1]]:
        is_marked = not unit_text or re.search(r"[/(\[]", text)
        if is_marked and (named := _named(name, tuple(_NAMES))):
            return Column(label, named[0], None, unit_text, sign, _BY_UNIT_ALONE + 1 + named[1])
    return None


def _names_and_units(text: str) -> list[tuple[str, str]]:
    """The ways to cut a label into a name and a unit, the likeliest first."""
    cuts = [(text[: cut.start()], text[cut.end() :]) for cut in _SEPARATOR.finditer(text)]
    if bracketed := _BRACKETED.match(text):
        name, inside = bracketed[1].rstrip(" /"), bracketed[2].removeprefix("i/")
        slashed = [cut for cut in cuts if text[len(cut[0]) :].lstrip().startswith("/")]
        outside = [cut for cut in slashed if len(cut[0]) >= bracketed.end()]
        before = [cut for cut in _names_and_units(name) if read_unit(cut[1])]  # E/V (Ag/AgCl)
        return [*outside[:1], (name, inside), *before]
    whole = [(name, unit) for name, unit in cuts if "/" not in name.partition(" vs")[0]]
    return sorted(whole, key=lambda cut: not text[len(cut[0]) :].lstrip().startswith("/"))


def _named(name: str, quantities: tuple[str | None, ...]) -> tuple[str, int] | None:
    plain = re.sub(r"[\s_.()\[\]]", "", name.lower())
    for quantity in filter(None, quantities):
        for rank, names in enumerate(_NAMES[quantity]):
            if re.fullmatch(names, plain):
                return quantity, rank
    return None


def quantities_in(labels: list[str]) -> set[str]:
    return {column.quantity for label in labels if (column := read_label(label))}
