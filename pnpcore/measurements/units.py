"""Units as the headers of columns spell them, which is more loosely than a case file may."""

import math
import re
import unicodedata
from typing import NamedTuple

_PREFIXES = {"f": 1e-15, "p": 1e-12, "n": 1e-9, "u": 1e-6, "m": 1e-3, "": 1.0}
_PREFIXES |= {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "micro": 1e-6, "milli": 1e-3, "kilo": 1e3}
_BASES = {
    "V": "v|volts?",
    "A": "a|amps?|amperes?",
    "s": "s|secs?|seconds?",
    "Hz": "hz|hertz",
    "ohm": "ohms?",
    "V s-1": "v/s|v/sec|vs-1",
}
_UNPREFIXED = {
    "min|mins|minutes?": (60.0, "s"),
    "h|hrs?|hours?": (3600.0, "s"),
    "deg|degrees?|°|o": (math.pi / 180, "rad"),
    "rad|radians?": (1.0, "rad"),
    "rad/s|rads-1": (1 / (2 * math.pi), "Hz"),
    "1": (1.0, "1"),
}
_AREAS = {"m": 1.0, "cm": 1e-4, "mm": 1e-6}
# Each symbol, then its bytes in UTF-8, GBK, Shift JIS and DOS as Windows-1252 shows them.
_SYMBOLS = {
    "u": ("\N{GREEK SMALL LETTER MU}", "Âµ", "Î¼", "¦Ì", "ƒÊ", "æ"),
    "ohm": ("\N{GREEK CAPITAL LETTER OMEGA}", "Î©", "¦¸", "ƒ¶", "ê"),  # noqa: RUF001
}


class Unit(NamedTuple):
    factor: float
    si: str  # as in a result


def read_unit(text: str) -> Unit | None:
    text = unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-")
    for plain, spellings in _SYMBOLS.items():
        for spelling in reversed(spellings):
            text = text.replace(unicodedata.normalize("NFKC", spelling), plain)
    text = re.sub(r"[ _]+(vs|versus)\b(?![-^]).*", "", text)  # the reference electrode
    text = re.sub(r"[\s.·⋅*^{}$]", "", text)
    for spellings_, (factor, si) in _UNPREFIXED.items():
        if re.fullmatch(spellings_, text.lower()):
            return Unit(factor, si)
    if area := re.fullmatch(r"(.*A)(?:/([cm]?m)2|([cm]?m)-2)", text):
        unit = _prefixed(area[1])
        return unit and Unit(unit.factor / _AREAS[area[2] or area[3]], "A m-2")
    if area := re.fullmatch(r"(.*[Oo]hms?)-?([cm]?m)2", text):
        unit = _prefixed(area[1])
        return unit and Unit(unit.factor * _AREAS[area[2]], "ohm m2")
    return _prefixed(text)


def _prefixed(text: str) -> Unit | None:
    for si, spellings in _BASES.items():
        if (match := re.fullmatch(f"(.*?)(?i:{spellings})", text)) and match[1] in _PREFIXES:
            # In a header set in capitals, MV and MA are milli; nobody measures megavolts here.
            shouted = match[1] in ("M", "G") and si not in ("Hz", "ohm")
            return None if shouted else Unit(_PREFIXES[match[1]], si)
    return None
