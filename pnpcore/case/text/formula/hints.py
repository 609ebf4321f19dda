"""Cures for slips in a formula. None may lead to a formula that means something else."""

import re
from collections.abc import Sequence
from itertools import product

from pnpcore.case.report import nearest
from pnpcore.case.text import units

_EQUIVALENTS = {
    "lg": "log10(a)",
    "log2": "log(a) / log(2)",
    "log1p": "log(1 + a)",
    "expm1": "exp(a) - 1",
    "exp10": "10^a",
    "pow": "a^b",
    "power": "a^b",
    "cbrt": "a^(1/3)",
    "sec": "1 / cos(a)",
    "csc": "1 / sin(a)",
    "cot": "1 / tan(a)",
    "sech": "1 / cosh(a)",
    "csch": "1 / sinh(a)",
    "coth": "1 / tanh(a)",
    "erfcx": "exp(a^2) * erfc(a)",
    "round": "floor(a + 0.5)",
    "sgn": "sign(a)",
    "if": "where(condition, a, b)",
    "step": "(a > 0)",
    "heaviside": "(a > 0)",
}
# Other names are a letter apart from other functions, as sin is from sinh, sinc and sign.
_DISTINCT = ("sweep", "interpolate", "where", "floor", "ceil", "conc")
_LONGEST_SYMBOL = 6  # of a unit with its prefix; each letter doubles the search


def unknown_function(name: str, known: Sequence[str]) -> str:
    plain = re.sub("^arc?(?=sin|cos|tan)", "a", name.lower())
    if plain in _EQUIVALENTS:
        return f"write {_EQUIVALENTS[plain]}"
    shuffled = [other for other in known if sorted(other) == sorted(plain)]
    if match := nearest(plain, shuffled, 0) or nearest(plain, _DISTINCT, 0.7):
        return f"did you mean '{match}'?"
    return f"the functions are {' '.join(sorted(known))}"


def unknown_unit(number: str, name: str) -> str:
    if re.fullmatch("[xX]10", name):
        return f"write a power of ten as in {number}e-9 or {number}x10^-9"
    if name in ("cP", "Pa", "mPa"):
        return "a viscosity is the kinematic one, such as 0.01 cm^2/s or 1 cSt for water"
    letters = [dict.fromkeys([c.lower(), c.upper()]) for c in name[: _LONGEST_SYMBOL + 1]]
    spellings = map("".join, product(*letters)) if len(name) <= _LONGEST_SYMBOL else [name.lower()]
    found = {units.full_name(s): s for s in reversed([*spellings]) if units.find_unit(s)}
    if found:
        options = " or ".join(f"'{symbol}' ({full})" for full, symbol in reversed(found.items()))
        return f"units are case-sensitive: did you mean {options}?"
    return (
        f"units are case-sensitive (nm, mV, mM, Hz, uF), and a product is written {number}*{name}"
    )


def comma_between(before: str, after: str) -> str:
    """For a comma between two runs of digits."""
    if is_thousands(before, after):
        return (
            f"has a comma in a number; write {before}{after} if it separates thousands, or "
            f"{before}.{after} if it is a decimal comma"
        )
    return "has a decimal comma; write a point, as in 1.5, and no separators"


def is_thousands(before: str, after: str) -> bool:
    return bool(re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}(\D.*)?", f"{before},{after}"))


def wrong_dimension(found: units.Dimension, due: units.Dimension) -> str:
    """An addition to the complaint about a value's unit; often empty."""
    if found == due**-1 != units.NUMBER:
        return (
            "; a unit binds to the number before it, so that 1/2 V means 1/(2 V): "
            "write 0.5 V, or 1 V / 2"
        )
    return ""
