"""Estimated against true error, and the cost of knowing it."""

import numpy as np
from matplotlib.figure import Figure

from workflow.job import Job
from workflow.present.figures import PAGE, panels, title_each
from workflow.present.tables import read_table
from workflow.studies.accuracy.comparison import RESOLVED

_MARKERS = "os^Dv<>P"


def plot(job: Job) -> dict[str, Figure]:
    table = read_table(job.input("true_and_estimated.csv"))
    table = table[table.true > RESOLVED]
    figure, axes = panels(1, 2, PAGE, 3.7, sharex=True)
    errors, cost = axes.flat
    loosest = table.target.max()
    for index, (kind, rows) in enumerate(table.groupby("kind", sort=False)):
        style = {"marker": _MARKERS[index], "color": f"C{index}", "linestyle": ""}
        for target, runs in rows.groupby("target"):
            fill = {"label": kind} if target == loosest else {"markerfacecolor": "none"}
            errors.loglog(runs.true, runs.estimated, **style, **fill)
            cost.loglog(runs.true, runs.all_solves_over_reported, **style, **fill)
    ends = np.array([table.true.min() / 2, 2 * loosest])
    for factor, line, text in ((5, ":", "5 times"), (1, "-", "equal"), (0.5, "--", "half")):
        errors.plot(ends, factor * ends, color="0.5", linestyle=line, linewidth=0.8, zorder=0)
        errors.annotate(
            f" {text}", (ends[1], factor * ends[1]), color="0.35", fontsize=7, va="center"
        )
    cost.axhline(3, color="0.5", linestyle="--", linewidth=0.8, zorder=0)
    cost.set_yticks([1, 2, 3, 5, 10, 20], ["1", "2", "3", "5", "10", "20"])
    cost.set_yticks([], minor=True)
    errors.set(xlabel="true error", ylabel="estimated error", xlim=(ends[0], 4 * ends[1]))
    cost.set(xlabel="true error", ylabel="time of all solves / reported one")
    title_each(axes, ["Estimates", "Their cost"])
    figure.legend(*errors.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return {"estimated_against_true": figure}
