"""The solves of a user's sweep."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from pnpcore.toolkit.documents import read_yaml, section
from pnpcore.toolkit.sweeps import point_name, points
from workflow.plan.solves import Run, Solve


def sweep_solves(file: str, sweep: Mapping[str, Sequence[str]]) -> dict[str, Solve]:
    case = read_yaml(file)

    def start_from(point: Mapping[str, str]) -> str | None:
        """Spelled as the rules spell their outputs, since another solve may have to make it."""
        named = case.get("start_from")
        if not isinstance(named, str):
            return None
        path = point.get(named, section(case, "parameters").get(named, named))
        return os.path.normpath(Path(file).parent / str(path))

    # Sorted, since Snakemake would take another order of the keys for other settings.
    return {
        point_name(point): Solve("single", [Run(file, point)], start_from=start_from(point))
        for point in points(dict(sorted(sweep.items())))
    }
