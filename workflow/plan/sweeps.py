"""The points of a user's sweep, each with a file name that depends on its values alone."""

import hashlib
import json
import os
import re
from collections.abc import Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any

from pnpcore.toolkit.documents import read_yaml, section
from workflow.plan.solves import Run, Solve


def points(sweep: Mapping[str, Sequence[str]]) -> list[dict[str, Any]]:
    return [dict(zip(sweep, values, strict=True)) for values in product(*sweep.values())]


def point_name(point: Mapping[str, str]) -> str:
    """Readable and safe anywhere. The digest tells apart what the rest does not, as mV and MV."""
    if not point:
        return "result"
    values = sorted(point.items())
    readable = re.sub("[µμ]", "u", "_".join(f"{name}-{value}" for name, value in values))
    digest = hashlib.sha256(json.dumps(values).encode()).hexdigest()[:10]
    return f"{re.sub(r'[^A-Za-z0-9_.-]', '', readable).lstrip('.-')[:80]}_{digest}"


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
