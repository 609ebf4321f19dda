"""A solve's record, with what is known about its errors."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pnpcore.arrays import Floats
from pnpcore.output.record import Record


@dataclass(frozen=True)
class Findings:
    record: Record
    seconds: float  # in the solver, for this record alone
    warnings: tuple[str, ...]
    errors: Mapping[str, Floats] = field(default_factory=dict)  # absolute, by quantity
    estimated_error: float | None = None  # the largest relative one
    accuracy_seconds: float = 0.0  # in all other solves
    other_solves: int = 0
    failure: str = ""  # why the record is partial
