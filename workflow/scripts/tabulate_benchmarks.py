"""The timed runs, the contenders side by side, and the targets for speed and memory."""

import json

import pandas as pd

from workflow.benchmark.runs import PEERS, RACES, REFINEMENT
from workflow.job import Job
from workflow.present.tables import write_tables

# Two discretisations and the interpolation between them each have an error of this order.
_ERRORS_APART = 3
_OPTIONAL = ["seconds_per_step", "iterations_per_step", "difference", "discretisation_error"]


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    runs = pd.DataFrame([json.loads(path.read_text()) for path in job.inputs["runs"]])
    runs = runs.reindex(columns=runs.columns.union(_OPTIONAL, sort=False)).set_index("name")
    runs["ns_per_cell"] = 1e9 * runs.seconds_per_step / runs.cells ** runs["axes"]
    runs["ms_per_step"] = 1e3 * runs.seconds_per_step
    own = runs[runs.contender == "pnpcore"].assign(peak_GB=runs.peak_bytes / 1e9)
    columns = ["axes", "cells", "steps", "ms_per_step", "ns_per_cell"]
    columns += ["iterations_per_step", "krylov_per_step", "peak_GB"]
    return {
        "timed_runs": own[columns].reset_index(),
        "contenders": _contenders(runs),
        "speed_targets": _targets(runs),
    }


def _contenders(runs: pd.DataFrame) -> pd.DataFrame:
    names = [(race, f"{who}_{race}") for race in RACES for who in ("pnpcore", *PEERS)]
    table = runs.loc[[name for _, name in names]].assign(grid=[race for race, _ in names])
    table["times_slower"] = table.ms_per_step / table.groupby("grid").ms_per_step.transform("first")
    apart = table.index[table.difference > _ERRORS_APART * table.discretisation_error]
    if len(apart):
        raise ValueError(f"{', '.join(apart)}: further from pnpcore than the grid explains")
    columns = ["grid", "contender", "steps", "ms_per_step", "times_slower", "iterations_per_step"]
    return table[[*columns, "difference", "discretisation_error"]].reset_index(drop=True)


def _targets(runs: pd.DataFrame) -> pd.DataFrame:
    def ratio(run: str, other: str, column: str = "seconds_per_step") -> float:
        return float(runs[column][run] / runs[column][other])

    common, coarse, fine = "pnpcore_300x300", REFINEMENT[0], REFINEMENT[-1]
    at_least = {
        f"FiPy's time per step over pnpcore's, {race} cells": (
            ratio(f"fipy_{race}", f"pnpcore_{race}"),
            *((100, 500) if axes == 1 else (50, 150)),
        )
        for race, (axes, _, _) in RACES.items()
    }
    at_most = {
        "Time per cell, 1000^2 over 100^2": (
            ratio("large_2d", "pnpcore_100x100", "ns_per_cell"),
            2,
            1,
        ),
        "Time per cell, 100^3 over 32^3": (ratio("large_3d", "small_3d", "ns_per_cell"), 2, 1),
        "Time per step, 8 species over 2": (ratio("eight_species", common), 4, None),
        "Time per step, kappa = 1e-6 over kappa = 1": (ratio("stiff", common), 15, 5),
        "Time per step, with a solid over without": (
            ratio(f"solid_{fine}", f"graded_{fine}"),
            3,
            None,
        ),
        f"Krylov iterations with a solid, {fine}^2 over {coarse}^2": (
            ratio(f"solid_{fine}", f"solid_{coarse}", "krylov_per_step"),
            1.1,
            None,
        ),
        "Peak memory at 128^3 (GB)": (runs.peak_bytes["memory"] / 1e9, 3, 1),
    }
    rows = [
        (measure, value, f"{word} {must}", value * sign >= must * sign, aim)
        for word, sign, group in (("at least", 1, at_least), ("at most", -1, at_most))
        for measure, (value, must, aim) in group.items()
    ]
    return pd.DataFrame(rows, columns=["measure", "measured", "required", "met", "aim"])


if __name__ == "__main__":
    write_tables(tabulate)
