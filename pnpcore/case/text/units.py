"""Units and dimensions. pint is imported when the first unit is met."""

import math
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pint import UnitRegistry

FARADAY = 1.602176634e-19 * 6.02214076e23  # C/mol
GAS_CONSTANT = 1.380649e-23 * 6.02214076e23  # J/(mol K)
VACUUM_PERMITTIVITY = 8.8541878188e-12  # F/m
ZERO_CELSIUS = 273.15  # K
ROOM_TEMPERATURE = 298.15  # K

# pint's own list takes a quarter of a second to load, and reads slips such as `5 mT`, `2 t` and
# `1 a` as millitesla, tonnes and years.
_DEFINITIONS = f"""
atto- = 1e-18 = a-
femto- = 1e-15 = f-
pico- = 1e-12 = p-
nano- = 1e-9 = n-
micro- = 1e-6 = u- = \N{MICRO SIGN}- = \N{GREEK SMALL LETTER MU}-
milli- = 1e-3 = m-
centi- = 1e-2 = c-
deci- = 1e-1 = d-
kilo- = 1e3 = k-
mega- = 1e6 = M-
giga- = 1e9 = G-
tera- = 1e12 = T-
meter = [length] = m = metre
second = [time] = s = sec
mole = [amount] = mol
coulomb = [charge] = C
volt = [potential] = V
kelvin = [temperature] = K
angstrom = 1e-10 * meter = \N{LATIN CAPITAL LETTER A WITH RING ABOVE} = \N{ANGSTROM SIGN}
micron = 1e-6 * meter
liter = 1e-3 * meter ** 3 = L = l = litre
minute = 60 * second = min
hour = 3600 * second = h = hr
day = 86400 * second
hertz = 1 / second = Hz
radian = [] = rad
molar = mole / liter = M
elementary_charge = 1.602176634e-19 * coulomb = e
ampere = coulomb / second = A
farad = coulomb / volt = F
joule = coulomb * volt = J
ohm = volt / ampere = \N{GREEK CAPITAL LETTER OMEGA} = \N{OHM SIGN}
siemens = ampere / volt = S
year = 365.25 * day = yr
revolutions_per_minute = {2 * math.pi} / minute = rpm = RPM
stokes = 1e-4 * meter ** 2 / second = St
calorie = 4.184 * joule = cal
electronvolt = {FARADAY} * joule / mole = eV
"""
# An electronvolt is per particle, so it is counted per mole, like kT, and adds to kJ/mol.

# A parameter that is named like one of these hides the unit altogether.
_YIELDING = ("year", "revolutions_per_minute", "stokes", "calorie", "electronvolt")


@dataclass(frozen=True)
class Dimension:
    """Exponents of the SI units in which an electrochemist thinks."""

    mol: float = 0
    C: float = 0
    V: float = 0
    K: float = 0
    m: float = 0
    s: float = 0

    def __mul__(self, other: "Dimension") -> "Dimension":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Dimension(*(round(a + b, 9) for a, b in pairs))

    def __pow__(self, exponent: float) -> "Dimension":
        return Dimension(*(round(a * exponent, 9) for a in vars(self).values()))

    def __str__(self) -> str:
        """The SI unit as CF spells it, such as 'mol m-3'; empty for a pure number."""
        powers = vars(self).items()
        return " ".join(unit if p == 1 else f"{unit}{p:g}" for unit, p in powers if p)


NUMBER = Dimension()
LENGTH = Dimension(m=1)
TIME = Dimension(s=1)
TEMPERATURE = Dimension(K=1)
CONCENTRATION = Dimension(mol=1, m=-3)
MOLAR_ENERGY = Dimension(mol=-1, C=1, V=1)


@cache
def _registry() -> "UnitRegistry[Any]":
    import pint

    registry: UnitRegistry[Any] = pint.UnitRegistry(None)
    registry.load_definitions(_DEFINITIONS.strip().splitlines())
    return registry


@cache
def find_unit(name: str) -> tuple[float, Dimension] | None:
    """The SI value and dimension of one unit, with or without a prefix."""
    registry = _registry()
    readings = registry.parse_unit_name(name)
    # pint reads a final s as a plural, which would turn the slip `mVs` into millivolts.
    if not readings or (name.endswith("s") and 2 < len(name) < 5 and name != "mins"):
        return None
    unit = registry.Quantity(1.0, registry.get_name(name)).to_root_units()
    bases = ("amount", "charge", "potential", "temperature", "length", "time")
    powers: Any = unit.dimensionality
    return float(unit.magnitude), Dimension(*(powers[f"[{base}]"] for base in bases))


def full_name(name: str) -> str:
    return _registry().get_name(name).replace("_", " ")


@cache
def rotation(name: str) -> str:
    """'rad' for a unit that measures angles, 'Hz' for one that counts cycles, and else empty."""
    kinds = {"radian": "rad", "revolutions_per_minute": "rad", "hertz": "Hz"}
    return next((kinds.get(unit, "") for _, unit, _ in _registry().parse_unit_name(name)), "")


def yields_to_parameters(name: str) -> bool:
    return all(unit in _YIELDING for _, unit, _ in _registry().parse_unit_name(name))


def tidy(value: float) -> float:
    """Without the round-off of a conversion, so that 100 nm and 1e-7 m are the same float."""
    return float(f"{value:.15g}")
