"""Errors against resolution, with Table 1's entries."""

import pandas as pd
from matplotlib.figure import Figure

from workflow.job import Job
from workflow.present.claims import published
from workflow.present.figures import (
    MARKERS,
    PAGE,
    panels,
    slope_guide,
    tick_at,
    title_each,
)
from workflow.present.tables import read_table

_FIELDS = {"c1": "$c^1$", "c2": "$c^2$", "psi": r"$\psi$"}


def plot(job: Job) -> dict[str, Figure]:
    table1, others = read_table(job.input("table1.csv")), read_table(job.input("orders.csv"))
    figure, axes = panels(1, 3, PAGE, 2.6)
    uniform, general, in_time = axes[0]

    paper = pd.DataFrame(published(job)["table1"])
    for marker, (field, label) in zip(MARKERS, _FIELDS.items(), strict=False):
        uniform.loglog(table1.cells, table1[f"{field}_error"], marker=marker, label=label)
    for field in _FIELDS:
        (crosses,) = uniform.plot(paper.cells, paper[field], "k+", markersize=7, mew=0.7)
    crosses.set_label("published")
    slope_guide(uniform, table1.cells, table1.psi_error.iloc[-1], 2)
    uniform.set(xlabel="cells per side", ylabel="largest error at $T = 0.1$")
    tick_at(uniform, paper.cells)

    printed = read_table(job.input("table1_printed_amplitude.csv"))
    curves = {name: others[others.series == name] for name in ("graded", "3D")}
    curves["amplitude 1"] = printed
    for marker, (name, rows) in zip(MARKERS, curves.items(), strict=False):
        general.loglog(rows.cells, rows.c1_error, marker=marker, label=name)
    slope_guide(general, printed.cells, 0.6 * printed.c1_error.iloc[-1], 2)
    general.set(xlabel="cells per side", ylabel="largest error in $c^1$")
    tick_at(general, pd.concat(curves.values()).cells)

    for order, name in {1: "backward Euler", 2: "second order"}.items():
        rows = others[others.series == f"order {order}"]
        in_time.loglog(rows.steps, rows.c1_error, marker=MARKERS[order - 1], label=name)
        slope_guide(in_time, rows.steps, rows.c1_error.iloc[-1], order)
    in_time.set(xlabel="time steps", ylabel="time error in $c^1$")
    tick_at(in_time, rows.steps)

    for panel in axes.flat:
        panel.legend()
    uniform.legend(ncols=2, columnspacing=0.8, handlelength=1.2, loc="upper right")
    uniform.set_ylim(top=6 * table1.c2_error.max())
    title_each(axes, ["Table 1", "Other set-ups", "In time"])
    return {"convergence": figure}
