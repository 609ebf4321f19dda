"""Concentrations, potential and pH along a line, with a closer look at each thin layer."""

import math
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.lines import Line2D

from pnpcore.arrays import Floats
from pnpcore.output.units import show
from pnpcore.plotting.fields import decades, ph_of, potential_of
from pnpcore.plotting.labels import axis_name, edges, flat_range, shown, where
from pnpcore.plotting.style import line_style, plain

_MOST_TIMES = 5
_LEGEND_ROWS = 10  # as many as fit beside a panel
_NANOMETRE = 1e-9  # the smallest unit in which people think of a layer
_NEAR = 0.02  # of the cell's length: a layer thinner than this is lost in the whole view
_MUCH = 0.2  # of a field's range


class Layer(NamedTuple):
    position: float
    direction: int  # into the cell from an end, or 0 for a layer inside


def profile_rows(result: xr.Dataset) -> int:
    return 1 + len(_scalar_fields(result))


def draw_profiles(figure: SubFigure, result: xr.Dataset) -> None:
    (axis,) = (str(dim) for dim in result["potential"].dims if dim != "time")
    times = _some_times(result)
    snapshots = result.isel(time=times) if times else result.expand_dims("snapshot")
    concentration, potential = (snapshots[n].to_numpy() for n in ("concentration", "potential"))
    faces, centres = edges(result, axis), result[axis].to_numpy()
    later = slice(min(1, len(potential) - 1), None)  # a jump in the initial data is no layer
    layers = thin_layers(faces, np.vstack([*concentration[later], potential[later]]))

    fields = {"concentration": snapshots["concentration"], **_scalar_fields(snapshots)}
    panels = figure.subplots(
        len(fields), 1 + len(layers), sharex="col", sharey="row", squeeze=False
    )
    concentration, *scalars = (
        _label(panel, *field) for panel, field in zip(panels[:, 0], fields.items(), strict=True)
    )
    shades = np.linspace(1, 0.25, len(potential))[::-1]
    for column, layer in zip(panels.T, [None, *layers], strict=True):
        x = _set_x_axis(column[-1], layer, centres, axis_name(result, axis), result[axis].units)
        for moment, shade in enumerate(shades):
            for index, values in enumerate(concentration[moment]):
                column[0].plot(x, values, alpha=shade, **line_style(index))
            for panel, scalar in zip(column[1:], scalars, strict=True):
                panel.plot(x, scalar[moment], color="black", alpha=shade)
    if limits := decades(result, concentration.swapaxes(0, 1), least_ratio=100):
        panels[0, 0].set(yscale="log", ylim=(limits[0] / 2, limits[1] * 2))

    entries: dict[Axes, list[Line2D]] = {panel: [] for panel in panels[:, -1]}
    for index, name in enumerate(result["species"].to_numpy()):
        entries[panels[0, -1]].append(Line2D([], [], label=plain(name), **line_style(index)))
    for index, shade in zip(times, shades, strict=False):
        label = f"t = {show(float(result['time'][index]), result['time'].units, 3)}"
        entries[panels[-1, -1]].append(Line2D([], [], label=label, color="black", alpha=shade))
    for panel, lines in entries.items():
        if lines:
            columns = math.ceil(len(lines) / _LEGEND_ROWS)
            panel.legend(handles=lines, loc="upper left", bbox_to_anchor=(1, 1), ncols=columns)
    if title := where(result):
        figure.suptitle(title)


def _scalar_fields(result: xr.Dataset) -> dict[str, xr.DataArray]:
    fields = {"potential": potential_of(result), "pH": ph_of(result)}
    return {name: field for name, field in fields.items() if field is not None}


def thin_layers(faces: Floats, fields: Floats) -> list[Layer]:
    """The ends, and the steepest place inside, where a field changes much in a short way."""
    if len(faces) < 4:
        return []
    reach, inner = _NEAR * (faces[-1] - faces[0]), faces[1:-1]
    jumps = np.nan_to_num(np.abs(np.diff(fields)))
    totals = jumps.sum(axis=1, keepdims=True)
    is_flat = totals <= 1e-6 * np.nan_to_num(np.abs(fields)).max(axis=1, keepdims=True)
    shares = jumps / np.where(is_flat, np.inf, totals)
    layers = [Layer(faces[0], 1), Layer(faces[-1], -1)]
    inside = (inner > faces[0] + 2 * reach) & (inner < faces[-1] - 2 * reach)
    if inside.any():
        slope = shares.max(axis=0) / (faces[2:] - faces[:-2])
        layers.insert(1, Layer(inner[inside][slope[inside].argmax()], 0))

    def is_thin(layer: Layer) -> bool:
        distance = np.abs(inner - layer.position)
        near, around = (shares[:, distance < k * reach].sum(axis=1) for k in (1, 3))
        is_resolved = (distance < reach).sum() > 1
        return bool(is_resolved and ((near > _MUCH) & (near > 0.6 * around)).any())

    return list(filter(is_thin, layers))


def _label(panel: Axes, name: str, field: xr.DataArray) -> Floats:
    """Names the y axis, and returns the values in its unit."""
    values: Floats = field.to_numpy()
    factor, label = shown(name, values, field.units)
    panel.set_ylabel(label)
    if limits := flat_range(values * factor):
        panel.set_ylim(limits)
    return values * factor


def _set_x_axis(panel: Axes, layer: Layer | None, centres: Floats, name: str, units: str) -> Floats:
    """Labels and scales the panel, and returns where the centres fall on it."""
    if layer is None:
        factor, label = shown(name, centres, units)
        panel.set_xlabel(label)
        return centres * factor
    offset = (centres - layer.position) * (layer.direction or 1)
    nearest = np.abs(offset).min()
    origin = show(layer.position, units, 3) if layer.position else "0"
    typical = max(100 * nearest, _NANOMETRE)
    factor, label = shown(f"distance from {name} = {origin}", typical, units)
    panel.set_xlabel(label)
    if layer.direction:
        panel.set_xscale("log")
        farthest = offset.max() / 2  # the other half belongs to the other end
        panel.set_xlim(*(nearest * factor, farthest * factor)[:: layer.direction])
    else:
        reach = min(_NEAR * (centres[-1] - centres[0]), np.sort(np.abs(offset))[:40].max())
        panel.set_xlim(-reach * factor, reach * factor)
    return offset * factor


def _some_times(result: xr.Dataset) -> list[int]:
    count = result.sizes.get("time", 0)
    return [round(index) for index in np.linspace(0, count - 1, min(count, _MOST_TIMES))]
