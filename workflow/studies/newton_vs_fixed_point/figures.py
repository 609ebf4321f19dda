"""The cost of each nonlinear method against the grid, kappa and the number of species."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from workflow.job import Job
from workflow.present.figures import MARKERS, PAGE, panels, tick_at, title_each
from workflow.present.tables import read_table


def plot(job: Job) -> dict[str, Figure]:
    return {
        "method_cost": _against_the_grid(read_table(job.input("table2.csv"))),
        "method_crossover": _against_kappa(read_table(job.input("crossover.csv"))),
    }


def _against_the_grid(table: pd.DataFrame) -> Figure:
    figure, axes = panels(1, 2, PAGE, 2.5)
    time, iterations = axes[0]
    _each_method(time, table, "cells", "seconds")
    time.set(xscale="log", yscale="log", xlabel="cells per side", ylabel="solver time (s)")
    tick_at(time, table.cells)
    time.legend()
    _each_method(iterations, table, "cells", "mean_iterations")
    iterations.set(xlabel="cells per side", ylabel="mean iterations per step", ylim=(0, None))
    title_each(axes, ["Time to $T = 0.1$", "Iterations"])
    return figure


def _against_kappa(table: pd.DataFrame) -> Figure:
    counts, most = table.species.unique(), table.mean_iterations.max()
    figure, axes = panels(2, len(counts), PAGE, 4, sharex=True, sharey="row")
    for (time, iterations), count in zip(axes.T, counts, strict=True):
        rows = table[table.species == count].sort_values("kappa", kind="stable")
        _each_method(time, rows, "kappa", "seconds")
        _each_method(iterations, rows, "kappa", "mean_iterations")
        time.set(xscale="log", yscale="log")
        iterations.set(xlabel=r"$\kappa$", ylim=(0, 1.25 * most))
        for k, method in enumerate(table.method.unique()):
            failed = rows.kappa[(rows.method == method) & ~rows.converged]
            iterations.plot(failed, [(1.05 + 0.07 * k) * most] * len(failed), "x", color=f"C{k}")
    axes[0, 0].set_ylabel("solver time (s)")
    axes[1, 0].set_ylabel("mean iterations per step")
    axes[0, 0].plot([], [], "kx", label="no convergence")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    title_each(axes, [f"{count} species" for count in counts])
    return figure


def _each_method(axes: Axes, table: pd.DataFrame, x: str, y: str) -> None:
    for marker, (method, rows) in zip(MARKERS, table.groupby("method", sort=False), strict=False):
        axes.plot(rows[x], rows[y], marker=marker, label=method)
