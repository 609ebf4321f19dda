"""What a potentiostat would record at the working electrode, with each reaction's share."""

from collections.abc import Sequence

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
from pnpcore.plotting.labels import flat_range, shown
from pnpcore.plotting.style import line_style, plain

_VISIBLE = 0.01  # of the largest current: less charging than this gets no line
_START = 0.02  # of a run, in which switching on may draw a spike of current
_SPIKE = 2  # times the later current
_DECAY_SHOWN = 1e-4  # of a run: the earliest time on logarithmic axes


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
    if is_swept(result, electrode):
        panels = figure.subplot_mosaic([["main", "upper"], ["main", "lower"]], width_ratios=[3, 2])
        main = with_shares = panels["main"]
        _draw_currents(main, _along(main, name, potential), steps, electrode)
        _draw_potential(panels["upper"], time, potential, name)
        _draw_currents(panels["lower"], _along(panels["lower"], "time", time), steps, electrode)
    else:
        main, other = figure.subplots(1, 2, width_ratios=[3, 2])
        has_set_current = controls(result)[electrode] == "current"
        with_shares, second = (other, main) if has_set_current else (main, other)
        _draw_currents(with_shares, _along(with_shares, "time", time), steps, electrode)
        if has_set_current or np.ptp(potential.to_numpy()) or not steps["current"].all():
            _draw_potential(second, time, potential, name)
        else:
            _draw_decay(second, steps)
    main.set_title(f"at {plain(electrode)}", loc="left")
    if len(with_shares.lines) > 1:
        with_shares.legend()


def look_past_the_spike(panel: Axes, times: Sequence[Floats]) -> None:
    """Scales the panel to its currents after the start. `times` are those of each line."""
    currents = [np.asarray(line.get_ydata(), dtype=float) for line in panel.lines]
    later = np.concatenate([c[t > _START * t[-1]] for c, t in zip(currents, times, strict=True)])
    size = np.abs(later).max()
    if 0 < _SPIKE * size < np.abs(np.concatenate(currents)).max():
        low, high = later.min(initial=0), later.max(initial=0)
        panel.set_ylim(low - 0.1 * size, high + 0.1 * size)
        panel.set_title("the start is off the scale", loc="right", fontsize="small", color="0.35")


def _along(panel: Axes, name: str, values: xr.DataArray) -> Floats:
    factor, label = shown(name, values, values.units)
    panel.set_xlabel(label)
    return np.asarray(values * factor)


def _draw_potential(panel: Axes, time: xr.DataArray, potential: xr.DataArray, name: str) -> None:
    factor, label = shown(name, potential, potential.units)
    panel.plot(_along(panel, "time", time), potential * factor, color="black")
    panel.set(ylabel=label, ylim=flat_range(potential.to_numpy() * factor))


def _draw_currents(panel: Axes, x: Floats, steps: xr.Dataset, electrode: str) -> None:
    total, shares = steps["instantaneous_current"], []
    time = steps["step_time"].to_numpy()
    later = time > _START * time[-1]
    if names := reactions_at(steps, electrode):
        faradaic = steps.get("instantaneous_faradaic_current", steps["faradaic_current"])
        shares = [(name, faradaic.sel(reaction=name)) for name in names]
        charging = total - faradaic.sel(reaction=names).sum("reaction")
        if (abs(charging) > _VISIBLE * abs(total[later]).max())[later].any():
            shares.append(("non-faradaic", charging))
    if len(shares) == 1:  # it would only hide the total
        shares = []
    lines = np.array([total, *(share for _, share in shares)])
    factor, label = shown("current", lines[:, later], total.units)
    panel.plot(x, total * factor, color="black", label="total")
    for index, (name, share) in enumerate(shares):
        style = line_style(index) | {"linestyle": line_style(1 + index % 3)["linestyle"]}
        panel.plot(x, share * factor, label=plain(name), **style)
    panel.set(ylabel=label, ylim=flat_range(lines * factor))
    look_past_the_spike(panel, [time] * len(lines))


def _draw_decay(panel: Axes, steps: xr.Dataset) -> None:
    """On logarithmic axes, where Cottrell's law is a straight line."""
    steps = steps.isel(step_time=steps["step_time"] >= _DECAY_SHOWN * steps["step_time"][-1])
    current = steps["instantaneous_current"]
    factor, label = shown("|current|", current, current.units)
    panel.loglog(_along(panel, "time", steps["step_time"]), abs(current) * factor, color="black")
    panel.set_ylabel(label)
