"""The map of convergence, Krylov counts against kappa, and the cells of bench size."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.ticker import MaxNLocator

from workflow.job import Job
from workflow.present.figures import COLUMN, MARKERS, PAGE, panels, title_each
from workflow.present.tables import read_table
from workflow.studies.sturdiness.bench import ACCURACY
from workflow.studies.sturdiness.chemistry_tables import TITLES

_SOLVERS = {"default": "default", "undamped": "undamped, iLU"}
_ITERATIONS = r"Newton iterations in the first step ($\times$ failed, * steps cut)"
_AXES = {  # of each map with chemistry: its rows, and its columns
    "crowding": ("packing", "voltage ($kT/e$)"),
    "solvation": ("Born step ($kT$)", "voltage ($kT/e$)"),
    "reactions": ("rate of dissociation", "rate of binding"),
    "transfer": ("$k_0$ (m/s)", "overpotential (V)"),
}
_MAPS_IN_A_ROW = 4


def plot(job: Job) -> dict[str, Figure]:
    return {
        "sturdiness_map": _map(read_table(job.input("sturdiness_runs.csv"))),
        "krylov_counts": _krylov(read_table(job.input("sturdiness_by_kappa.csv"))),
        "bench_sizes": _bench(read_table(job.input("bench_runs.csv"))),
        "chemistry_maps": _chemistry(read_table(job.input("chemistry_runs.csv"))),
    }


def _map(runs: pd.DataFrame) -> Figure:
    contenders = runs.groupby(["grid", "solver"])
    figure, axes = panels(
        contenders.ngroups,
        runs.dt.nunique(),
        PAGE,
        0.6 + 1.2 * contenders.ngroups,
        sharey=True,
    )
    scale = Normalize(0, runs.first_step_iterations.max())
    for row, (_, rows) in zip(axes, contenders, strict=True):
        for panel, (dt, cells) in zip(row, rows.groupby("dt"), strict=True):
            tiles = cells.set_index(["kappa", "voltage"])
            image = _tiles(panel, tiles.first_step_iterations, tiles.step_cuts, scale)
            if panel in axes[0]:
                panel.set_title(rf"$\Delta t = {_power(float(str(dt)))}$")
        row[0].set_ylabel(f"{_SOLVERS[rows.solver.iloc[0]]}\n{rows.grid.iloc[0]}\n$\\kappa$")
    for panel in axes[-1]:
        panel.set_xlabel("voltage ($kT/e$)")
    _colour_bar(figure, image)
    return figure


def _chemistry(runs: pd.DataFrame) -> Figure:
    """A tile shows the worst of the runs at its point."""
    if runs.empty:
        return Figure(figsize=(PAGE, 1))
    maps = runs.groupby(["map", "variant"], sort=False)
    rows = math.ceil(maps.ngroups / _MAPS_IN_A_ROW)
    figure, axes = panels(rows, _MAPS_IN_A_ROW, PAGE, 1.9 * rows)
    for spare in axes.flat[maps.ngroups :]:
        spare.remove()
    scale = Normalize(0, runs.first_iterations.max())
    for panel, (_, cells) in zip(axes.flat, maps, strict=False):
        name, tiles = cells["map"].iloc[0], cells.groupby(["row", "column"])
        counts = tiles.first_iterations.max().where(tiles.converged.all())
        image = _tiles(panel, counts, tiles.step_cuts.sum(), scale)
        panel.set(ylabel=_AXES[name][0], xlabel=_AXES[name][1])
        panel.set_title(f"{TITLES[name]}\n{cells.variant.iloc[0]}", fontsize=8)
        panel.tick_params(labelsize=7)
    _colour_bar(figure, image)
    return figure


def _colour_bar(figure: Figure, image: AxesImage) -> None:
    ticks = MaxNLocator(integer=True)
    figure.colorbar(image, ax=figure.axes, label=_ITERATIONS, aspect=40, pad=0.02, ticks=ticks)


def _tiles(axes: Axes, iterations: pd.Series, step_cuts: pd.Series, scale: Normalize) -> AxesImage:
    """Both are indexed by row and column."""
    counts, cuts = iterations.unstack(), step_cuts.unstack()
    axes.set_facecolor("0.92")
    image = axes.imshow(counts, norm=scale, origin="lower", aspect="auto")
    for (i, j), count in np.ndenumerate(counts.to_numpy()):
        mark = "*" if cuts.to_numpy()[i, j] else ""
        text = r"$\times$" if math.isnan(count) else f"{count:.0f}{mark}"
        dark = not math.isnan(count) and scale(count) < 0.6
        axes.text(j, i, text, ha="center", va="center", fontsize=7, color="w" if dark else "k")
    axes.set_xticks(
        range(counts.shape[1]), [f"${_power(float(value))}$" for value in counts.columns]
    )
    axes.set_yticks(range(counts.shape[0]), [f"${_power(value)}$" for value in counts.index])
    return image


def _power(value: float) -> str:
    exponent = round(math.log10(abs(value)))
    is_long = exponent not in (0, 1)
    return f"10^{{{exponent}}}" if is_long and math.isclose(value, 10**exponent) else f"{value:g}"


def _krylov(table: pd.DataFrame) -> Figure:
    figure, axes = panels(1, 1, COLUMN, 3.4)
    (panel,) = axes.flat
    iterative = table[table.mean_krylov_per_iteration > 0].sort_values("kappa")
    for marker, (_, rows) in zip(MARKERS, iterative.groupby(["solver", "grid"]), strict=False):
        label = f"{rows.grid.iloc[0]}, {_SOLVERS[rows.solver.iloc[0]]}"
        panel.loglog(rows.kappa, rows.mean_krylov_per_iteration, marker=marker, label=label)
    panel.set(xlabel=r"$\kappa$", ylabel="Krylov iterations per Newton iteration")
    figure.legend(loc="outside lower center")
    return figure


def _bench(table: pd.DataFrame) -> Figure:
    figure, axes = panels(1, 3, PAGE, 2.5, sharex=True)
    steps, seconds, errors = axes[0]
    for k, (case, rows) in enumerate(table.groupby("case", sort=False)):
        look = {"color": f"C{k}", "marker": MARKERS[k], "linestyle": "", "mfc": "none"}
        steps.plot(rows.debye_lengths, rows.steps_taken, label=case, **look)
        seconds.plot(rows.debye_lengths, rows.all_seconds, **look)
        errors.plot(rows.debye_lengths, rows.error.clip(lower=1e-16), **look)
        failed = rows.debye_lengths[~rows.converged]
        steps.plot(failed, [0] * len(failed), "x", color=f"C{k}", markersize=10)
    errors.axhline(ACCURACY, color="0.35", linestyle=":", linewidth=0.9)
    errors.set(ylabel="relative error", yscale="log")
    for panel, name in {steps: "steps", seconds: "seconds"}.items():
        panel.set(ylabel=name, ylim=(0, 1.1 * panel.get_ylim()[1]))
    for panel in axes.flat:
        panel.set(xlabel="width in Debye lengths", xscale="log" if len(table) else "linear")
    figure.legend(*steps.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    title_each(axes, ["Steps", "Time, with refinement", "True error"])
    return figure
