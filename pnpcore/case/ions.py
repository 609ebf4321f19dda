"""What the name of an ion tells: its valence and, for common ones, its diffusivity in water."""

import re
from typing import NamedTuple

from pnpcore.case.text.decoding import plain_minus, plain_spaces

# Limiting diffusivities in water at 25 °C, in 1e-9 m^2/s, from the CRC Handbook of Chemistry and
# Physics; those of the three alkylammonium ions are from Marcus's tables. HPO4^2- and PO4^3- are
# left out, since the two sources differ there by 42% and 26%.
_DIFFUSIVITIES = {
    1: "H 9.311  Li 1.029  Na 1.334  K 1.957  Rb 2.072  Cs 2.056  NH4 1.957  Ag 1.648  Tl 1.989 "
    "Me4N 1.196  Et4N 0.871  Bu4N 0.519",
    2: "Mg 0.706  Ca 0.792  Sr 0.791  Ba 0.847  Mn 0.712  Fe 0.719  Co 0.732  Ni 0.661  Cu 0.714 "
    "Zn 0.703  Cd 0.719  Pb 0.945",
    3: "Al 0.541  Fe 0.604  La 0.619",
    -1: "OH 5.273  F 1.475  Cl 2.032  Br 2.080  I 2.045  NO3 1.902  NO2 1.912  ClO4 1.792 "
    "PF6 1.515  SCN 1.758  HCO3 1.185  HSO4 1.385  H2PO4 0.959  HCOO 1.454  CH3COO 1.089",
    -2: "CO3 0.923  SO4 1.065",
    -3: "Fe(CN)6 0.896",
    -4: "Fe(CN)6 0.735",
}
# By how many percent Marcus's value differs, where that is more than 1.5.
_DISPUTED = {("Mn", 2): 7, ("Pb", 2): 2, ("HSO4", -1): 4, ("H2PO4", -1): 8}
_DISPUTED |= {("Fe(CN)6", -3): 7, ("Fe(CN)6", -4): 8}
_SYNONYMS = {"H3O": "H", "HO": "OH", "CH3CO2": "CH3COO", "HCO2": "HCOO"}

_METAL = (
    "Li|Be|Na|Mg|Al|Ca|Sc|Ti|V|Cr|Mn|Fe|Co|Ni|Cu|Zn|Ga|Rb|Sr|Y|Zr|Nb|Mo|Ru|Rh|Pd|Ag|Cd|In|Sn|Sb|Cs|"
    "Ba|La|Ce|Pr|Nd|Sm|Eu|Gd|Tb|Dy|Ho|Er|Tm|Yb|Lu|Hf|Ta|W|Re|Os|Ir|Pt|Au|Hg|Tl|Pb|Bi|Ra|Th|U|Np|Pu|K"
)
_FORMULA = rf"(?=\W*[A-Z])(?:{_METAL}|Cl|Br|Si|Se|As|Te|[HBCNOFPSI]|[0-9()\[\]])+"
_PLACEHOLDER = "[BCNOPSUVWY]"  # elements, but also what people call any base, cation or polymer
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")

# The first pattern that fits a whole name decides. A digit before a lone sign may count atoms
# (NH4+) or charges (Ca2+), so it is read only where chemistry leaves no doubt: VO2+ and O2- each
# name two ions.
_SIGN, _SIZE = "(?P<sign>[-+])", "(?P<size>[1-9])"
_UNCLEAR = "[npNP][-+]+|[AMX][nz][-+]"  # doping levels, and ions of any valence
_PATTERNS = (
    rf"(?P<body>.+?) ?[ ^] ?[({{]?{_SIZE}?{_SIGN}[)}}]?",  # SO4^2-, SO4 2-
    rf"(?P<body>.+?)\^[({{]?{_SIGN}{_SIZE}[)}}]?",  # SO4^-2
    rf"(?P<body>.+?)\({_SIZE}?{_SIGN}\)",  # Ca(2+)
    rf"(?P<body>\[.+\]){_SIZE}{_SIGN}",  # [Fe(CN)6]3-
    r"(?P<body>.*[^-+])(?P<sign>\+{2,}|-{2,})",  # Ca++, SO4--
    rf"(?P<body>.*[^-+0-9]){_SIGN}",  # Na+, A-
    rf"(?!{_PLACEHOLDER}[-+])(?P<body>{_FORMULA}){_SIGN}{_SIZE}",  # Fe+3, SO4-2
    rf"(?P<body>{_METAL}){_SIZE}(?P<sign>\+)",  # Ca2+
    r"(?P<body>S|Se|Te)(?P<size>2)(?P<sign>-)",
    r"(?P<body>I3|Br3)(?P<sign>-)",
    rf"(?P<body>{_FORMULA}(?:O|F|Cl|\))[2-9])(?P<size>[2-4]){_SIGN}",  # SO42-
    rf"(?P<body>{_FORMULA}(?:O|F|Cl|Br|H|\(OH\))[2-9])(?P<sign>-)",  # NO3-
    rf"(?P<body>(?:{_FORMULA})?NH[34])(?P<sign>\+)",  # NH4+
)


class Ion(NamedTuple):
    formula: str
    valence: int


class Tabulated(NamedTuple):
    diffusivity: float  # m^2/s, in water at 25 °C and infinite dilution
    disagreement: int  # between the sources, in percent; 0 where they agree


TABLE = {
    Ion(formula, valence): Tabulated(float(f"{value}e-9"), _DISPUTED.get((formula, valence), 0))
    for valence, row in _DIFFUSIVITIES.items()
    for formula, value in re.findall(r"(\S+) ([0-9.]+)", row)
}


def read_name(name: str) -> Ion | None:
    """None for a name that shows no charge, or could show more than one."""
    text = plain_minus(plain_spaces(name)).removesuffix("(aq)").strip()
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+[-+]?$|(?<=[₀-₉])[0-9]?[-+]$", r"^\g<0>", text)
    text = text.translate(_SUPERSCRIPTS).translate(_SUBSCRIPTS)
    if re.fullmatch(_UNCLEAR, text):
        return None
    for pattern in _PATTERNS:
        if match := re.fullmatch(pattern, text):
            size = int(match.groupdict().get("size") or len(match["sign"]))
            formula = re.sub(r"^\[([^\]]*)\]$", r"\1", match["body"])
            return Ion(_SYNONYMS.get(formula, formula), size if "+" in match["sign"] else -size)
    return None


def contradicted(name: str, valence: float) -> int | None:
    """The valence that a name shows, if the given one is at odds with it.

    A placeholder such as A- or C+ stands for an ion of any size, and only its sign counts.
    """
    ion = read_name(name)
    if ion is None or ion.valence == valence:
        return None
    chemical = re.fullmatch(rf"(?!{_PLACEHOLDER}$){_FORMULA}", ion.formula) or ion in TABLE
    return ion.valence if chemical or abs(ion.valence) > 1 or ion.valence * valence < 0 else None
