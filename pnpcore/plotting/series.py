"""What a transient records at every step, against time."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure

from pnpcore.arrays import Floats
from pnpcore.plotting.labels import flat_range, log_range, shown
from pnpcore.plotting.style import line_style, plain

_PANELS = {
    "boundary_charge": "charge",
    "current": "current",
    "free_energy": "free energy",
    "amount": "amount",
    "min_concentration": "lowest concentration",
    "step_size": "step",
}
_MEANS_OVER_A_STEP = ("current", "step_size")  # the initial state has none
_NEVER_NEGATIVE = ("min_concentration", "step_size")


def draw_series(figure: SubFigure, result: xr.Dataset) -> None:
    time = result["step_time"].to_numpy()
    factor, label = shown("time", time, result["step_time"].units)
    mostly_early = np.median(time) < 0.05 * time[-1] and len(time) > 2
    is_active = (result["boundary_charge"] != 0) | (result["current"] != 0)
    result = result.isel(boundary=is_active.any("step_time"))
    panels = figure.subplots(2, 3, sharex=True)
    for panel, (name, title) in zip(panels.flat, _PANELS.items(), strict=True):
        first = 1 if mostly_early or name in _MEANS_OVER_A_STEP else 0
        _draw(panel, time[first:] * factor, result[name][first:], title)
    if mostly_early:
        panels[0, 0].set_xscale("log")
    for panel in panels[-1]:
        panel.set_xlabel(label)
    for panel in panels[:, 0]:
        if panel.lines:
            panel.legend()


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
    elif series.name in (*_NEVER_NEGATIVE, "amount") and values.any():
        panel.set_ylim(0, 1.1 * values.max())
    elif limits := flat_range(values):
        panel.set_ylim(limits)
