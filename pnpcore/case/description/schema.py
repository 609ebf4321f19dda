"""The keys of a case file. Which of them go together is in `rules`."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import (
    BaseModel,
    ConfigDict,
    Discriminator,
    Field,
    PlainValidator,
    Tag,
    model_validator,
)

from pnpcore.arrays import Floats
from pnpcore.case import limits
from pnpcore.case.description import kinds
from pnpcore.case.description.equations import Equation, parse_equation
from pnpcore.case.description.kinds import Formula, constant, in_any_unit, varying, whole
from pnpcore.case.report import Fault, Key
from pnpcore.discrete.problem import Electrostatics
from pnpcore.geometry.grid import WHOLE_BODY_AXES, Geometry
from pnpcore.settings import Flux, Method

AXES = "xyz"
SIDES = tuple(f"{axis}_{end}" for axis in AXES for end in ("min", "max"))

# A key that takes values of several forms is validated as the form that was written.
MAPPING, LIST, SCALAR = "<mapping>", "<list>", "<scalar>"
_MAPPING_OR_SCALAR = Discriminator(lambda value: MAPPING if isinstance(value, dict) else SCALAR)
_MAPPING_OR_LIST = Discriminator(lambda value: MAPPING if isinstance(value, dict) else LIST)
_LIST_OR_SCALAR = Discriminator(lambda value: LIST if isinstance(value, list) else SCALAR)


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _offer_known_keys(cls, data: Any) -> Any:
        """An unknown key gets the known ones as its value, which its error then carries."""
        if not isinstance(data, dict):
            return {} if data == "" else data
        known = [field.alias or name for name, field in cls.model_fields.items()]
        return {key: value if key in known else known for key, value in data.items()}


class Axis(Section):
    start: kinds.Position | None = Field(None, alias="from")
    to: kinds.Position | None = None
    cells: Annotated[int, whole(limits.CELLS_PER_AXIS)] | None = None
    finest: kinds.Width | None = None
    at: list[kinds.Position] | None = Field(None, min_length=1)
    edges: list[kinds.Position] | None = Field(None, min_length=2)

    @property
    def ends(self) -> tuple[float, float]:
        if self.edges:
            return self.edges[0], self.edges[-1]
        assert self.start is not None and self.to is not None
        return self.start, self.to

    @property
    def count(self) -> int | None:
        """The number of cells, unless that is left to the automatic grid."""
        return len(self.edges) - 1 if self.edges else self.cells

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        for index, (lower, upper) in enumerate(pairwise(self.edges or []), start=1):
            if upper <= lower:
                raise Fault("is out of order; each edge must exceed the last", ("edges", index))
        if self.edges:
            _check_length(self.edges[-1] - self.edges[0])
        if self.start is not None and self.to is not None:
            if self.to <= self.start:
                raise Fault("must be greater than 'from'", ("to",))
            _check_length(self.to - self.start)
            slack = 1e-12 * (self.to - self.start)
            if any(not self.start - slack <= at <= self.to + slack for at in self.at or []):
                raise Fault("must lie between 'from' and 'to'", ("at",))
            if (self.finest or 0) * (self.cells or 1) > self.to - self.start + slack:
                advice = "make it smaller" + " or use fewer cells" * bool(self.cells)
                raise Fault(f"is wider than the cells of a uniform grid; {advice}", ("finest",))
        return self


def _check_length(length: float) -> None:
    least, most = limits.AXIS_LENGTH
    if not least <= length <= most:
        raise Fault(f"its length must lie between {least:g} and {most:g}, not at {length:g}")


class Axes(Section):
    x: Axis
    y: Axis | None = None
    z: Axis | None = None


class Ion(Section):
    valence: Annotated[float, constant(kinds.PURE), Field(gt=-limits.VALENCE, lt=limits.VALENCE)]
    initial: kinds.Concentration
    diffusivity: Annotated[Formula, varying(kinds.DIFFUSIVITY, "zero or positive")] | None = None
    source: Annotated[Formula, varying(kinds.SOURCE, variables="xyzt")] | None = None
    volume: Annotated[float, constant(kinds.MOLAR_VOLUME, "zero or positive")] = 0.0
    energy: Annotated[Formula, varying(kinds.ENERGY)] | None = None
    born_radius: kinds.Width | None = None


class ReactionSection(Section):
    """`reactions` has the rules for its keys and their units."""

    equation: str = Field(min_length=1)
    forward: kinds.RateConstant | None = None
    backward: kinds.RateConstant | None = None
    K: Annotated[Formula, in_any_unit("positive", "xyz")] | None = None
    rate: Annotated[Formula, in_any_unit("finite", "xyztc")] | None = None
    formal_potential: kinds.FixedPotential | None = None
    rate_constant: Annotated[Formula, varying(kinds.SPEED, "zero or positive")] | None = None
    alpha: Annotated[float, constant(kinds.PURE), Field(ge=0, le=1)] = 0.5

    @property
    def is_instant(self) -> bool:
        return not (self.forward or self.backward or self.rate or self.rate_constant)


Reactions = Annotated[dict[str, ReactionSection], Field(max_length=limits.REACTIONS)]


class SurfaceSection(Section):
    """What can be set on a side, a patch or a solid. `rules` enforces the two tables."""

    NEEDS: ClassVar = {  # any one of the keys listed
        "stern": ("potential", "current"),
        "reservoir": ("potential", "current"),
        "zero_charge_potential": ("potential", "current"),
        "resistance": ("potential",),
        "cpe_exponent": ("stern",),
    }
    EXCLUDES: ClassVar = {
        "potential": ("surface_charge", "current"),
        "current": ("surface_charge",),
    }

    potential: kinds.Potential | None = None
    surface_charge: kinds.SurfaceCharge | None = None
    stern: kinds.Capacitance | None = None
    zero_charge_potential: kinds.FixedPotential | None = None
    cpe_exponent: Annotated[float, constant(kinds.PURE), Field(gt=0, le=1)] | None = None
    resistance: Annotated[Formula, in_any_unit("zero or positive", "")] | None = None
    current: Annotated[Formula, in_any_unit("finite", "t")] | None = None
    flux: dict[str, Annotated[Formula, varying(kinds.FLUX, variables="xyzt")]] = {}
    reactions: Reactions = {}

    @property
    def is_electrode(self) -> bool:
        return bool(self.potential or self.current)

    @property
    def reacts(self) -> bool:
        """Whether species appear or vanish on it."""
        return bool(self.reactions or self.flux)


class Boundary(SurfaceSection):
    side: Literal["x_min", "x_max", "y_min", "y_max", "z_min", "z_max"] | None = None
    where: kinds.Region | None = None
    reservoir: Annotated[
        Annotated[dict[str, kinds.Concentration], Tag(MAPPING)] | Annotated[bool, Tag(SCALAR)],
        _MAPPING_OR_SCALAR,
    ] = False

    @property
    def acts(self) -> bool:
        """Whether any key is set but those that place it. If not, it is an uncharged wall."""
        fields = type(self).model_fields
        conditions = fields.keys() - {"side", "where"}
        return any(getattr(self, name) != fields[name].default for name in conditions)


class Solid(SurfaceSection):
    where: kinds.Region
    kappa: kinds.Permittivity | None = None
    permittivity: kinds.Permittivity | None = None

    @property
    def is_boundary(self) -> bool:
        return self.is_electrode or self.reacts


class Solver(Section):
    flux: Flux | None = None
    method: Method | None = None
    relaxation: kinds.Positive | None = None
    tolerance: kinds.Positive | None = None
    linear: Literal["auto", "bicgstab_ilu"] | None = None
    max_iterations: Annotated[int, whole(10**6)] | None = None
    first_guess: Literal["extrapolated", "previous"] | None = None
    safeguards: bool | None = None

    @model_validator(mode="after")
    def _relaxation_can_converge(self) -> Self:
        if (self.relaxation or 1) >= 2:
            raise Fault("must be below 2; 1 is the plain iteration", ("relaxation",))
        return self


class StepRule(Section):
    tolerance: kinds.Positive = 1e-3
    min: kinds.Duration | None = None
    max: kinds.Duration = float("inf")
    alpha: Annotated[float, constant(kinds.PURE, "zero or positive")] | None = None

    @property
    def is_automatic(self) -> bool:
        return not {"tolerance", "alpha"} & self.model_fields_set

    @model_validator(mode="after")
    def _in_range(self) -> Self:
        if (self.min or 0) > self.max:
            raise Fault("must not exceed 'max'", ("min",))
        if not 1e-14 <= self.tolerance < 1:
            raise Fault("is a relative error and must lie between 1e-14 and 1", ("tolerance",))
        return self


class TransientSection(Section):
    end: kinds.Duration
    step: Annotated[
        Annotated[StepRule, Tag(MAPPING)] | Annotated[kinds.Duration, Tag(SCALAR)],
        _MAPPING_OR_SCALAR,
    ] = Field(default_factory=StepRule.model_construct)
    order: Annotated[int, whole(2)] | None = None
    save: Annotated[
        Annotated[list[kinds.Moment], Field(min_length=1), Tag(LIST)]
        | Annotated[int, whole(limits.SAVES), Tag(SCALAR)],
        _LIST_OR_SCALAR,
    ] = 2
    breaks: list[kinds.Moment] = []
    rest: kinds.Moment = 0.0

    @model_validator(mode="after")
    def _within_the_run(self) -> Self:
        if isinstance(self.save, list) and max(self.save) > self.end * (1 + 1e-12):
            raise Fault("has a time after 'end'; remove it or run for longer", ("save",))
        longest = self.step.max if isinstance(self.step, StepRule) else self.step
        if self.end > limits.STEPS * longest:
            raise Fault(f"needs more than {limits.STEPS:,} steps; take longer ones", ("step",))
        return self


class FrequencyRange(Section):
    start: kinds.Frequency = Field(alias="from")
    to: kinds.Frequency
    points: Annotated[int, whole(limits.FREQUENCIES)]


class ImpedanceSection(Section):
    boundary: str
    frequencies: Annotated[
        Annotated[FrequencyRange, Tag(MAPPING)]
        | Annotated[list[kinds.Frequency], Field(min_length=1), Tag(LIST)],
        _MAPPING_OR_LIST,
    ]


class Spec(Section):
    """A valid case file, its constants as floats and its other values as formulas."""

    parameters: dict[str, Any] = {}
    kappa: kinds.Permittivity | None = None
    permittivity: kinds.Permittivity | None = None
    temperature: Annotated[float, constant(kinds.TEMPERATURE, "positive")] = 298.15
    geometry: Geometry = "planar"
    electrostatics: Electrostatics = "poisson"
    area: Annotated[Formula, varying(kinds.AREA, "zero or positive", "x")] | None = None
    depth: kinds.Width | None = None
    grid: Axes
    species: dict[str, Ion] = Field(min_length=1, max_length=limits.SPECIES)
    fixed_charge: Annotated[Formula, varying(kinds.FIXED_CHARGE, variables="xyzt")] | None = None
    solvent_volume: Annotated[float, constant(kinds.MOLAR_VOLUME, "positive")] | None = None
    reactions: Reactions = {}
    equilibrate: bool = False
    boundaries: dict[str, Boundary] = {}
    solids: dict[str, Solid] = {}
    start_from: str | None = Field(None, min_length=1)
    accuracy: Annotated[float | None, PlainValidator(kinds.read_accuracy)] = 0.01
    solver: Solver = Field(default_factory=Solver.model_construct)
    transient: TransientSection | None = None
    steady: Section | None = None
    impedance: ImpedanceSection | None = None

    @model_validator(mode="after")
    def _radius_is_not_negative(self) -> Self:
        start = self.grid.x.edges[0] if self.grid.x.edges else self.grid.x.start
        if self.geometry != "planar" and (start or 0) < 0:
            raise Fault("is a radius and cannot be negative; start it at 0", ("grid", "x"))
        return self

    @property
    def physical(self) -> bool:
        return self.kappa is None

    @property
    def axes(self) -> list[Axis]:
        return [axis for axis in (self.grid.x, self.grid.y, self.grid.z) if axis]

    @property
    def missing_axes(self) -> int:
        """Totals are per metre of each of them."""
        return 0 if self.area or self.depth else WHOLE_BODY_AXES[self.geometry] - len(self.axes)

    def surfaces(self) -> Iterator[tuple[Key, SurfaceSection]]:
        yield from ((("boundaries", name), given) for name, given in self.boundaries.items())
        yield from ((("solids", name), given) for name, given in self.solids.items())

    def all_reactions(self) -> Iterator[tuple[Key, ReactionSection]]:
        yield from ((("reactions", name), given) for name, given in self.reactions.items())
        for key, surface in self.surfaces():
            yield from (((*key, "reactions", name), r) for name, r in surface.reactions.items())

    def equation(self, reaction: ReactionSection) -> Equation:
        return parse_equation(reaction.equation, tuple(self.species))

    def by_species(self, values: Mapping[str, float]) -> Floats:
        return np.array([values.get(name, 0.0) for name in self.species])

    def transfers_electrons(self, surface: SurfaceSection) -> bool:
        return any(self.equation(reaction).electrons for reaction in surface.reactions.values())

    def held_species(self, surface: SurfaceSection) -> dict[str, Formula]:
        """The concentrations that a reservoir holds, as typed."""
        reservoir = isinstance(surface, Boundary) and surface.reservoir
        if isinstance(reservoir, dict):
            return reservoir
        return {name: ion.initial for name, ion in self.species.items()} if reservoir else {}
