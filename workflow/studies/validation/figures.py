"""Computed against exact for each validation case, and its error under refinement."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pnpcore.toolkit.drawing import convenient
from workflow.job import Job
from workflow.present.figures import PAGE, panels, slope_guide, tick_at, title_each
from workflow.present.tables import read_table
from workflow.studies.validation.checks import CHECKS, Check

_COLUMNS = 4
_MOST_MARKERS = 30


def plot(job: Job) -> dict[str, Figure]:
    curves = _panel_each(read_table(job.input("curves.csv")), _computed_and_exact)
    curves.legend(
        curves.axes[0].lines[:2], ["exact", "computed"], loc="outside lower center", ncols=2
    )
    errors = _panel_each(read_table(job.input("refinement.csv")), _errors)
    errors.supylabel("largest relative error", fontsize=8)
    return {"computed_and_exact": curves, "error_under_refinement": errors}


def _panel_each(table: pd.DataFrame, draw: Callable[[Axes, Check, pd.DataFrame], None]) -> Figure:
    names = table.check.unique()
    rows = math.ceil(len(names) / _COLUMNS)
    figure, axes = panels(rows, _COLUMNS, PAGE, 0.2 + 1.7 * rows)
    for panel, name in zip(axes.flat, names, strict=False):
        draw(panel, CHECKS[name], table[table.check == name])
    for panel in axes.flat[len(names) :]:
        panel.remove()
    title_each(axes, [CHECKS[name].title for name in names])
    return figure


def _computed_and_exact(axes: Axes, check: Check, points: pd.DataFrame) -> None:
    if "exact_imag" in points and points.exact_imag.notna().any():
        _spectrum(axes, points)
        return
    x_factor, x_unit = convenient(points.x, check.x[1])
    y_factor, y_unit = convenient(points.exact, check.y[1])
    is_curve = points.x.is_monotonic_increasing  # or else a cloud of values from a 2D grid
    axes.plot(points.x * x_factor, points.exact * y_factor, "k-" if is_curve else "k,", lw=0.8)
    solved = points.dropna(subset="computed")
    marked = solved.iloc[np.unique(np.linspace(0, len(solved) - 1, _MOST_MARKERS).astype(int))]
    axes.plot(marked.x * x_factor, marked.computed * y_factor, "o", mfc="none", mew=0.8)
    axes.set_xlabel(f"{check.x[0]} ({x_unit})" if x_unit else check.x[0])
    axes.set_ylabel(f"{check.y[0]} ({y_unit})" if y_unit else check.y[0])


def _spectrum(axes: Axes, points: pd.DataFrame) -> None:
    for part, sign, look, label in (("", 1, "C0o", "Re"), ("_imag", -1, "C1s", "$-$Im")):
        axes.loglog(points.x, sign * points[f"exact{part}"], "k-", linewidth=0.8)
        computed = sign * points[f"computed{part}"]
        axes.plot(points.x, computed, look, mfc="none", mew=0.6, markersize=2.5, label=label)
    axes.set(xlabel="frequency (Hz)", ylabel="impedance (Ω m²)")
    axes.legend(handletextpad=0, borderaxespad=0)


def _errors(axes: Axes, check: Check, rows: pd.DataFrame) -> None:
    axes.loglog(rows.n, rows.error, marker="o")
    if check.order:
        slope_guide(axes, rows.n, rows.error.iloc[-1], check.order)
    else:
        axes.set_ylim(min(1e-17, rows.error.min()) or 1e-17, max(1e-6, rows.error.max()))
    axes.set_xlabel(check.refined)
    tick_at(axes, rows.n)
