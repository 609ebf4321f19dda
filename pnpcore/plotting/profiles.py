"""Concentrations and potential along a line, with a closer look at each thin layer."""

from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.lines import Line2D

from pnpcore.arrays import Floats
from pnpcore.output.units import show
from pnpcore.plotting.labels import axis_name, edges, flat_range, log_range, shown, where
from pnpcore.plotting.style import line_style, plain

_MOST_TIMES = 5
_NEAR = 0.02  # of the cell's length: a layer thinner than this is lost in the whole view
_MUCH = 0.2  # of a field's range


class Layer(NamedTuple):
    position: float
    direction: int  # into the cell from an end, or 0 for a layer inside


def draw_profiles(figure: SubFigure, result: xr.Dataset) -> None:
    (axis,) = (str(dim) for dim in result["potential"].dims if dim != "time")
    times = _some_times(result)
    snapshots = [result.isel(time=index) for index in times] if times else [result]
    concentration = np.array([snapshot["concentration"] for snapshot in snapshots])
    potential = np.array([snapshot["potential"] for snapshot in snapshots])
    faces, centres = edges(result, axis), result[axis].to_numpy()
    later = slice(min(1, len(snapshots) - 1), None)  # a jump in the initial data is no layer
    layers = thin_layers(faces, np.vstack([*concentration[later], potential[later]]))

    panels = figure.subplots(2, 1 + len(layers), sharex="col", sharey="row", squeeze=False)
    concentration = _label(panels[0, 0], "concentration", concentration, result)
    potential = _label(panels[1, 0], "potential", potential, result)
    shades = np.linspace(1, 0.25, len(snapshots))[::-1]
    for (upper, lower), layer in zip(panels.T, [None, *layers], strict=True):
        x = _set_x_axis(lower, layer, centres, axis_name(result, axis), result[axis].units)
        for fields, field, shade in zip(concentration, potential, shades, strict=True):
            for index, values in enumerate(fields):
                upper.plot(x, values, alpha=shade, **line_style(index))
            lower.plot(x, field, color="black", alpha=shade)
    if limits := log_range(concentration):
        panels[0, 0].set(yscale="log", ylim=(limits[0] / 2, limits[1] * 2))

    names = [plain(name) for name in result["species"].to_numpy()]
    _legend(panels[0, -1], [Line2D([], [], **line_style(i)) for i in range(len(names))], names)
    if times:
        labels = [show(float(result["time"][i]), result["time"].units, 3) for i in times]
        lines = [Line2D([], [], color="black", alpha=shade) for shade in shades]
        _legend(panels[1, -1], lines, [f"t = {label}" for label in labels])
    if title := where(result):
        figure.suptitle(title)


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


def _label(panel: Axes, name: str, values: Floats, result: xr.Dataset) -> Floats:
    """Names the y axis, and returns the values in its unit."""
    factor, label = shown(name, values, result[name].units)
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
    factor, label = shown(f"distance from {name} = {origin}", 100 * nearest, units)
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


def _legend(panel: Axes, lines: list[Line2D], labels: list[str]) -> None:
    panel.legend(lines, labels, loc="upper left", bbox_to_anchor=(1, 1))
