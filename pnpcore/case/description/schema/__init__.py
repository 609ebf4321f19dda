"""The keys of a case file. Which of them go together is in `rules` and `consistency`."""

from pnpcore.case.description.schema.analyses import (
    FrequencyRange,
    ImpedanceSection,
    Solver,
    StepRule,
    TransientSection,
)
from pnpcore.case.description.schema.flow import RotatingDisc, Velocity
from pnpcore.case.description.schema.grid import AXES, SIDES, Axes, Axis
from pnpcore.case.description.schema.section import LIST, MAPPING, SCALAR, Section
from pnpcore.case.description.schema.spec import Spec
from pnpcore.case.description.schema.species import Ion, ReactionSection
from pnpcore.case.description.schema.surfaces import Boundary, Solid, SurfaceSection

__all__ = [
    "AXES",
    "LIST",
    "MAPPING",
    "SCALAR",
    "SIDES",
    "Axes",
    "Axis",
    "Boundary",
    "FrequencyRange",
    "ImpedanceSection",
    "Ion",
    "ReactionSection",
    "RotatingDisc",
    "Section",
    "Solid",
    "Solver",
    "Spec",
    "StepRule",
    "SurfaceSection",
    "TransientSection",
    "Velocity",
]
