"""A row for each finished point of a sweep. One file is open at a time, and no field is read."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from pnpcore.toolkit.cases import read_case
from pnpcore.toolkit.results import open_result
from workflow.job import Job
from workflow.plan.sweeps import point_name, points
from workflow.present.tables import write_tables


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    case, summary = job.params["case"], job.outputs[0]
    paths = {summary.with_name(f"{point_name(p)}.nc"): p for p in points(case["sweep"])}
    rows = [
        _swept(case["file"], point) | {"file": path.name} | _outcome(path)
        for path, point in paths.items()
        if path.exists()
    ]
    return {summary.stem: pd.DataFrame(rows) if rows else pd.DataFrame(columns=["file"])}


def _swept(file: str, point: dict[str, str]) -> dict[str, object]:
    parameters = read_case(file, point).parameters
    return {_heading(name, parameters[name].unit): parameters[name].value for name in point}


def _outcome(path: Path) -> dict[str, object]:
    row: dict[str, object] = {}
    with open_result(path) as result:
        for word, name in {"charge": "boundary_charge", "current": "current"}.items():
            final = result[name].isel(step_time=-1, missing_dims="ignore")
            for boundary, value in final.to_series().items():
                row[_heading(f"{word} {boundary}", final.units)] = value
        if "frequency" in result.dims:
            units = result.boundary_charge.units.replace("C", "F")
            row[_heading("capacitance", units)] = _capacitance(result)
    return row


def _heading(name: str, unit: str) -> str:
    return name if unit in ("", "1") else f"{name} [{unit}]"


def _capacitance(result: xr.Dataset) -> float:
    """Im(1/Z) / omega at the lowest frequency."""
    lowest = result.isel(frequency=int(result.frequency.to_numpy().argmin()))
    impedance = complex(float(lowest.impedance_real), float(lowest.impedance_imag))
    return (1 / impedance).imag / (2 * np.pi * float(lowest.frequency))


if __name__ == "__main__":
    write_tables(tabulate)
