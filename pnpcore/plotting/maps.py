"""Potential, concentrations, pH and flow over a plane: a 2D result, or slices of a 3D one."""

import math
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Colormap, ListedColormap, LogNorm, Normalize
from matplotlib.figure import SubFigure
from matplotlib.ticker import LogFormatter

from pnpcore.arrays import Floats, Mask
from pnpcore.plotting.fields import decades, ph_of, potential_of
from pnpcore.plotting.labels import axis_name, edges, flat_range, shown, where
from pnpcore.plotting.stretching import Stretch
from pnpcore.plotting.style import plain

_COLUMNS = 3
_MOST_SLENDER = 3  # a plane more slender than this is not drawn to scale
_GAP = 0.08  # of the figure's width, so that a colour bar stands clear of the next label
_LATTICE = 150  # points along each side of a panel, on which streamlines are traced
_PALE = ListedColormap(colormaps["Blues"](np.linspace(0, 0.65, 256)))  # black lines show on it


class _Map(NamedTuple):
    name: str
    field: xr.DataArray
    colours: Colormap
    is_concentration: bool = False
    is_flow: bool = False


def map_rows(result: xr.Dataset) -> int:
    return sum(_shape(len(_maps(plane)))[0] for plane in _planes(result))


def draw_maps(figure: SubFigure, result: xr.Dataset) -> None:
    planes = _planes(result)
    for plane, place in zip(
        planes, figure.subfigures(len(planes), squeeze=False).flat, strict=True
    ):
        maps = _maps(plane)
        grid = place.add_gridspec(*_shape(len(maps)), wspace=_GAP)
        for index, each in enumerate(maps):
            _draw_map(place.add_subplot(grid[index]), plane, each)
        if title := where(plane):
            place.suptitle(title)


def _shape(count: int) -> tuple[int, int]:
    rows = math.ceil(count / _COLUMNS)
    return rows, math.ceil(count / rows)


def _maps(plane: xr.Dataset) -> list[_Map]:
    maps = [
        _Map(plain(name), field, colormaps["viridis"], is_concentration=True)
        for name, field in zip(plane["species"].to_numpy(), plane["concentration"], strict=True)
    ]
    if (potential := potential_of(plane)) is not None:
        maps.insert(0, _Map("potential", potential, colormaps["cividis"]))
    if (ph := ph_of(plane)) is not None:
        maps.append(_Map("pH", ph, colormaps["plasma"]))
    if "velocity" in plane:
        speed = (plane["velocity"] ** 2).sum("component", skipna=False) ** 0.5
        speed = speed.assign_attrs(units=plane["velocity"].units)
        maps.append(_Map("speed", speed, _PALE, is_flow=True))
    return maps


def _draw_map(panel: Axes, plane: xr.Dataset, drawn: _Map) -> None:
    """Solids are outlined."""
    factor, label = shown(drawn.name, drawn.field, drawn.field.units)
    values = drawn.field.to_numpy() * factor
    limits = decades(plane, values[np.newaxis], least_ratio=10) if drawn.is_concentration else None
    axes = [str(dim) for dim in drawn.field.dims]
    lengths = [shown(axis_name(plane, a), edges(plane, a), plane[a].units) for a in axes]
    x, y = (edges(plane, a) * length.factor for a, length in zip(axes, lengths, strict=True))
    mesh = panel.pcolormesh(
        x,
        y,
        (np.maximum(values, limits[0]) if limits else values).T,  # so that 0 is not drawn as solid
        norm=LogNorm(*limits) if limits else Normalize(*flat_range(values) or ()),
        cmap=drawn.colours.with_extremes(bad="0.85"),
        rasterized=True,
    )
    solid = np.isnan(plane["concentration"][0].to_numpy())
    panel.add_collection(LineCollection(_outline(solid, x, y), colors="white", linewidths=0.6))
    panel.set(title=label, xlabel=lengths[0].label, ylabel=lengths[1].label)
    stretches = Stretch.of(x), Stretch.of(y)
    if drawn.is_flow:
        velocity = plane["velocity"].sel(component=axes).transpose("component", *axes).to_numpy()
        _draw_streamlines(panel, velocity * [[[length.factor]] for length in lengths], stretches)
    for axis, stretch in zip("xy", stretches, strict=True):
        stretch.apply(panel, axis)
    width, height = (np.ptp(edges(plane, axis)) for axis in axes)
    if 1 / _MOST_SLENDER <= height / width <= _MOST_SLENDER:
        panel.set_box_aspect(height / width if all(s.is_even for s in stretches) else 1)
    bar = panel.figure.colorbar(mesh, cax=panel.inset_axes((1.04, 0, 0.05, 1)))
    if limits and limits[1] < 100 * limits[0]:  # too few powers of ten to read it by
        bar.ax.yaxis.set_minor_formatter(LogFormatter(minor_thresholds=(2, 0.4)))


def _draw_streamlines(panel: Axes, velocity: Floats, stretches: tuple[Stretch, Stretch]) -> None:
    """Traced on the panel as it is drawn, so that they are evenly spread and true to the map."""
    lattice = (np.arange(_LATTICE) + 0.5) / _LATTICE
    cells = [np.searchsorted(stretch.places, lattice) - 1 for stretch in stretches]
    across, up = (
        (np.diff(stretch.places) / np.diff(stretch.faces))[at]
        for stretch, at in zip(stretches, cells, strict=True)
    )
    u, v = (component[np.ix_(*cells)].T for component in velocity)
    u, v = u * across, v * up[:, np.newaxis]
    if not np.nan_to_num(np.hypot(u, v)).any():  # the flow is across this plane
        return
    panel.streamplot(
        lattice,
        lattice,
        u,
        v,
        density=0.5,
        color="black",
        linewidth=0.6,
        arrowsize=0.7,
        transform=panel.transAxes,
    )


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
