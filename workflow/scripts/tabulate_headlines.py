"""The verdicts as the README and the docs show them."""

import pandas as pd

from workflow.job import Job
from workflow.present.tables import read_table, write_tables
from workflow.present.tally import AS_PRINTED, CORRECTED, NOT_REPRODUCED, tally


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    paper = read_table(job.input("reproduction.csv"))
    claims, evidence = paper[paper.status.notna()], paper[paper.status.isna()]
    numbers = ["claim", "published", "computed", "tolerance", "agrees"]
    return {
        "headlines": pd.DataFrame(_headlines(job, evidence).items(), columns=["Measure", "Result"]),
        "paper_claims": claims[["part_of", "claim", "status", "correction", "as_printed"]].rename(
            columns={"part_of": "claim", "claim": "statement"}
        ),
        "paper_evidence": evidence[["part_of", *numbers]].rename(
            columns={"part_of": "claim", "claim": "measure"}
        ),
    }


def _headlines(job: Job, evidence: pd.DataFrame) -> dict[str, str]:
    def about(start: str) -> pd.DataFrame:
        return evidence[evidence.claim.str.startswith(start)]

    def span(values: pd.Series) -> str:
        return " to ".join(f"{value:g}" for value in sorted({values.min(), values.max()}))

    def counts(start: str) -> str:
        return f"{span(about(start).computed)} (published: {span(about(start).published)})"

    def agreeing(sheet: str) -> str:
        counted = tally(job.input(f"{sheet}.csv"))
        return f"{counted['rows'] - len(counted['misses'])} of {counted['rows']}"

    claims = tally(job.input("reproduction.csv"))["claims"]
    total, failed = sum(map(len, claims.values())), claims[NOT_REPRODUCED]
    misfit = (about("Table 1").computed / about("Table 1").published - 1).abs().max()
    return {
        "The paper's claims that hold as printed": f"{len(claims[AS_PRINTED])} of {total}",
        "Those that hold after a stated correction": f"{len(claims[CORRECTED])} of {total}",
        "Those not reproduced": f"{len(failed)} of {total}"
        + (f" ({'; '.join(failed)})" if failed else ""),
        "Table 1 after its correction, largest difference": f"{misfit:.1%}",
        "Newton iterations in a step": counts("Table 2: Newton"),
        "Half-relaxed fixed-point iterations": counts("Table 2: half-relaxed"),
        "Adaptive steps": counts("Adaptive steps"),
        "Checks against theory that agree": agreeing("validation"),
        "The project's own targets that are met": agreeing("targets"),
    }


if __name__ == "__main__":
    write_tables(tabulate)
