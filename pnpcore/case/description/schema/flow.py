"""The keys of a velocity."""

from typing import Annotated

from pnpcore.case.description import kinds
from pnpcore.case.description.kinds import Formula, constant, varying
from pnpcore.case.description.schema.section import Section

_Component = Annotated[Formula, varying(kinds.SPEED, variables="xyzt")]


class RotatingDisc(Section):
    speed: Annotated[float, constant(kinds.ANGULAR_SPEED, "zero or positive")]
    viscosity: Annotated[float, constant(kinds.VISCOSITY, "positive")]


class Velocity(Section):
    x: _Component | None = None
    y: _Component | None = None
    z: _Component | None = None
    rotating_disc: RotatingDisc | None = None
