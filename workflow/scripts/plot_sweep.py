"""A sweep's outcome against its first parameter, and the spectra or transients of a few points."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pnpcore.toolkit.drawing import draw, plain, show, shown
from pnpcore.toolkit.results import open_result, percent
from workflow.job import Job
from workflow.present.figures import COLUMN, MARKERS, panels, write_figures
from workflow.present.sweeps import error_of, name_and_unit, warned
from workflow.present.tables import read_table

_MOST_CURVES = 7
_ALERT = "#c00000"
_WIDE_SPAN = 1e5  # of times, from which their axis is logarithmic


def plot(job: Job) -> dict[str, Figure]:
    summary = job.input("summary.csv")
    table = read_table(summary)
    swept = list(table.columns[: list(table.columns).index("file")])
    with open_result(summary.with_name(table.file.iloc[0])) as first:
        if len(table) == 1:
            return {"summary": _note(draw(first), table)}
        has_curves = first.sizes.get("step_time", first.sizes.get("frequency", 1)) > 1
    swept = [name for name in swept if table[name].nunique() > 1] or swept
    outcomes = table.iloc[:, list(table.columns).index("file") + 1 :]
    charge, current = (_driven(outcomes, word, table[swept[0]]) for word in ("charge", "current"))
    columns = [charge, *_of(outcomes, "capacitance")]
    if _flows(outcomes[_of(outcomes, "current")]):
        columns.insert(0, current)
    columns = [column for column in columns if table[column].any()] or columns

    rows = 2 if has_curves else 1
    width = max(len(columns), rows)
    figure, axes = panels(rows, width, COLUMN * width, 2.6 * rows)
    for panel, column in zip(axes[0], columns, strict=False):
        _against_first(panel, table, swept, column)
    if len(swept) > 1:
        axes[0, 0].legend()
    if has_curves:
        boundary = name_and_unit(charge)[0].removeprefix("charge ")
        _overlay(axes[1, 0], axes[1, 1], table, swept, summary.parent, boundary)
    for panel in axes.flat:
        if not panel.has_data():
            panel.remove()
    return {"summary": _note(figure, table)}


def _note(figure: Figure, table: pd.DataFrame) -> Figure:
    """Says under the panels how far to trust them."""
    largest, count = table.estimated_error.max(), warned(table).sum()
    text = "Unchecked." if pd.isna(largest) else f"Estimated error up to {percent(largest)}."
    if count:
        which = "The run" if len(table) == 1 else f"{count} of {len(table)} points (ringed)"
        text += f"\n{which} warned: see summary.csv."
    figure.supxlabel(text, fontsize=7, color=_ALERT if count else "0.35")
    return figure


def _of(outcomes: pd.DataFrame, word: str) -> list[str]:
    return [name for name in outcomes.columns if name.partition(" ")[0] == word]


def _driven(outcomes: pd.DataFrame, word: str, swept: pd.Series) -> str:
    """The boundary whose value grows most with the parameter, as that of the driven one does."""
    values = outcomes[_of(outcomes, word)].groupby(swept).mean()
    return str((values.iloc[-1] - values.iloc[0]).idxmax())


def _flows(currents: pd.DataFrame) -> bool:
    """Real currents balance; the round-off that stands for no current does not."""
    return bool(currents.abs().to_numpy().max() > 1e3 * currents.sum(axis=1).abs().max())


def _some(count: int) -> list[int]:
    return sorted({round(k) for k in np.linspace(0, count - 1, _MOST_CURVES)})


def _label(row: pd.Series, headings: list[str]) -> str:
    def value(heading: str) -> str:
        given = row[heading]
        return (
            str(given)
            if isinstance(given, str | np.bool_)
            else show(given, name_and_unit(heading)[1])
        )

    return plain(
        ", ".join(f"{name_and_unit(heading)[0]} = {value(heading)}" for heading in headings)
    )


def _against_first(axes: Axes, table: pd.DataFrame, swept: list[str], column: str) -> None:
    first, *others = swept
    (x_name, x_unit), (y_name, y_unit) = name_and_unit(first), name_and_unit(column)
    numeric = table[first].dtype.kind in "iuf"
    x = shown(plain(x_name), table[first] if numeric else 1, x_unit)
    y = shown(plain(y_name), table[column], y_unit)
    curves = [rows for _, rows in table.groupby(others, sort=False)] if others else [table]

    def places(rows: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
        return rows[first] * x.factor if numeric else rows[first].map(plain), rows[
            column
        ] * y.factor

    for marker, index in zip(MARKERS, _some(len(curves)), strict=False):
        rows = curves[index].sort_values(first) if numeric else curves[index]
        (line,) = axes.plot(
            *places(rows),
            marker=marker if len(rows) <= 50 else "",
            linestyle="-" if numeric else "",
            label=_label(rows.iloc[0], others),
        )
        if (errors := rows[error_of(column)] * y.factor).notna().any():
            axes.errorbar(
                *places(rows), errors, fmt="none", ecolor=line.get_color(), elinewidth=0.8
            )
        axes.plot(*places(rows[warned(rows)]), "o", markersize=9, mfc="none", mec=_ALERT)
    if numeric and table[first].min() > 0 and table[first].max() >= 100 * table[first].min():
        axes.set_xscale("log")
    axes.set(xlabel=x.label, ylabel=y.label)


def _overlay(
    left: Axes, right: Axes, table: pd.DataFrame, swept: list[str], folder: Path, boundary: str
) -> None:
    points = table.iloc[_some(len(table))]
    colours = colormaps["viridis"](np.linspace(0, 0.85, len(points)))
    pairs = [_curves(folder / file, boundary) for file in points.file]
    for panel, curves in zip((left, right), zip(*pairs, strict=True), strict=True):
        first = curves[0]
        along = first[first.dims[0]]
        is_spectrum = along.name == "frequency"
        x = shown(str(along.name), 1 if is_spectrum else along, along.units)
        size = np.median(first) if is_spectrum else np.concatenate(curves)
        y = shown(plain(first.name), size, first.units)
        for curve, colour, (_, point) in zip(curves, colours, points.iterrows(), strict=True):
            label = _label(point, swept) + " (warned)" * pd.notna(point.warnings)
            panel.plot(curve[along.name] * x.factor, curve * y.factor, color=colour, label=label)
        panel.set(xlabel=x.label, ylabel=y.label)
        if is_spectrum or along[-1] > _WIDE_SPAN * along[0]:
            panel.set_xscale("log")
    if is_spectrum:
        left.set_yscale("log")
    left.legend()


def _curves(path: Path, boundary: str) -> list[xr.DataArray]:
    """A Bode plot, or the charge and the current after the start."""
    with open_result(path) as file:
        result = file.drop_dims("species").drop_vars(["potential", "cell_volume"]).load()
    if "frequency" in result.dims:
        impedance = (result.impedance_real + 1j * result.impedance_imag).sortby("frequency")
        phase = impedance.copy(data=-np.angle(impedance, deg=True))
        return [
            abs(impedance).rename("|Z|").assign_attrs(units=result.impedance_real.units),
            phase.rename("\N{MINUS SIGN}phase").assign_attrs(units="°"),
        ]
    steps = result.sel(boundary=boundary).isel(step_time=slice(1, None))
    series = {f"charge {boundary}": steps.boundary_charge, f"current {boundary}": steps.current}
    return [
        values.drop_vars("boundary").rename({"step_time": "time"}).rename(name)
        for name, values in series.items()
    ]


if __name__ == "__main__":
    write_figures(plot)
