"""A verdict: a number agrees if it lies within `tolerance` of the published one."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

import pandas as pd

from pnpcore.case.text import read_yaml
from workflow.job import Job

ROUND_OFF = 1e-12  # what conservation and energy decay are held to, relative


@dataclass(frozen=True)
class Claim:
    """`sheet` names the table that it goes into."""

    sheet: Literal["reproduction", "as_printed", "validation"]
    claim: str
    published: float
    computed: float
    tolerance: float


def verdicts(claims: list[Claim]) -> pd.DataFrame:
    table = pd.DataFrame(map(asdict, claims), columns=list(Claim.__annotations__))
    return table.assign(agrees=(table.computed - table.published).abs() <= table.tolerance)


def published(job: Job) -> dict[str, Any]:
    return dict(read_yaml(job.input("published")))
