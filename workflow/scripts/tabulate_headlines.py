"""The few lines that sum up the verdicts."""

import pandas as pd

from workflow.job import Job
from workflow.present.tables import read_table, write_tables


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    paper, theory = (
        read_table(job.input(f"{name}.csv")) for name in ("reproduction", "validation")
    )

    def about(start: str) -> pd.DataFrame:
        return paper[paper.claim.str.startswith(start)]

    def span(values: pd.Series) -> str:
        return " to ".join(f"{value:g}" for value in sorted({values.min(), values.max()}))

    def counts(start: str) -> str:
        return f"{span(about(start).computed)} (published: {span(about(start).published)})"

    misfit = (about("Table 1").computed / about("Table 1").published - 1).abs().max()
    lines = {
        "The paper's claims that agree": f"{paper.agrees.sum()} of {len(paper)}",
        "Table 1, largest difference": f"{misfit:.1%}",
        "Newton iterations in a step": counts("Table 2: Newton"),
        "Half-relaxed fixed-point iterations": counts("Table 2: half-relaxed"),
        "Adaptive steps": counts("Adaptive steps"),
        "Checks against theory that agree": f"{theory.agrees.sum()} of {len(theory)}",
    }
    return {"headlines": pd.DataFrame(lines.items(), columns=["Measure", "Result"])}


if __name__ == "__main__":
    write_tables(tabulate)
