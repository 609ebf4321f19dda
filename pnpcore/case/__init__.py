"""Reading a case, in three stages: `text`, `description` and `building`."""

from pnpcore.case.building.memory import memory_limit
from pnpcore.case.building.scales import Scales
from pnpcore.case.loading import (
    AxisRule,
    Case,
    implausible_concentrations,
    load_case,
    outline_case,
    start_from_path,
)

__all__ = [
    "AxisRule",
    "Case",
    "Scales",
    "implausible_concentrations",
    "load_case",
    "memory_limit",
    "outline_case",
    "start_from_path",
]
