"""The keys of sides, patches and solids."""

from typing import Annotated, ClassVar, Literal

from pydantic import (
    Field,
    Tag,
)

from pnpcore.case.description import kinds
from pnpcore.case.description.kinds import Formula, constant, in_any_unit, varying
from pnpcore.case.description.schema.section import MAPPING, MAPPING_OR_SCALAR, SCALAR, Section
from pnpcore.case.description.schema.species import Reactions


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
    flux: dict[str, Annotated[Formula, varying(kinds.FLUX, variables="xyzt")]] = Field(default={})
    reactions: Reactions = Field(default={})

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
        MAPPING_OR_SCALAR,
    ] = False
    outlet: bool = False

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
