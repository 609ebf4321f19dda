"""An inert case's solve, and the tutorial as a whole process."""

import json
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from workflow.benchmark.release.trees import TREES, install, python_in
from workflow.benchmark.runs import InertRaces, Tutorial

_SCRIPT = Path(__file__).with_name("inert_solve.py").resolve()


def inert(races: InertRaces) -> dict[str, Any]:
    """The races share one job, since each tree must first compile its kernels."""
    with TemporaryDirectory() as scratch:
        folders = {tree: install(tree, Path(scratch, tree)) for tree in TREES}
        rows = []
        for name, case in races.cases().items():
            old, new = (_solved(tree, folders[tree], case) for tree in TREES)
            gap = np.abs(np.subtract(old["potential"], new["potential"])).max()
            rows.append(_row(name, old["seconds"], new["seconds"]) | {"difference": float(gap)})
    return {"rows": rows}


def tutorial(race: Tutorial) -> dict[str, Any]:
    """The trees take turns, so that a slow spell of the machine falls on both."""
    with TemporaryDirectory() as scratch:
        folders = [install(tree, Path(scratch, tree)) for tree in TREES]
        run = ("-m", "pnpcore", "run", "pnpcore/examples/cell.yaml", "--output")
        first, *warm = (
            [python_in(folder, *run, f"cell{turn}.nc") for folder in folders]
            for turn in range(1 + race.warm_runs)
        )
    usual = map(median, zip(*warm, strict=True))
    return {"rows": [_row("tutorial, first run", *first), _row("tutorial, warm", *usual)]}


def _solved(tree: str, folder: Path, case: dict[str, Any]) -> Any:
    task = {"case": case, "options": {"threads": 1}}
    if tree == "release":  # it has neither threads nor an estimate to switch off
        task = {"case": {key: case[key] for key in case if key != "accuracy"}, "options": {}}
    (folder / "task.json").write_text(json.dumps(task))
    python_in(folder, str(_SCRIPT), "task.json", "timed.json")
    return json.loads((folder / "timed.json").read_text())


def _row(name: str, release: float, current: float) -> dict[str, Any]:
    return {"run": name, "release_seconds": release, "current_seconds": current}
