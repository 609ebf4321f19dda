"""Computed against exact for each experiment, and how each level tends to the next."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from workflow.job import Job
from workflow.present.answer_panels import panel_each
from workflow.present.figures import MARKERS, PAGE, panels, title_each
from workflow.present.tables import read_table
from workflow.studies.electrodes.problems import PROBLEMS


def plot(job: Job) -> dict[str, Figure]:
    curves, waves, gaps = (
        read_table(job.input(f"{name}.csv"))
        for name in ("electrode_curves", "level_waves", "level_gaps")
    )
    return {
        "electrode_answers": panel_each(curves, PROBLEMS, columns=4),
        "levels_of_electrostatics": _levels(waves, gaps),
    }


def _levels(waves: pd.DataFrame, gaps: pd.DataFrame) -> Figure:
    figure, axes = panels(1, 3, PAGE, 2.5)
    *sides, distances = axes.flat
    levels = gaps.groupby(["level", "tends_to", "ratio"], sort=False)
    for panel, look, (names, rows) in zip(sides, ("ko-", "ks--"), levels, strict=False):
        level, limit, ratio = map(str, names)
        _waves(panel, waves[waves.level == level], waves[waves.level == limit])
        panel.legend(title=ratio, alignment="left", loc="upper right", borderaxespad=0)
        distances.loglog(rows.value, rows.gap, look, mfc="none", linewidth=0.8, label=level)
    sides[1].sharey(sides[0])
    sides[0].set(ylabel="current over the supported limit", ylim=(0, 2.6))
    distances.set(xlabel="the ratio in (a) or (b)", ylabel="largest gap from the simpler level")
    if len(gaps):
        distances.legend()
    title_each(axes, ["Thinning the layer", "Adding salt", "Gaps"])
    return figure


def _waves(axes: Axes, waves: pd.DataFrame, simpler: pd.DataFrame) -> None:
    for marker, (small, wave) in zip(MARKERS, reversed(list(waves.groupby("small"))), strict=False):
        look: dict[str, Any] = {
            "marker": marker,
            "mfc": "none",
            "linewidth": 0.6,
            "label": f"{small:.2g}",
        }
        axes.plot(1e3 * wave.potential, wave.current, **look)
    limit = simpler[simpler.small == simpler.small.max()]
    axes.plot(1e3 * limit.potential, limit.current, "k", linewidth=1, label=limit.level.iloc[0])
    axes.set_xlabel("potential (mV)")
