"""The solves of a user's sweep."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pnpcore.toolkit.documents import read_yaml, section
from pnpcore.toolkit.sweeps import point_name, points
from workflow.plan.solves import Run, Solve


def earlier_result(file: str, case: dict[str, Any], values: Mapping[str, str]) -> str | None:
    """Its `start_from` as the rules spell their outputs, since another job may have to make it."""
    named = case.get("start_from")
    if not isinstance(named, str):
        return None
    path = values.get(named, section(case, "parameters").get(named, named))
    return os.path.normpath(Path(file).parent / str(path))


def sweep_solves(file: str, sweep: Mapping[str, Sequence[str]]) -> dict[str, Solve]:
    case = read_yaml(file)
    # Sorted, since Snakemake would take another order of the keys for other settings.
    return {
        point_name(point): Solve(
            "single", [Run(file, point)], start_from=earlier_result(file, case, point)
        )
        for point in points(dict(sorted(sweep.items())))
    }
