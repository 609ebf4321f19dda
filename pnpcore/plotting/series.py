"""What a transient records at every step, against time."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure

from pnpcore.arrays import Floats
from pnpcore.plotting.labels import flat_range, is_mostly_early, log_range, shown
from pnpcore.plotting.style import line_style, plain

# The first six that the result has any use for.
_PANELS = {
    "boundary_charge": "charge",
    "current": "current",
    "free_energy": "free energy",
    "amount": "amount",
    "min_concentration": "lowest concentration",
    "step_size": "step",
    "max_concentration": "highest concentration",
    "iterations": "iterations",
}
_MEANS_OVER_A_STEP = ("current", "step_size", "iterations")  # the initial state has none
_FAINTEST = 1e-30  # of the highest value; the far tail of a diffusion layer goes on to 1e-300
_NEVER_NEGATIVE = ("min_concentration", "max_concentration", "step_size", "iterations")


def draw_series(figure: SubFigure, result: xr.Dataset) -> None:
    time = result["step_time"].to_numpy()
    factor, label = shown("time", time, result["step_time"].units)
    mostly_early = is_mostly_early(time)
    is_active = (result["boundary_charge"] != 0) | (result["current"] != 0)
    result = result.isel(boundary=is_active.any("step_time"))
    panels = figure.subplots(2, 3, sharex=True)
    names = sorted((name for name in _PANELS if name in result), key=lambda n: _is_void(result, n))
    for panel, name in zip(panels.flat, names, strict=False):
        first = 1 if mostly_early or name in _MEANS_OVER_A_STEP else 0
        _draw(panel, time[first:] * factor, result[name][first:], _PANELS[name])
    if mostly_early:
        panels[0, 0].set_xscale("log")
    for panel in panels[-1]:
        panel.set_xlabel(label)
    for dim in ("boundary", "species"):
        having = (p for p, n in zip(panels.flat, names, strict=False) if dim in result[n].dims)
        if (first_panel := next(having, None)) and first_panel.lines:
            first_panel.legend()


def _is_void(result: xr.Dataset, name: str) -> bool:
    """Such as the charge, where no double layer is modelled."""
    return not np.nan_to_num(result[name].to_numpy()).any()


def _draw(panel: Axes, time: Floats, series: xr.DataArray, title: str) -> None:
    factor, label = shown(title, series, series.units)
    values = series.to_numpy() * factor
    names = series[series.dims[1]].to_numpy() if series.ndim > 1 else [""]
    marker = "o" if len(time) < 3 else ""
    for index, (name, line) in enumerate(zip(names, np.atleast_2d(values.T), strict=True)):
        style = line_style(index) if series.ndim > 1 else {"color": "black"}
        panel.plot(time, line, label=plain(name), marker=marker, **style)
    panel.set_ylabel(label)
    if series.name in _NEVER_NEGATIVE and log_range(values):
        panel.set_yscale("log")
        if values[values > 0].min() < (floor := _FAINTEST * values.max()):
            panel.set_ylim(floor, 10 * values.max())
    elif series.name in (*_NEVER_NEGATIVE, "amount") and values.any():
        panel.set_ylim(0, 1.1 * values.max())
    elif limits := flat_range(values):
        panel.set_ylim(limits)
