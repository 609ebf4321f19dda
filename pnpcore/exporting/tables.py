"""A Dataset as tables. What goes where follows from each variable's dimensions, not its name."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import xarray as xr

from pnpcore.arrays import Numbers

AXES = ("x", "y", "z")

_KINDS = {
    "frequency": "spectrum",
    "step_time": "series",
    "time": "surfaces",
    "parameter": "parameters",
    "": "totals",
}
_WORDS = {
    "step_time": "time",
    "impedance_real": "Re Z",
    "impedance_imag": "Im Z",
    "impedance_error": "Z error",
    **{
        f"{source}_impedance_{part}": f"{source}_{word} Z"
        for source in ("measured", "model", "residual")
        for part, word in (("real", "Re"), ("imag", "Im"))
    },
}
_LEADING = (
    "time",
    "potential",
    "boundary_potential",
    "current",
    "boundary_charge",
)  # what an instrument would show
_TRAILING = ("cell_volume", "step_size")
_ROWS_AT_A_TIME = 20_000


@dataclass(frozen=True)
class Column:
    header: str
    values: xr.Variable  # along some of its table's dimensions, and read on demand


@dataclass(frozen=True)
class Table:
    """It has a row for each combination of `sizes`, and the last dimension runs fastest."""

    sizes: dict[str, int]
    columns: list[Column]

    @property
    def length(self) -> int:
        return math.prod(self.sizes.values())

    @property
    def headers(self) -> list[str]:
        return [column.header for column in self.columns]

    def rows(self) -> Iterator[tuple[object, ...]]:
        """None stands for NaN. Only a slab of a large result is in memory at a time."""
        first = next(iter(self.sizes), "")
        count = self.sizes.get(first, 1)
        stride = max(1, _ROWS_AT_A_TIME * count // max(self.length, 1))
        for start in range(0, count, stride):
            slab = slice(start, min(start + stride, count))
            sizes = self.sizes | ({first: slab.stop - start} if first else {})
            values = [
                spread(column.values.isel({first: slab}, missing_dims="ignore"), sizes)
                for column in self.columns
            ]
            for row in range(0, len(values[0]), _ROWS_AT_A_TIME):
                cells = (_cells(each[row : row + _ROWS_AT_A_TIME]) for each in values)
                yield from zip(*cells, strict=True)


def tables_of(data: xr.Dataset) -> dict[str, Table]:
    """By kind, the most telling first."""
    groups: dict[str, list[str]] = {}
    for name, variable in data.data_vars.items():
        if "bounds" not in variable.dims:
            dims = _row_dims(data, variable.variable)
            is_field = set(dims) & set(AXES)
            kind = "profiles" if is_field else _KINDS.get("_".join(dims), "_".join(dims))
            groups.setdefault(kind, []).append(str(name))
    if "parameters" in groups:  # a fit, whose points are no longer a measurement alone
        groups["fit"] = groups.pop("point")
    order = ["fit", "parameters", "spectrum", "series", "profiles", *groups]
    return {kind: _table(data, groups[kind]) for kind in sorted(groups, key=order.index)}


def _table(data: xr.Dataset, names: list[str]) -> Table:
    widest = max((_row_dims(data, data.variables[name]) for name in names), key=len)
    coordinates = [dim for dim in widest if dim in data.variables]
    if set(widest) & set(AXES):  # also where a profile was cut
        coordinates = [name for name in ("time", *AXES) if name in data.variables]
    columns = [column for name in coordinates for column in _columns(data, name)]
    errors = {f"{name}_error" for name in names}
    leading = [name for name in _LEADING if name in names]
    for name in dict.fromkeys(leading + sorted(names, key=lambda name: name in _TRAILING)):
        if name not in errors:
            beside = [_columns(data, each) for each in (name, f"{name}_error") if each in names]
            columns += [
                column for pair in itertools.zip_longest(*beside) for column in pair if column
            ]
    return Table({dim: data.sizes[dim] for dim in widest}, columns)


def _columns(data: xr.Dataset, name: str) -> list[Column]:
    """One for each species, boundary or other label that the variable has."""
    variable = data.variables[name]
    labelled = [str(dim) for dim in variable.dims if _is_labelled(data, str(dim))]
    has_unit = "units" in variable.attrs and variable.dtype.kind in "fiu"
    unit = f" [{variable.attrs['units']}]" if has_unit else ""
    columns = []
    for places in itertools.product(*(range(data.sizes[dim]) for dim in labelled)):
        at = dict(zip(labelled, places, strict=True))
        labels = [str(data.variables[dim].values[place]) for dim, place in at.items()]
        columns.append(
            Column(" ".join([_WORDS.get(name, name), *labels]) + unit, variable.isel(at))
        )
    return columns


def _is_labelled(data: xr.Dataset, dim: str) -> bool:
    """Such a dimension runs across a table. A fit's parameters read better one to a row."""
    return dim != "parameter" and dim in data.variables and data[dim].dtype.kind in "OUST"


def _row_dims(data: xr.Dataset, variable: xr.Variable) -> list[str]:
    return [str(dim) for dim in variable.dims if not _is_labelled(data, str(dim))]


def spread(values: xr.Variable, sizes: dict[str, int]) -> Numbers:
    """Flat, with a value for each combination of `sizes`; the last dimension runs fastest."""
    shape = [size if dim in values.dims else 1 for dim, size in sizes.items()]
    ordered = values.load().transpose(*(dim for dim in sizes if dim in values.dims))
    return np.broadcast_to(np.reshape(ordered.values, shape), tuple(sizes.values())).ravel()


def _cells(values: Numbers) -> list[object]:
    cells: list[object] = values.tolist()
    if values.dtype.kind == "f":
        for place in np.flatnonzero(np.isnan(values)):
            cells[place] = None
    return cells
