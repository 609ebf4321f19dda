"""The kinds of value that keys take: their dimension, sign and variables."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import PlainValidator, ValidationInfo

from pnpcore.case.report import Fault, shorten
from pnpcore.case.text.formula import hints
from pnpcore.case.text.formula.evaluation import Variables, evaluate, substitute
from pnpcore.case.text.formula.scope import Scope
from pnpcore.case.text.formula.tree import Number, Tree, call
from pnpcore.case.text.units import FARADAY, LENGTH, NUMBER, TIME, ZERO_CELSIUS, Dimension

Sign = Literal["finite", "positive", "zero or positive"]


@dataclass(frozen=True)
class Kind:
    name: str
    dimension: Dimension
    example: str  # a unit
    also: tuple[tuple[Dimension, float], ...] = ()  # other dimensions, and the factors from them


AVOGADRO = 6.02214076e23  # 1/mol
AMPERE = Dimension(C=1, s=-1)
_PER_VOLUME = (LENGTH**-3, 1 / AVOGADRO)  # of particles, as in 1e18 cm^-3

PURE = Kind("a pure number", NUMBER, "")
PERMITTIVITY = Kind("a relative permittivity", NUMBER, "")
POSITION = Kind("a length", LENGTH, "nm")
DURATION = Kind("a time", TIME, "s")
FREQUENCY = Kind("a frequency", TIME**-1, "Hz")
TEMPERATURE = Kind("a temperature", Dimension(K=1), "K")
POTENTIAL = Kind("a potential", Dimension(V=1), "mV")
CONCENTRATION = Kind("a concentration", Dimension(mol=1, m=-3), "mM", (_PER_VOLUME,))
FIXED_CHARGE = Kind(
    "a concentration or a charge density",
    CONCENTRATION.dimension,
    "mM",
    ((Dimension(C=1, m=-3), 1 / FARADAY), _PER_VOLUME),
)
DIFFUSIVITY = Kind("a diffusivity", Dimension(m=2, s=-1), "m^2/s")
SOURCE = Kind(
    "a concentration per time",
    Dimension(mol=1, m=-3, s=-1),
    "mM/s",
    ((Dimension(m=-3, s=-1), 1 / AVOGADRO),),
)
SURFACE_CHARGE = Kind("a charge per area", Dimension(C=1, m=-2), "mC/m^2")
CAPACITANCE = Kind("a capacitance per area", Dimension(C=1, V=-1, m=-2), "uF/cm^2")
AREA = Kind("an area", LENGTH**2, "cm^2")
SPEED = Kind("a length per time", Dimension(m=1, s=-1), "cm/s")
ANGULAR_SPEED = Kind("an angular speed", TIME**-1, "rpm or rad/s")
VISCOSITY = Kind("a kinematic viscosity", DIFFUSIVITY.dimension, "cm^2/s or cSt")
FLUX = Kind(
    "an amount per area and time",
    Dimension(mol=1, m=-2, s=-1),
    "mol/m^2/s",
    ((Dimension(m=-2, s=-1), 1 / AVOGADRO),),
)
MOLAR_VOLUME = Kind(
    "the volume of a particle or of a mole",
    Dimension(mol=-1, m=3),
    "nm^3 or cm^3/mol",
    ((LENGTH**3, AVOGADRO),),
)
ENERGY = Kind(
    "an energy",
    Dimension(mol=-1, C=1, V=1),
    "kJ/mol, eV or kT",
    ((Dimension(C=1, V=1), AVOGADRO),),
)
_ANY_UNIT = Kind("a bare zero", NUMBER, "")


@dataclass(frozen=True, eq=False)
class Formula:
    """A value that may depend on position and time; in SI units if the case is physical."""

    tree: Tree
    kind: Kind
    sign: Sign


def has_sign(values: Any, sign: Sign) -> Any:
    finite = np.isfinite(values)
    if sign == "finite":
        return finite
    return finite & (values > 0 if sign == "positive" else values >= 0)


def _read(value: object, scope: Scope, kind: Kind, sign: Sign, variables: str) -> Tree:
    tree, dimension = scope.read(value)
    _check_variables(tree, variables)
    if dimension in (factors := dict(kind.also)):
        tree = _converted("*", tree, factors[dimension])
    elif kind is TEMPERATURE and dimension == Dimension(C=1):  # 25 C
        tree = _converted("+", tree, ZERO_CELSIUS)
    elif scope.physical and dimension is not None:
        _check_unit(dimension, kind, f"'{shorten(str(value))}'")
        if kind is FREQUENCY or kind is ANGULAR_SPEED:
            tree = _in_turns_or_radians(tree, kind, value, scope)
    _check_sign(tree, sign, value)
    return tree


def _converted(operation: str, tree: Tree, number: float) -> Tree:
    return substitute(call(operation, tree, Number(np.float64(number))), Variables({}))


def _in_turns_or_radians(tree: Tree, kind: Kind, value: object, scope: Scope) -> Tree:
    """A formula may have divided by 6.28 already, so only a plain value is converted."""
    spelling, shown = scope.spelling(value), shorten(str(value))
    if kind is FREQUENCY and spelling.angular:
        if not spelling.plain:
            raise Fault(f"must be a frequency, but '{shown}' is in rad/s; divide it by (2*pi)")
        return _converted("/", tree, 2 * np.pi)
    if kind is ANGULAR_SPEED and spelling.cyclic:
        cure = "write rpm, of which 60 make 1 Hz, or rad/s"
        raise Fault(f"must be an angular speed, but '{shown}' is in Hz; {cure}")
    return tree


def _check_variables(tree: Tree, variables: str) -> None:
    """`c` among the variables stands for all concentrations."""
    allowed = {name for name in tree.names if (name[0] if "(" in name else name) in variables}
    if extra := sorted(tree.names - allowed):
        raise Fault(f"cannot depend on {' or '.join(extra)}")


def _check_unit(dimension: Dimension, kind: Kind, shown: str) -> None:
    if dimension == kind.dimension:
        return
    if kind.dimension == NUMBER:
        raise Fault(f"must be {kind.name}, without a unit; {shown} is in {dimension}")
    found = "has no unit" if dimension == NUMBER else f"is in {dimension}"
    found += hints.wrong_dimension(dimension, kind.dimension)
    raise Fault(f"must be {kind.name}, in a unit such as {kind.example}; {shown} {found}")


def _check_sign(tree: Tree, sign: Sign, value: object) -> None:
    if isinstance(tree, Number) and not has_sign(tree.value, sign):
        raise Fault(f"must be {sign}, not {shorten(str(value))}")


def require_unit(formula: Formula | None, kind: Kind) -> None:
    """For a formula that was read by `in_any_unit`."""
    if formula and formula.kind is not _ANY_UNIT:
        _check_unit(formula.kind.dimension, kind, formula.kind.name)


def zero(kind: Kind) -> Formula:
    return Formula(Number(np.float64(0)), kind, "finite")


def is_zero(formula: Formula | None) -> bool:
    return formula is None or (isinstance(formula.tree, Number) and formula.tree.value == 0)


def starts_at_zero(formula: Formula | None) -> bool:
    """For a formula in time alone."""
    return formula is None or evaluate(formula.tree, Variables({"t": np.float64(0)})) == 0


def read_value(text: str, kind: Kind, physical: bool) -> float:
    """One typed value, such as '2 ms', in SI units. Raises `Fault`."""
    return read_constant(text, Scope(physical, ""), kind, "finite")


def read_constant(value: object, scope: Scope, kind: Kind, sign: Sign) -> float:
    tree = _read(value, scope, kind, sign, "")
    assert isinstance(tree, Number)
    return float(tree.value)


def varying(kind: Kind, sign: Sign = "finite", variables: str = "xyz") -> PlainValidator:
    def validate(value: object, info: ValidationInfo[Scope]) -> Formula:
        return Formula(_read(value, info.context, kind, sign, variables), kind, sign)

    return PlainValidator(validate)


def in_any_unit(sign: Sign, variables: str) -> PlainValidator:
    """For a key whose unit follows from others, and is checked later by `require_unit`."""

    def validate(value: object, info: ValidationInfo[Scope]) -> Formula:
        tree, dimension = info.context.read(value)
        _check_variables(tree, variables)
        _check_sign(tree, sign, value)
        kind = Kind(f"'{shorten(str(value))}'", dimension, "") if dimension else _ANY_UNIT
        return Formula(tree, kind, sign)

    return PlainValidator(validate)


def constant(kind: Kind, sign: Sign = "finite") -> PlainValidator:
    def validate(value: object, info: ValidationInfo[Scope]) -> float:
        return read_constant(value, info.context, kind, sign)

    return PlainValidator(validate)


Position = Annotated[float, constant(POSITION)]
Width = Annotated[float, constant(POSITION, "positive")]
Moment = Annotated[float, constant(DURATION, "zero or positive")]
Duration = Annotated[float, constant(DURATION, "positive")]
Frequency = Annotated[float, constant(FREQUENCY, "positive")]
Positive = Annotated[float, constant(PURE, "positive")]

Region = Annotated[Formula, varying(PURE)]
Permittivity = Annotated[Formula, varying(PERMITTIVITY, "positive")]
Concentration = Annotated[Formula, varying(CONCENTRATION, "zero or positive")]
Capacitance = Annotated[Formula, varying(CAPACITANCE, "positive")]
FixedPotential = Annotated[Formula, varying(POTENTIAL)]
RateConstant = Annotated[Formula, in_any_unit("zero or positive", "xyz")]
Potential = Annotated[Formula, varying(POTENTIAL, variables="xyzt")]
SurfaceCharge = Annotated[Formula, varying(SURFACE_CHARGE, variables="xyzt")]
