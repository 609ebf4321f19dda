"""Table 2, and the sweep over kappa and the number of species."""

from typing import Any

import numpy as np
import pandas as pd

from workflow.job import Job
from workflow.present.claims import Claim, Verdict, published, verdicts
from workflow.present.results import read_rows


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    meshes = _reported(
        read_rows(*(path for path in job.inputs["solves"] if path.stem.startswith("cells_")))
    )
    sweep = _reported(read_rows(job.input("crossover.nc"))).rename(columns={"k": "kappa"})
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
        "claims": verdicts(_claims(table2, _with_printed_amplitude(job), paper)),
    }


def _reported(runs: pd.DataFrame) -> pd.DataFrame:
    return runs.assign(
        cells=runs.n.round().astype(int),
        first_step_iterations=runs.first_iterations,
        mean_iterations=runs.iterations / runs.steps_taken,
    )[~runs.warm_up]


def _with_printed_amplitude(job: Job) -> dict[int, float]:
    """Newton's iterations in the first step, by cells."""
    tables = map(read_rows, job.optional("printed_amplitude.nc"))
    return {
        round(n): count
        for runs in tables
        for n, count in zip(runs.n, runs.first_iterations, strict=True)
    }


def _claims(
    table2: pd.DataFrame, amplitude_1: dict[int, float], paper: dict[str, Any]
) -> list[Claim]:
    rows = [row for row in paper["table2"] if row["cells"] in set(table2.cells)]

    def counts(sheet: str, method: str) -> list[Verdict]:
        measured = table2[table2.method == method].set_index("cells").first_step_iterations
        return against_table(sheet, "Table 2", method, dict(measured))

    def against_table(
        sheet: str, title: str, method: str, found: dict[int, float]
    ) -> list[Verdict]:
        key = "newton" if method == "Newton" else "fixed_point"
        return [
            Verdict(
                sheet,
                f"{title}: {method} iterations in the first step, {row['cells']} x {row['cells']}",
                row[key],
                found.get(row["cells"], np.nan),
                paper["iteration_tolerance"][key],
            )
            for row in rows
        ]

    def time(sheet: str, method: str) -> list[Verdict]:
        """The median, since one grid's time can be a third off on a busy machine."""
        span = paper["fixed_point_time_over_newton"]
        ratio = table2.time_over_Newton[table2.method == method].median(skipna=False)
        middle, half = (span["to"] + span["from"]) / 2, (span["to"] - span["from"]) / 2
        return [
            Verdict(
                sheet, f"Time over Newton's: {method}, median over the grids", middle, ratio, half
            )
        ]

    relaxed = "Relaxation by 1/2, on the corrected problem of Table 1"
    return [
        Claim(
            "Newton's iterations",
            "Newton's method takes 2 iterations in a step (Table 2)",
            counts("reproduction", "Newton"),
            "A potential of amplitude 1/10",
            against_table("as_printed", "Amplitude 1", "Newton", amplitude_1),
        ),
        Claim(
            "Fixed-point iterations",
            "The fixed-point method takes 19 to 21 (Table 2)",
            counts("reproduction", "half-relaxed"),
            relaxed,
            counts("as_printed", "fixed point"),
        ),
        Claim(
            "Fixed-point time",
            "The fixed-point method takes two to three times as long as Newton's",
            time("reproduction", "half-relaxed"),
            relaxed,
            time("as_printed", "fixed point"),
        ),
    ]
