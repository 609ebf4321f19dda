"""Many small runs in one process and one file, since a process takes longer to start than they."""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import netCDF4
import pandas as pd
import xarray as xr

import pnpcore
from pnpcore.toolkit.cases import Case
from pnpcore.toolkit.results import replacing, versions
from workflow.plan.solves import Run


def write_results(runs: Sequence[Run], path: Path) -> None:
    """A group for each run, with its parameters and labels in the attribute `labels`."""
    groups = {
        f"run{index:04d}": pnpcore.solve(case).assign_attrs(labels=json.dumps(labels))
        for index, (case, labels) in enumerate(_loaded(runs))
    }
    with replacing(path) as draft, netCDF4.Dataset(draft, "w") as file:
        file.setncatts(versions())
        # All is declared before anything is written. Mixing the two, as xarray does, takes a time
        # that grows with the square of the number of groups.
        declared = [_declare(file.createGroup(name), result) for name, result in groups.items()]
        for variables, result in zip(declared, groups.values(), strict=True):
            for variable in variables:
                variable[...] = result[variable.name].to_numpy()


def _declare(group: netCDF4.Group, result: xr.Dataset) -> list[Any]:
    group.setncatts(result.attrs)
    for dim, size in result.sizes.items():
        group.createDimension(str(dim), size)
    for name, values in result.variables.items():
        kind: Any = values.dtype if values.dtype.kind in "if" else str
        group.createVariable(str(name), kind, list(map(str, values.dims))).setncatts(values.attrs)
    return list(group.variables.values())


def write_rows(runs: Sequence[Run], path: Path, measure: Callable[[Case], dict[str, Any]]) -> None:
    rows = [labels | measure(case) | {"case": case.as_yaml()} for case, labels in _loaded(runs)]
    table = pd.DataFrame(rows).rename_axis("run").to_xarray()
    with replacing(path) as draft:
        table.assign_attrs(versions()).to_netcdf(draft, engine="netcdf4")


def _loaded(runs: Sequence[Run]) -> Iterator[tuple[Case, dict[str, Any]]]:
    for number, run in enumerate(runs, start=1):
        print(f"{number}/{len(runs)}: {run}", file=sys.stderr, flush=True)
        case = pnpcore.load_case(run.source, run.parameters)
        yield case, {name: given.value for name, given in case.parameters.items()} | run.labels
