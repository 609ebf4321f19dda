"""Cutting a result at a time or a position that the user typed."""

from collections.abc import Mapping

import xarray as xr

from pnpcore.case.description.kinds import DURATION, POSITION, read_value
from pnpcore.case.report import Fault
from pnpcore.errors import CaseError
from pnpcore.output.units import show
from pnpcore.plotting.labels import edges


def select(result: xr.Dataset, at: Mapping[str, str]) -> xr.Dataset:
    """The nearest snapshot and cells to `at`, which is like `{"time": "2 ms", "z": "5 nm"}`."""
    dims = [str(dim) for dim in result["potential"].dims]
    values = {}
    for typed, text in at.items():
        name = "time" if typed == "t" else typed
        if name not in dims:
            raise CaseError(f"--at {typed}: this result varies along {', '.join(dims)} only")
        try:
            values[name] = _value(result, name, text)
        except Fault as fault:
            raise CaseError(f"--at {typed}: {fault}") from None
    if set(dims) <= {"time", *values}:
        raise CaseError("--at: no axis is left to draw along; leave one free")
    return result.sel(values, method="nearest")


def _value(result: xr.Dataset, name: str, text: str) -> float:
    units = result[name].units
    value = read_value(text, DURATION if name == "time" else POSITION, physical=units != "1")
    span = result["step_time"].to_numpy() if name == "time" else edges(result, name)
    if not span[0] <= value <= span[-1]:
        ends = f"{show(span[0], units)} to {show(span[-1], units)}"
        raise Fault(f"{text} is outside the result; choose from {ends}")
    return value
