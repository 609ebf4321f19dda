"""A measured file as a Dataset."""

import os
import warnings
from pathlib import Path
from typing import Literal

import numpy as np
import xarray as xr

from pnpcore.errors import CaseError
from pnpcore.measurements.choices import Choices
from pnpcore.measurements.curves import Curve
from pnpcore.measurements.files import read_sheets
from pnpcore.measurements.selection import Run, select_run
from pnpcore.measurements.series import is_series, read_series
from pnpcore.measurements.spectra import is_spectrum, read_spectrum

_VARIABLES = {  # named as in a result
    "frequency": ("frequency", "frequency"),
    "real": ("impedance_real", "real part of the impedance"),
    "imaginary": ("impedance_imag", "imaginary part of the impedance"),
    "time": ("time", "time"),
    "potential": ("potential", "potential of the working electrode"),
    "current": ("current", "current, with oxidation positive"),
}


def read_measurement(
    path: str | os.PathLike[str],
    *,
    columns: str | None = None,
    table: int | None = None,
    cycle: int | None = None,
    positive: Literal["oxidation", "reduction"] | None = None,
    scan_rate: str | float | None = None,
    decimal: Literal["point", "comma"] | None = None,
) -> xr.Dataset:
    """A spectrum, voltammogram or transient from an instrument's text export, CSV or xlsx.

    The values are in SI along `point`, in the file's order, with oxidation positive. What the file
    leaves open raises a CaseError that names the option, and so the keyword, that settles it.
    """
    data = read(Path(path), Choices(columns, table, cycle, positive, scan_rate, decimal))
    for warning in data.attrs["warnings"].splitlines():
        warnings.warn(warning, stacklevel=2)
    return data


def read(path: Path, choices: Choices) -> xr.Dataset:
    """Leaves it to the caller to show the attribute `warnings`."""
    try:
        run = select_run(read_sheets(path), choices)
        curve, rate = _curve(run, choices)
        _select_cycle(curve, choices.cycle)
    except CaseError as error:
        raise CaseError(f"{path}: {error}") from None
    data = xr.Dataset()
    for quantity, (name, long_name) in _VARIABLES.items():
        if quantity in curve.values:
            attrs = {"units": curve.units[quantity], "long_name": long_name}
            data[name] = ("point", curve.values[quantity], attrs)
    if "cycle" in curve.values:
        cycle = curve.values["cycle"].astype(np.int32)
        data.coords["cycle"] = ("point", cycle, {"units": "1", "long_name": "cycle"})
    notes = dict.fromkeys(run.instrument.warnings + curve.warnings)
    return data.assign_attrs(
        kind="spectrum" if "frequency" in data else "series",
        file=str(path),
        instrument=run.instrument.maker,
        warnings="\n".join(f"{path}: {note}" for note in notes),
        **({"scan_rate": rate} if rate else {}),
    )


def _curve(run: Run, choices: Choices) -> tuple[Curve, float | None]:
    table = run.parts[0]
    if is_spectrum(table):
        curve = read_spectrum(table, run.instrument.maker, choices)
        if len(curve.values["frequency"]):
            if choices.cycle is None and np.ptp(curve.values["cycle"]) > 0:
                curve.warnings.append("it holds several spectra; --cycle picks one")
            return curve, None
        if not is_series(table):  # EC-Lab keeps the columns of a spectrum that it never measured
            raise CaseError("has no frequency above 0; check that the run got that far")
    return read_series(run.parts, run.instrument, choices)


def _select_cycle(curve: Curve, wanted: int | None) -> None:
    cycles = curve.values.get("cycle", np.ones(1))
    if not (np.abs(cycles) < 2**31).all():  # a column with gaps numbers nothing
        del curve.values["cycle"]
        cycles = np.ones(1)
    if wanted is None:
        return
    if wanted not in cycles:
        held = f"{cycles.min():g} to {cycles.max():g}" if np.ptp(cycles) else f"{cycles[0]:g} only"
        raise CaseError(f"has no cycle {wanted}; --cycle can be {held}")
    if "cycle" in curve.values:
        curve.keep(cycles == wanted)
