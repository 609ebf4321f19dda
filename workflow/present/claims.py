"""A verdict: a number agrees if it lies within `tolerance` of the published one."""

from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd

from pnpcore.toolkit.documents import read_yaml
from workflow.job import Job

ROUND_OFF = 1e-12  # what conservation and energy decay are held to, relative


@dataclass(frozen=True)
class Verdict:
    """`sheet` names the table that it goes into."""

    sheet: str
    claim: str
    published: float
    computed: float
    tolerance: float


def verdicts(claims: list[Verdict]) -> pd.DataFrame:
    table = pd.DataFrame(map(asdict, claims), columns=list(Verdict.__annotations__))
    return table.assign(agrees=(table.computed - table.published).abs() <= table.tolerance)


def published(job: Job) -> dict[str, Any]:
    return dict(read_yaml(job.input("published.yaml")))
