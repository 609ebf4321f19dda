"""A panel for each problem with a known answer: lines are exact, and markers computed."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pnpcore.toolkit.drawing import MARKERS, convenient
from workflow.plan.known import Problem
from workflow.present.figures import PAGE, panels, title_each

_MOST_MARKERS = 30
_LEGEND_ROWS = 4


def panel_each(curves: pd.DataFrame, problems: Mapping[str, Problem], columns: int) -> Figure:
    names = curves.problem.unique()
    rows = max(math.ceil(len(names) / columns), 1)
    figure, axes = panels(rows, columns, PAGE, 0.9 * rows * PAGE / columns)
    for panel, name in zip(axes.flat, names, strict=False):
        _draw(panel, problems[name], curves[curves.problem == name])
    for panel in axes.flat[len(names) :]:
        panel.remove()
    title_each(axes, [problems[name].title for name in names])
    return figure


def _draw(axes: Axes, problem: Problem, points: pd.DataFrame) -> None:
    is_spectrum = points.exact_imag.notna().any()
    x_factor, x_unit = convenient(points.x, problem.x[1])
    factor, unit = convenient(points.exact, problem.y[1])
    series = points.groupby(points.series.fillna(""), sort=False)
    for index, (label, curve) in enumerate(series):
        exact, computed = (
            factor * np.array([curve[name], -curve[f"{name}_imag"]])
            if is_spectrum
            else np.array([x_factor * curve.x, factor * curve[name]])
            for name in ("exact", "computed")
        )
        colour = f"C{index}"
        axes.plot(*exact, color=colour if len(series) > 1 else "black", linewidth=0.8)
        marked = np.unique(np.linspace(0, len(curve) - 1, _MOST_MARKERS).astype(int))
        look: dict[str, Any] = {
            "color": colour,
            "mfc": "none",
            "mew": 0.7,
            "markersize": 3,
            "label": label,
        }
        axes.plot(*computed[:, marked], MARKERS[index % len(MARKERS)], **look)
    if is_spectrum:
        axes.set(xlabel=f"Re Z ({unit})", ylabel=f"$-$Im Z ({unit})")
        axes.set_aspect("equal", adjustable="datalim")
    else:
        axes.set(xlabel=_label(problem.x[0], x_unit), ylabel=_label(problem.y[0], unit))
    axes.set(**{f"{axis}scale": "log" for axis in problem.log})
    if len(series) > 1:
        tight: dict[str, Any] = {
            "handletextpad": 0,
            "borderaxespad": 0,
            "labelspacing": 0.1,
            "columnspacing": 0,
        }
        axes.legend(
            ncols=math.ceil(len(series) / _LEGEND_ROWS), fontsize=6, handlelength=1, **tight
        )


def _label(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name
