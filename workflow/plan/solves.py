"""A run is a case file with some values replaced; a solve is the runs that fill one NetCDF file."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal

from pnpcore.toolkit.documents import read_yaml


@dataclass(frozen=True)
class Run:
    file: str | Path  # a study gives it from the project's folder, or in full
    parameters: dict[str, Any] = field(default_factory=dict)
    changes: dict[str, Any] = field(default_factory=dict)  # by dotted key, as in solver.method
    labels: dict[str, Any] = field(default_factory=dict)  # how the tables tell the runs apart

    @property
    def source(self) -> str | Path | dict[str, Any]:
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
    measured: a row for each run, from `measure(case)` in the study's own `measure.py`.
    """

    kind: Literal["single", "batch", "survey", "measured"]
    runs: list[Run]
    timed: bool = False  # no other job may run beside it
    optional: bool = False  # older archives lack it, and are redrawn without it
    start_from: str | None = None

    def __post_init__(self) -> None:
        if self.kind == "single" and (len(self.runs) != 1 or self.runs[0].changes):
            raise ValueError("a single solve is one run without `changes`; use a batch")

    @property
    def files(self) -> list[str]:
        """What the runs read."""
        cases = sorted({str(run.file) for run in self.runs})
        return [*cases, self.start_from] if self.start_from else cases

    @property
    def order(self) -> dict[str, Any]:
        """The solve as plain values, the only kind whose changes Snakemake notices."""
        order = {"kind": self.kind, "runs": [asdict(run) for run in self.runs]}
        return order | {"timed": True} if self.timed else order
