"""The top level of a case file."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Self

import numpy as np
from pydantic import (
    Field,
    PlainValidator,
    model_validator,
)

from pnpcore.arrays import Floats
from pnpcore.case import limits
from pnpcore.case.description import kinds
from pnpcore.case.description.equations import Equation, parse_equation
from pnpcore.case.description.kinds import Formula, constant, varying
from pnpcore.case.description.numbers import read_accuracy
from pnpcore.case.description.schema.analyses import ImpedanceSection, Solver, TransientSection
from pnpcore.case.description.schema.flow import Velocity
from pnpcore.case.description.schema.grid import Axes, Axis
from pnpcore.case.description.schema.section import (
    Section,
)
from pnpcore.case.description.schema.species import Ion, Reactions, ReactionSection
from pnpcore.case.description.schema.surfaces import Boundary, Solid, SurfaceSection
from pnpcore.case.report import Fault, Key
from pnpcore.discrete.problem import Electrostatics
from pnpcore.geometry.grid import WHOLE_BODY_AXES, Geometry


class Spec(Section):
    """A valid case file, its constants as floats and its other values as formulas."""

    parameters: dict[str, Any] = Field(default={})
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
    reactions: Reactions = Field(default={})
    equilibrate: bool = False
    velocity: Velocity | None = None
    boundaries: dict[str, Boundary] = Field(default={})
    solids: dict[str, Solid] = Field(default={})
    start_from: str | None = Field(None, min_length=1)
    accuracy: Annotated[float | None, PlainValidator(read_accuracy)] = 0.01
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
