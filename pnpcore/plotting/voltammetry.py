"""What a potentiostat would record at the working electrode, with each reaction's share."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure

from pnpcore.arrays import Floats
from pnpcore.plotting.electrodes import (
    applied_potential,
    controls,
    is_swept,
    reactions_at,
    working_electrode,
)
from pnpcore.plotting.labels import flat_range, is_mostly_early, log_range, shown
from pnpcore.plotting.style import line_style, plain

_VISIBLE = 0.01  # of the largest current: less charging than this gets no line


def recorded_electrode(result: xr.Dataset) -> str | None:
    """The one whose potential is swept, whose current is set, or that reacts; if there is one."""
    if result.sizes.get("step_time", 0) < 3 or "instantaneous_current" not in result:
        return None
    control = controls(result)
    driven = [name for name in control if is_swept(result, name)]
    driven = driven or [name for name in control if control[name] == "current"]
    driven = driven or [name for name in control if reactions_at(result, name)]
    return working_electrode([result.sel(boundary=driven)], True) if driven else None


def draw_record(figure: SubFigure, result: xr.Dataset) -> None:
    electrode = recorded_electrode(result)
    assert electrode is not None
    steps = result.sel(boundary=electrode).isel(step_time=slice(1, None))
    time, potential = steps["step_time"], applied_potential(steps)
    has_resistor = bool((potential != steps["boundary_potential"]).any())
    name = "applied " * has_resistor + "potential"
    layout = [["main", "upper"], ["main", "lower"]]
    if is_swept(result, electrode):
        panels = figure.subplot_mosaic(layout, width_ratios=[3, 2])
        _draw_currents(panels["main"], _along(panels["main"], name, potential), steps, electrode)
        _draw_potential(panels["upper"], _along(panels["upper"], "time", time), potential, name)
        _draw_currents(panels["lower"], _along(panels["lower"], "time", time), steps, electrode)
        with_shares, main = panels["main"], panels["main"]
    else:
        main, other = figure.subplots(1, 2, width_ratios=[3, 2])
        has_set_current = controls(result)[electrode] == "current"
        with_shares, with_potential = (other, main) if has_set_current else (main, other)
        _draw_potential(with_potential, _along(with_potential, "time", time), potential, name)
        _draw_currents(with_shares, _along(with_shares, "time", time), steps, electrode)
        if not has_set_current and is_mostly_early(time.to_numpy()):
            _show_the_decay(main, steps["instantaneous_current"].to_numpy())
    main.set_title(f"at {plain(electrode)}", loc="left")
    if len(with_shares.lines) > 1:
        with_shares.legend()


def _along(panel: Axes, name: str, values: xr.DataArray) -> Floats:
    factor, label = shown(name, values, values.units)
    panel.set_xlabel(label)
    return values.to_numpy() * factor


def _draw_potential(panel: Axes, x: Floats, potential: xr.DataArray, name: str) -> None:
    factor, label = shown(name, potential, potential.units)
    panel.plot(x, potential * factor, color="black")
    panel.set(ylabel=label, ylim=flat_range(potential.to_numpy() * factor))


def _draw_currents(panel: Axes, x: Floats, steps: xr.Dataset, electrode: str) -> None:
    total, shares = steps["instantaneous_current"], []
    if names := reactions_at(steps, electrode):
        faradaic = steps.get("instantaneous_faradaic_current", steps["faradaic_current"])
        shares = [(name, faradaic.sel(reaction=name)) for name in names]
        charging = total - faradaic.sel(reaction=names).sum("reaction")
        if abs(charging).max() > _VISIBLE * abs(total).max():
            shares.append(("non-faradaic", charging))
    lines = np.array([total, *(share for _, share in shares)])
    factor, label = shown("current", lines, total.units)
    panel.plot(x, total * factor, color="black", label="total")
    for index, (name, share) in enumerate(shares):
        style = line_style(index) | {"linestyle": line_style(1 + index % 3)["linestyle"]}
        panel.plot(x, share * factor, label=plain(name), **style)
    panel.set(ylabel=label, ylim=flat_range(lines * factor))


def _show_the_decay(panel: Axes, current: Floats) -> None:
    """After a step the current falls through decades, which linear axes show as a spike."""
    panel.set_xscale("log")
    if log_range(np.abs(current)):
        drawn = np.abs(np.asarray(panel.lines[0].get_ydata(), dtype=float))
        smallest = max(drawn.min(), 1e-6 * drawn.max())
        panel.set_yscale("symlog", linthresh=10 ** np.floor(np.log10(smallest)))
        panel.autoscale(axis="y")
