"""Potential and concentrations over a plane: a 2D result, or slices of a 3D one."""

import math

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import SubFigure
from matplotlib.ticker import MaxNLocator

from pnpcore.arrays import Floats, Mask
from pnpcore.plotting.labels import axis_name, edges, flat_range, log_range, shown, where
from pnpcore.plotting.style import plain

_COLUMNS = 3
_MOST_SLENDER = 3  # a plane more slender than this is not drawn to scale
_HAIRLINE = 0.002  # of an axis: a cell thinner than this is thinner than a pixel


def map_rows(result: xr.Dataset) -> int:
    return len(_planes(result)) * math.ceil((1 + result.sizes["species"]) / _COLUMNS)


def draw_maps(figure: SubFigure, result: xr.Dataset) -> None:
    planes, count = _planes(result), 1 + result.sizes["species"]
    rows, columns = math.ceil(count / _COLUMNS), min(count, _COLUMNS)
    for plane, place in zip(
        planes, figure.subfigures(len(planes), squeeze=False).flat, strict=True
    ):
        panels = place.subplots(rows, columns, squeeze=False).ravel()
        _draw_map(panels[0], plane)
        for index, panel in enumerate(panels[1:count]):
            _draw_map(panel, plane, index)
        for panel in panels[count:]:
            panel.remove()
        if title := where(plane):
            place.suptitle(title)


def _draw_map(panel: Axes, plane: xr.Dataset, species: int | None = None) -> None:
    """One species, or else the potential. Solids are outlined."""
    field = plane["potential"] if species is None else plane["concentration"][species]
    name = "potential" if species is None else plain(plane["species"].to_numpy()[species])
    factor, label = shown(name, field, field.units)
    values = field.to_numpy() * factor
    limits = None if species is None else log_range(values, least_ratio=10)
    axes = [str(dim) for dim in field.dims]
    lengths = [shown(axis_name(plane, a), edges(plane, a), plane[a].units) for a in axes]
    x, y = (edges(plane, a) * length.factor for a, length in zip(axes, lengths, strict=True))
    mesh = panel.pcolormesh(
        x,
        y,
        (np.maximum(values, limits[0]) if limits else values).T,  # so that 0 is not drawn as solid
        norm=LogNorm(*limits) if limits else Normalize(*flat_range(values) or ()),
        cmap=colormaps["cividis" if species is None else "viridis"].with_extremes(bad="0.85"),
        rasterized=True,
    )
    solid = np.isnan(plane["concentration"][0].to_numpy())
    panel.add_collection(LineCollection(_outline(solid, x, y), colors="white", linewidths=0.6))
    panel.set(title=label, xlabel=lengths[0].label, ylabel=lengths[1].label)
    if species is not None:
        _magnify_thin_cells(panel, "x", x)
        _magnify_thin_cells(panel, "y", y)
    width, height = (np.ptp(edges(plane, axis)) for axis in axes)
    if 1 / _MOST_SLENDER <= height / width <= _MOST_SLENDER:
        panel.set_box_aspect(height / width)
    panel.figure.colorbar(mesh, cax=panel.inset_axes((1.04, 0, 0.05, 1)))


def _magnify_thin_cells(panel: Axes, axis: str, faces: Floats) -> None:
    """Shares half of a steeply graded axis equally among its cells, to show the double layers."""
    widths = np.diff(faces)
    if widths.min() < min(_HAIRLINE * widths.sum(), widths.max() / 10):
        places = np.linspace(0, 1, len(faces)) + (faces - faces[0]) / widths.sum()
        scale = (lambda at: np.interp(at, faces, places), lambda at: np.interp(at, places, faces))
        getattr(panel, f"set_{axis}scale")("function", functions=scale)
        ruler = getattr(panel, f"{axis}axis")
        ruler.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        ruler.set_label_text(f"{ruler.get_label_text()}, stretched")


def _planes(result: xr.Dataset) -> list[xr.Dataset]:
    """The last snapshot; in 3D, the three planes through its middle."""
    last = result.isel(time=-1, missing_dims="ignore")
    axes = [str(dim) for dim in last["potential"].dims]
    if len(axes) == 2:
        return [last]
    middles = {axis: edges(last, axis)[[0, -1]].mean() for axis in reversed(axes)}
    return [last.sel({axis: middle}, method="nearest") for axis, middle in middles.items()]


def _outline(solid: Mask, x: Floats, y: Floats) -> list[list[tuple[float, float]]]:
    across_x, across_y = np.argwhere(np.diff(solid, axis=0)), np.argwhere(np.diff(solid, axis=1))
    return [[(x[i + 1], y[j]), (x[i + 1], y[j + 1])] for i, j in across_x] + [
        [(x[i], y[j + 1]), (x[i + 1], y[j + 1])] for i, j in across_y
    ]
