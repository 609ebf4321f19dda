"""Verdicts on single numbers, and the claims of a paper that rest on them."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, fields
from typing import Any

import pandas as pd

from pnpcore.toolkit.documents import read_yaml
from workflow.job import Job
from workflow.present.tally import AS_PRINTED, CORRECTED, NOT_REPRODUCED

ROUND_OFF = 1e-12  # what conservation and energy decay are held to, relative
SOLVER_TOLERANCE = 1e-10  # the default, and all that an iterative solve promises of its balance
CLAIM_COLUMNS = ["part_of", "status", "correction", "as_printed"]


@dataclass(frozen=True)
class Verdict:
    """A row of the table that `sheet` names."""

    sheet: str
    claim: str
    published: float
    computed: float
    tolerance: float

    @property
    def agrees(self) -> bool:
        """Never, if nothing was measured."""
        return bool(abs(self.computed - self.published) <= self.tolerance)


@dataclass(frozen=True)
class Claim:
    """One thing that a paper states, however many numbers it takes to check.

    `evidence` is measured with `correction` made, if there is one, and `uncorrected` without it.
    """

    name: str
    statement: str
    evidence: Sequence[Verdict]
    correction: str = ""
    uncorrected: Sequence[Verdict] = ()

    @property
    def status(self) -> str:
        if not _all_agree(self.evidence):
            return NOT_REPRODUCED
        return CORRECTED if self.correction and not _all_agree(self.uncorrected) else AS_PRINTED

    def rows(self) -> list[dict[str, Any]]:
        """A heading, which counts the disagreements below it; then the evidence."""
        if not self.evidence:  # the settings leave out all that the claim is about
            return []
        misses = sum(not verdict.agrees for verdict in self.evidence)
        heading = _row(Verdict(self.evidence[0].sheet, self.statement, 0, misses, 0))
        heading["status"] = self.status
        if self.correction and not _all_agree(self.uncorrected):
            heading |= {"correction": self.correction, "as_printed": self._first_miss()}
        rows = [heading, *map(_row, [*self.evidence, *self.uncorrected])]
        return [row | {"part_of": self.name} for row in rows]

    def _first_miss(self) -> str:
        misses = (verdict for verdict in self.uncorrected if not verdict.agrees)
        return next((f"{v.claim}: {v.computed:.3g}, not {v.published:.3g}" for v in misses), "")


def verdicts(findings: Iterable[Claim | Verdict]) -> pd.DataFrame:
    rows = [row for f in findings for row in (f.rows() if isinstance(f, Claim) else [_row(f)])]
    columns = [*(field.name for field in fields(Verdict)), "agrees", *CLAIM_COLUMNS]
    return pd.DataFrame(rows, columns=columns)


def published(job: Job) -> dict[str, Any]:
    return dict(read_yaml(job.input("published.yaml")))


def _row(verdict: Verdict) -> dict[str, Any]:
    return asdict(verdict) | {"agrees": verdict.agrees}


def _all_agree(evidence: Sequence[Verdict]) -> bool:
    return bool(evidence) and all(verdict.agrees for verdict in evidence)
