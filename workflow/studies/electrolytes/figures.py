"""The runs as points, on their references as lines."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from workflow.job import Job
from workflow.present.figures import MARKERS, PAGE, panels, title_each
from workflow.present.tables import read_table
from workflow.studies.electrolytes.plan import CHECKS

_MOST_MARKERS = 16


class _Panel(NamedTuple):
    checks: tuple[str, ...]
    x: tuple[str, float]  # the label, and the factor from SI
    y: tuple[str, float]


_BIAS, _CAPACITANCE = ("bias (mV)", 1e3), ("capacitance (µF/cm²)", 100.0)
_PANELS = {
    "Bikerman's model": _Panel(("camel", "bell"), _BIAS, _CAPACITANCE),
    "Unequal sizes": _Panel(("unequal",), _BIAS, _CAPACITANCE),
    "Crowded charging": _Panel(
        ("charging", "thicker"), (r"$tD/\lambda L$", 1), (r"$\sigma\lambda/\epsilon V_T$", 1)
    ),
    "Born partitioning": _Panel(("born",), ("x (nm)", 1e9), ("potential (mV)", 1e3)),
    "Acid-base front": _Panel(("front",), ("x (µm)", 1e6), ("H+ (mM)", 1)),
    "CO2 boundary layer": _Panel(("carbonate",), ("x (µm)", 1e6), ("pH", 1)),
}
_NEAR_THE_INTERFACE = 8e-9


def plot(job: Job) -> dict[str, Figure]:
    curves = read_table(job.input("electrolyte_curves.csv"))
    curves = curves[(curves.check != "born") | (curves.x.abs() < _NEAR_THE_INTERFACE)]
    figure, axes = panels(3, 2, PAGE, 7.0)
    for panel, shown in zip(axes.flat, _PANELS.values(), strict=True):
        _draw(panel, curves[curves.check.isin(shown.checks)], shown)
    title_each(axes, list(_PANELS))
    return {"real_electrolytes": figure}


def _draw(axes: Axes, curves: pd.DataFrame, shown: _Panel) -> None:
    (x_label, x_factor), (y_label, y_factor) = shown.x, shown.y
    is_sweep = shown.x == _BIAS
    series = curves.groupby("check" if is_sweep else "setting", sort=False)
    for index, (name, rows) in enumerate(series):
        line = rows.dropna(subset="exact").sort_values("x")
        points, colour = _spread(rows.dropna(subset="computed")), f"C{index}"
        if rows.check.iloc[0] != "thicker":  # whose limit is drawn already
            axes.plot(x_factor * line.x, y_factor * line.exact, color=colour, linewidth=1)
        label = CHECKS[str(name)][0] if is_sweep else name
        x, y = x_factor * points.x, y_factor * points.computed
        axes.plot(x, y, MARKERS[index], color=colour, mfc="none", label=label)
    axes.set(xlabel=x_label, ylabel=y_label)
    if is_sweep:
        axes.set_ylim(bottom=0)
    if series.ngroups > 1:
        axes.legend(fontsize=7)


def _spread(points: pd.DataFrame) -> pd.DataFrame:
    """A few that lie evenly along x, since the cells crowd into the layers."""
    if len(points) <= _MOST_MARKERS:
        return points
    wanted = np.linspace(points.x.min(), points.x.max(), _MOST_MARKERS)
    return points.iloc[np.unique(abs(points.x.to_numpy() - wanted[:, np.newaxis]).argmin(axis=1))]
