"""A row for each finished point of a sweep. One file is open at a time, and no field is read."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from pnpcore.toolkit.cases import read_case
from pnpcore.toolkit.results import open_result
from workflow.job import Job
from workflow.plan.sweeps import point_name, points
from workflow.present.sweeps import error_of, findings, heading
from workflow.present.tables import write_tables


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    case, summary = job.params["case"], job.outputs[0]
    paths = {summary.with_name(f"{point_name(p)}.nc"): p for p in points(case["sweep"])}
    finished = {path: point for path, point in paths.items() if path.exists()}
    if not finished:
        return {summary.stem: pd.DataFrame(columns=["file"])}
    table = pd.DataFrame(
        _swept(case["file"], point) | {"file": path.name} | _outcome(path)
        for path, point in finished.items()
    )
    job.tell(*findings(summary.parent.name, table, list(finished.values())))
    return {summary.stem: table}


def _swept(file: str, point: dict[str, str]) -> dict[str, object]:
    parameters = read_case(file, point).parameters
    return {heading(name, parameters[name].unit): parameters[name].value for name in point}


def _outcome(path: Path) -> dict[str, Any]:
    """An unchecked result has no errors, and an older one no current at the instant."""
    values, errors = {}, {}
    with open_result(path) as result:
        final = result.isel(step_time=-1, missing_dims="ignore")
        for word, name in {"charge": "boundary_charge", "current": "current"}.items():
            totals = final.get(f"instantaneous_{name}", final[name])
            estimates = final.get(f"{name}_error", np.nan * totals)
            for boundary, value, error in zip(
                final.boundary.to_numpy(), totals.to_numpy(), estimates.to_numpy(), strict=True
            ):
                column = heading(f"{word} {boundary}", totals.units)
                values[column], errors[error_of(column)] = value, error
        if "frequency" in result.dims:
            column = heading("capacitance", result.boundary_charge.units.replace("C", "F"))
            values[column], errors[error_of(column)] = _capacitance(result)
        return (
            values
            | errors
            | {
                "estimated_error": float(result.attrs.get("estimated_error", np.nan)),
                "warnings": " | ".join(result.attrs.get("warnings", "").splitlines()),
            }
        )


def _capacitance(result: xr.Dataset) -> tuple[float, float]:
    """Im(1/Z) / omega at the lowest frequency, and its error."""
    lowest = result.isel(frequency=int(result.frequency.to_numpy().argmin()))
    impedance = complex(float(lowest.impedance_real), float(lowest.impedance_imag))
    omega, error = 2 * np.pi * float(lowest.frequency), float(lowest.get("impedance_error", np.nan))
    return (1 / impedance).imag / omega, error / (abs(impedance) ** 2 * omega)


if __name__ == "__main__":
    write_tables(tabulate)
