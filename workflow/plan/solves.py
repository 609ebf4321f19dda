"""A run is a case file with some values replaced; a solve is the runs that fill one NetCDF file."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from pnpcore.case.text import read_yaml


@dataclass(frozen=True)
class Run:
    file: str
    parameters: dict[str, Any] = field(default_factory=dict)
    changes: dict[str, Any] = field(default_factory=dict)  # by dotted key, as in solver.method
    labels: dict[str, Any] = field(default_factory=dict)  # how the tables tell the runs apart

    @property
    def source(self) -> str | dict[str, Any]:
        """The file, or its content with the changes made."""
        if not self.changes:
            return self.file
        case = read_yaml(self.file)
        for dotted, value in self.changes.items():
            *sections, key = dotted.split(".")
            place = case
            for section in sections:
                place = place.setdefault(section, {})
            place[key] = value
        return case


@dataclass(frozen=True)
class Solve:
    """`kind` says what the file holds.

    single: what `pnpcore run` writes, with its checkpoints.
    batch: a group for each run, holding its whole result.
    survey: a row for each run, with its work and its guarantees; a failure is a result too.
    matrices: a row for each run, with the norms of the matrices of its first step.
    """

    kind: Literal["single", "batch", "survey", "matrices"]
    runs: list[Run]
    timed: bool = False  # no other job may run beside it
    start_from: str | None = None

    @property
    def files(self) -> list[str]:
        """What the runs read."""
        cases = sorted({run.file for run in self.runs})
        return [*cases, self.start_from] if self.start_from else cases

    @property
    def order(self) -> dict[str, Any]:
        """The solve as plain values, the only kind whose changes Snakemake notices."""
        return {"kind": self.kind, "runs": [asdict(run) for run in self.runs]}
