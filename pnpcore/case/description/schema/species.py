"""The keys of species and reactions."""

from typing import Annotated

from pydantic import (
    Field,
    PlainValidator,
)

from pnpcore.case import limits
from pnpcore.case.description import kinds
from pnpcore.case.description.kinds import Formula, constant, in_any_unit, varying
from pnpcore.case.description.numbers import read_valence
from pnpcore.case.description.schema.section import Section


class Ion(Section):
    valence: Annotated[
        float,
        PlainValidator(lambda value, info: read_valence(value, info.context)),
        Field(gt=-limits.VALENCE, lt=limits.VALENCE),
    ]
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
