"""Many small runs in one process and one file, since a process takes longer to start than they."""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

import pnpcore
from pnpcore import provenance
from pnpcore.case import Case
from pnpcore.output.files import replacing
from workflow.plan.solves import Run


def write_results(runs: Sequence[Run], path: Path) -> None:
    """A group for each run, with its parameters and labels in the attribute `labels`."""
    groups = {
        f"run{index:04d}": pnpcore.solve(case).assign_attrs(labels=json.dumps(labels))
        for index, (case, labels) in enumerate(_loaded(runs))
    }
    root = xr.Dataset(attrs=provenance.versions())
    with replacing(path) as draft:
        xr.DataTree.from_dict({"/": root, **groups}).to_netcdf(draft, engine="netcdf4")


def write_rows(runs: Sequence[Run], path: Path, measure: Callable[[Case], dict[str, Any]]) -> None:
    rows = [labels | measure(case) | {"case": case.as_yaml()} for case, labels in _loaded(runs)]
    table = pd.DataFrame(rows).rename_axis("run").to_xarray()
    with replacing(path) as draft:
        table.assign_attrs(provenance.versions()).to_netcdf(draft, engine="netcdf4")


def _loaded(runs: Sequence[Run]) -> Iterator[tuple[Case, dict[str, Any]]]:
    for number, run in enumerate(runs, start=1):
        print(f"{number}/{len(runs)}: {run}", file=sys.stderr, flush=True)
        case = pnpcore.load_case(run.source, run.parameters)
        yield case, {name: given.value for name, given in case.parameters.items()} | run.labels
