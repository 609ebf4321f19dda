"""The timed runs, the contenders side by side, and the targets for speed and memory."""

import json
from typing import Any

import pandas as pd

from workflow.benchmark.runs import RACES
from workflow.benchmark.targets import targets
from workflow.job import Job
from workflow.present.tables import write_tables

# Two discretisations and the interpolation between them each have an error of this order.
_ERRORS_APART = 3
_RELEASE_APART = 1e-7  # kT/e: the solver's tolerance, added up over some hundred steps
_OF_PEERS = ["difference", "discretisation_error"]
_OF_VOLTAMMOGRAMS = ["setting", "settings_tried", "forward_uA", "return_uA", "error"]


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    records = [json.loads(path.read_text()) for path in job.inputs["runs"]]
    runs = pd.DataFrame(records).set_index("name")
    runs = runs.reindex(columns=runs.columns.union([*_OF_PEERS, "lead_in_turns"], sort=False))
    runs["ns_per_cell"] = 1e9 * runs.seconds_per_step / runs.cells ** runs["axes"]
    runs["ms_per_step"] = 1e3 * runs.seconds_per_step
    runs["peak_GB"] = runs.peak_bytes / 1e9
    release = _against_release([*records, job.params["pipelines"]])
    return {
        "timed_runs": _timed_runs(runs),
        "contenders": _contenders(runs),
        "voltammograms": _voltammograms(runs),
        "against_release": release.reset_index(),
        "speed_targets": targets(runs, release),
    }


def _timed_runs(runs: pd.DataFrame) -> pd.DataFrame:
    own = runs[(runs.contender == "pnpcore") & runs.steps.notna()]
    for name in own.index[own.threads > 1]:
        if own.digest[name] != own.digest[name.removesuffix("_threads")]:
            raise ValueError(f"{name}: the fields differ from those on one thread")
    sizes = ["axes", "cells", "steps"]
    costs = ["ms_per_step", "ns_per_cell", "iterations_per_step", "krylov_per_step", "peak_GB"]
    return own[sizes].astype(int).join(own[costs]).reset_index()


def _contenders(runs: pd.DataFrame) -> pd.DataFrame:
    table = pd.concat(runs.loc[list(names)].assign(grid=race) for race, names in RACES.items())
    table["times_slower"] = table.ms_per_step / table.groupby("grid").ms_per_step.transform("first")
    same_steps = table.steps == table.groupby("grid").steps.transform("first")
    in_turns = same_steps & table.lead_in_turns.notna()
    table["times_slower"] = table.lead_in_turns.where(in_turns, table.times_slower.to_numpy())
    apart = table.index[table.difference > _ERRORS_APART * table.discretisation_error].unique()
    if len(apart):
        raise ValueError(f"{', '.join(apart)}: further from pnpcore than the grid explains")
    columns = ["grid", "contender", "steps", "ms_per_step", "times_slower", "iterations_per_step"]
    return table[columns + _OF_PEERS].astype({"steps": int}).reset_index(drop=True)


def _voltammograms(runs: pd.DataFrame) -> pd.DataFrame:
    table = runs[runs.decay.notna()].assign(ms=1e3 * runs.seconds)
    table["times_slower"] = table.lead_in_turns
    columns = ["decay", "contender", "held_to", "ms", "times_slower", *_OF_VOLTAMMOGRAMS]
    return table[columns].reset_index(drop=True)


def _against_release(records: list[dict[str, Any]]) -> pd.DataFrame:
    rows = [row for record in records for row in record.get("rows", [])]
    columns = ["release_seconds", "current_seconds", "difference"]
    table = pd.DataFrame(rows, columns=["run", *columns]).set_index("run").astype(float)
    if len(apart := table.index[table.difference > _RELEASE_APART]):
        raise ValueError(f"{'; '.join(apart)}: the potential differs from the release's")
    return table


if __name__ == "__main__":
    write_tables(tabulate)
