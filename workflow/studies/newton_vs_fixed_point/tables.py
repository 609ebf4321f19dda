"""Table 2, and the sweep over kappa and the number of species."""

from typing import Any

import pandas as pd

from workflow.job import Job
from workflow.present.claims import Verdict, published, verdicts
from workflow.present.results import read_rows


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    sweep_file = job.input("crossover.nc")
    meshes = _reported(read_rows(*(path for path in job.inputs["solves"] if path != sweep_file)))
    sweep = _reported(read_rows(sweep_file)).rename(columns={"k": "kappa"})
    paper = published(job)

    measures = ["method", "converged", "first_step_iterations", "mean_iterations", "seconds"]
    table2 = meshes[["cells", *measures]].copy()
    newton = table2[table2.method == "Newton"].set_index("cells").seconds
    table2["time_over_Newton"] = table2.seconds / table2.cells.map(newton)
    context = pd.DataFrame(
        {"cells": row["cells"], "method": method, "published_seconds": row[f"{key}_seconds"]}
        for row in paper["table2"]
        for method, key in {"Newton": "newton", "half-relaxed": "fixed_point"}.items()
    )
    crossover = sweep[["species", "kappa", *measures]].copy()
    best = crossover.groupby(["species", "kappa"]).seconds.transform("min")
    crossover["fastest"] = crossover.seconds == best
    return {
        "table2": table2.merge(context, how="left"),
        "crossover": crossover,
        "claims": verdicts(_claims(table2, paper)),
    }


def _reported(runs: pd.DataFrame) -> pd.DataFrame:
    return runs.assign(
        cells=runs.n.round().astype(int),
        first_step_iterations=runs.first_iterations,
        mean_iterations=runs.iterations / runs.steps_taken,
    )[~runs.warm_up]


def _claims(table2: pd.DataFrame, paper: dict[str, Any]) -> list[Verdict]:
    counts = table2.pivot_table("first_step_iterations", "cells", "method", dropna=False)
    rows = [row for row in paper["table2"] if row["cells"] in counts.index]

    def entry(row: dict[str, Any], key: str, method: str) -> tuple[str, float, float, float]:
        claim = f"Table 2: {method} iterations in the first step, {row['cells']} x {row['cells']}"
        return claim, row[key], counts[method][row["cells"]], paper["iteration_tolerance"][key]

    return [
        *(Verdict("reproduction", *entry(row, "newton", "Newton")) for row in rows),
        *(Verdict("reproduction", *entry(row, "fixed_point", "half-relaxed")) for row in rows),
        *(Verdict("as_printed", *entry(row, "fixed_point", "fixed point")) for row in rows[:1]),
    ]
