"""A sweep's outcome against a parameter, and the spectra or transients of a few points."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pnpcore.case.text.units import Dimension
from pnpcore.output.units import percent, show
from pnpcore.plotting.electrodes import controls, working_electrode
from pnpcore.plotting.figure import draw
from pnpcore.plotting.labels import flat_range, shown
from pnpcore.plotting.style import MARKERS, plain
from pnpcore.reading import open_result
from pnpcore.sweeps.overlays import draw_overlays, has_curves
from pnpcore.sweeps.points import spread
from pnpcore.sweeps.summary import error_of, name_and_unit, warned

_PANEL_WIDTH, _PANEL_HEIGHT = 3.4, 2.6  # inches
_ALERT = "#c00000"
_TAFEL_SPAN = 1e3  # of a reaction's currents, from which their logarithm gets a panel
# The summary has a parameter in base units, which are not always what people call them.
_DERIVED = {
    str(Dimension(C=1, s=-1)): "A",
    str(Dimension(C=1, s=-1, m=-2)): "A m-2",
    str(Dimension(C=1, V=-1, m=-2)): "F m-2",
    str(Dimension(V=1, C=-1, s=1)): "ohm",
    str(Dimension(V=1, C=-1, s=1, m=2)): "ohm m2",
}


def draw_sweep(table: pd.DataFrame, folder: Path, failed: int = 0) -> Figure:
    """Of a summary, and the results in `folder`. Call this, and save it, inside `styled()`."""
    if len(table) == 1:
        with open_result(folder / table["file"].iloc[0]) as result:
            return _noted(draw(result), table, failed)
    swept = _varied(table)
    some = spread(len(table), len(MARKERS))
    rows = [table.iloc[row] for row in some]
    results = [_totals(folder / row["file"]) for row in rows]
    columns, lower = _outcomes(table, results), has_curves(results[0])
    current = table[columns[0]].abs()
    is_tafel = columns[0].startswith("current") and "reaction" in results[0].dims and not lower
    is_tafel = is_tafel and 0 < _TAFEL_SPAN * current[current > 0].min() < current.max()

    count = len(columns) + is_tafel
    size = _PANEL_WIDTH * max(count, 1 + lower), _PANEL_HEIGHT * (1 + lower)
    figure = Figure(figsize=size, layout="constrained")
    places = figure.subfigures(1 + lower, squeeze=False).ravel()
    panels = places[0].subplots(1, count, squeeze=False)[0]
    for panel, column in zip(panels, columns, strict=False):
        name = "final " * ("step_time" in results[0].dims) + _spoken(column)
        draw_outcome(panel, table, swept, column, name)
    if is_tafel:
        sizes = table.assign(**{columns[0]: current.where(current > 0)})
        draw_outcome(panels[-1], sizes, swept, columns[0], f"|{_spoken(columns[0])}|")
        panels[-1].set_yscale("log")
    if len(swept) > 1:
        panels[0].legend()
    if lower:
        marks = warned(table).iloc[some].map({True: " (warned)", False: ""})
        labels = [_label(row, swept) + mark for row, mark in zip(rows, marks, strict=True)]
        draw_overlays(places[1], results, labels)
    return _noted(figure, table, failed)


def draw_outcome(
    panel: Axes, table: pd.DataFrame, swept: list[str], column: str, name: str
) -> None:
    """Against the first of `swept`, with a curve for each combination of the others."""
    first, *others = swept
    x_name, x_unit = _parameter(first)
    numeric = table[first].dtype.kind in "iuf"
    x = shown(plain(x_name), table[first] if numeric else 1, x_unit)
    y = shown(plain(name), table[column], name_and_unit(column)[1])
    curves = [rows for _, rows in table.groupby(others, sort=False)] if others else [table]

    def places(rows: pd.DataFrame) -> "tuple[pd.Series, pd.Series]":
        along = rows[first] * x.factor if numeric else rows[first].map(plain)
        return along, rows[column] * y.factor

    for marker, index in zip(MARKERS, spread(len(curves), len(MARKERS)), strict=False):
        rows = curves[index].sort_values(first) if numeric else curves[index]
        (line,) = panel.plot(
            *places(rows),
            marker=marker if len(rows) <= 50 else "",
            linestyle="-" if numeric else "",
            label=_label(rows.iloc[0], others),
        )
        if (errors := rows[error_of(column)] * y.factor).notna().any():
            panel.errorbar(
                *places(rows), errors, fmt="none", ecolor=line.get_color(), elinewidth=0.8
            )
        panel.plot(*places(rows[warned(rows)]), "o", markersize=9, mfc="none", color=_ALERT)
    if numeric and table[first].min() > 0 and table[first].max() >= 100 * table[first].min():
        panel.set_xscale("log")
    elif numeric:
        panel.locator_params(axis="x", nbins=6)  # more labels with signs would touch
    if limits := flat_range(table[column].to_numpy() * y.factor):
        panel.set_ylim(limits)
    panel.set(xlabel=x.label, ylabel=y.label)


def _totals(path: Path) -> xr.Dataset:
    with open_result(path) as result:
        return result.drop_dims(["species", "x"]).load()


def _varied(table: pd.DataFrame) -> list[str]:
    """In their order, unless a later parameter has too many values to get a curve each."""
    swept = list(table.columns[: list(table.columns).index("file")])
    swept = [name for name in swept if table[name].nunique() > 1] or swept
    return sorted(swept, key=lambda name: max(table[name].nunique(), len(MARKERS)), reverse=True)


def _outcomes(table: pd.DataFrame, results: list[xr.Dataset]) -> list[str]:
    """The columns that tell something: a polarisation curve, a charge, a capacitance."""
    outcomes = table.columns[list(table.columns).index("file") + 1 :]
    column = {name_and_unit(heading)[0]: heading for heading in outcomes}
    currents = [heading for name, heading in column.items() if name.startswith("current ")]
    electrode, names = working_electrode(results), []
    if _flows(table, currents):
        electrode = working_electrode(results, carrying_current=True)
        names.append(f"current {electrode}")
    if controls(results[0])[electrode] == "current":
        names = [f"potential {electrode}"]
    charge = f"charge {electrode}"
    names += [charge] * bool(table[column[charge]].any())
    if "capacitance" in column:
        real, imaginary = (table[column[f"{part} Z"]] for part in ("Re", "Im"))
        names.append("capacitance" if (-imaginary > real).mean() > 0.5 else "Re Z")
    return [column[name] for name in names or [f"current {electrode}"]]


def _flows(table: pd.DataFrame, currents: list[str]) -> bool:
    """Real currents balance and exceed their errors; the round-off in place of none does not."""
    values, errors = table[currents].to_numpy(), table[list(map(error_of, currents))].to_numpy()
    noise = np.maximum(1e3 * np.abs(values.sum(axis=1, keepdims=True)), np.nan_to_num(errors))
    return bool((np.abs(values) > noise).any() and np.abs(values).max() > np.median(noise))


def _parameter(heading: str) -> tuple[str, str]:
    name, unit = name_and_unit(heading)
    return name, _DERIVED.get(unit, unit)


def _spoken(column: str) -> str:
    name = name_and_unit(column)[0]
    word, _, boundary = name.partition(" ")
    return f"{word} at {boundary}" if word in ("charge", "current", "potential") else name


def _label(row: "pd.Series", headings: list[str]) -> str:
    def equation(heading: str) -> str:
        (name, unit), given = _parameter(heading), row[heading]
        return f"{name} = {given if isinstance(given, str | np.bool_) else show(given, unit)}"

    return plain(", ".join(map(equation, headings)))


def _noted(figure: Figure, table: pd.DataFrame, failed: int) -> Figure:
    """Says under the panels how far to trust them."""
    largest, count = table.estimated_error.max(), warned(table).sum()
    text = "Unchecked." if pd.isna(largest) else f"Estimated error up to {percent(largest)}."
    if count:
        which = "The run" if len(table) == 1 else f"{count} of {len(table)} points (ringed)"
        text += f"\n{which} warned: see summary.csv."
    if failed:
        text += f"\nLeft out: {failed} of {failed + len(table)} points, which failed."
    figure.supxlabel(text, fontsize=7, color=_ALERT if count or failed else "0.35")
    return figure
