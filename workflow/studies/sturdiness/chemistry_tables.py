"""The guarantees on the maps of sizes, solvation, reactions and electrode kinetics."""

from pathlib import Path

import numpy as np
import pandas as pd

from workflow.present.claims import ROUND_OFF, SOLVER_TOLERANCE, Verdict
from workflow.present.results import read_rows

TITLES = {
    "crowding": "Packing",
    "solvation": "Born steps",
    "reactions": "Reaction rates",
    "transfer": "Electron transfer",
}
_PLACE = ["map", "variant", "row", "column", "dt"]
_WORK = ["converged", "first_iterations", "step_cuts"]
_GUARANTEES = ["min_concentration", "min_vacancy", "balance_defect", "drift", "energy_rise"]
_COLUMNS = [*_PLACE, *_WORK, *_GUARANTEES]


def recorded(*files: Path) -> pd.DataFrame:
    """An electrode's cell is open, so it keeps no total, and its energy may rise."""
    if not files:
        return pd.DataFrame(columns=_COLUMNS)
    runs = read_rows(*files)
    table = runs[_COLUMNS].copy()
    table.loc[table["map"] == "transfer", ["drift", "energy_rise"]] = np.nan
    table.loc[runs.steps_taken == 0, "dt"] = np.inf
    return table


def by_map(table: pd.DataFrame) -> pd.DataFrame:
    summary = table.groupby(["map", "variant"], sort=False).agg(
        runs=("converged", "size"),
        converged=("converged", "sum"),
        step_cuts=("step_cuts", "sum"),
        most_iterations=("first_iterations", "max"),
        min_concentration=("min_concentration", "min"),
        min_vacancy=("min_vacancy", "min"),
        balance_defect=("balance_defect", "max"),
        drift=("drift", "max"),
        energy_rise=("energy_rise", "max"),
    )
    return summary.reset_index()


def chemistry_verdicts(table: pd.DataFrame) -> list[Verdict]:
    return [row for name in TITLES for row in _verdicts(name, table[table["map"] == name])]


def _verdicts(name: str, runs: pd.DataFrame) -> list[Verdict]:
    """A number is NaN, which agrees with nothing, if there is no run to take it from."""
    solved = runs[runs.converged.astype(bool)]

    def largest(column: str) -> float:
        return float(solved[column].astype(float).max(skipna=False))

    def not_positive(column: str) -> float:
        return float((~(solved[column] > 0)).sum()) if len(solved) else np.nan

    faults = {
        "runs that lose positivity": (not_positive("min_concentration"), 0.0),
        "largest defect of a solve": (largest("balance_defect"), SOLVER_TOLERANCE),
    }
    if name == "crowding":
        faults["runs whose packing reaches 1"] = not_positive("min_vacancy"), 0
    if name != "transfer":
        faults["largest relative drift of a conserved total"] = largest("drift"), ROUND_OFF
        faults["largest relative energy rise"] = largest("energy_rise"), ROUND_OFF
    title = f"{TITLES[name]} map"
    failures = len(runs) - len(solved) if len(runs) else np.nan
    return [
        Verdict("targets", f"{title}: runs that fail", 0, failures, 0),
        *(Verdict("validation", f"{title}: {what}", 0, *seen) for what, seen in faults.items()),
    ]
