"""The contenders side by side, and pnpcore's time per cell as the grid grows."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from workflow.job import Job
from workflow.present.figures import MARKERS, PAGE, panels, title_each, write_figures
from workflow.present.tables import read_table

_STEPPERS = {
    "pnpcore": "pnpcore",
    "bicgstab_ilu": "pnpcore, bicgstab_ilu",
    "fipy": "FiPy",
    "devsim": "DEVSIM",
}
_SIMULATORS = {
    "pnpcore": "pnpcore",
    "defaults": "pnpcore, defaults",
    "electrokitty": "ElectroKitty",
    "cvsim": "cvsim",
}
_SIZES = {
    "2D": ["small_2d", "large_2d"],
    "3D": ["small_3d", "large_3d"],
    "2D, coupled": ["coupled_small_2d", "coupled_large_2d"],
    "3D, coupled": ["coupled_small_3d", "coupled_large_3d"],
}
_ABOVE = {"loc": "upper center", "ncols": 2, "frameon": True}  # or its markers pass for data


def plot(job: Job) -> dict[str, Figure]:
    figure, axes = panels(2, 2, PAGE, 5.2)
    steps, sweeps, scaling, release = axes.flat

    table = read_table(job.input("contenders.csv"))
    grids = table.grid.str.replace(r"x\d+", "²", regex=True).str.replace(", ", "\n")
    _race(steps, table.assign(place=grids, time=table.ms_per_step), _STEPPERS)
    steps.set(xlabel="cells", ylabel="time per step (ms)")

    table = read_table(job.input("voltammograms.csv")).query("held_to != 'each peak'")
    table["contender"] = table.contender.mask(table.held_to == "defaults", "defaults")
    _race(sweeps, table.assign(place=table.decay.map("{:g}".format), time=table.ms), _SIMULATORS)
    sweeps.set(xlabel="decay (1/s)", ylabel="time with set-up (ms)")

    runs = read_table(job.input("timed_runs.csv")).set_index("name")
    for marker, (label, names) in zip(MARKERS, _SIZES.items(), strict=False):
        rows = runs.loc[names]
        scaling.loglog(rows.cells ** rows["axes"], rows.ns_per_cell, marker=marker, label=label)
    scaling.set(xlabel="cells", ylabel="time per cell and step (ns)")
    _legend_above(scaling)

    table = read_table(job.input("against_release.csv"))
    labels = table.run.str.wrap(14)
    release.barh(labels, table.release_seconds / table.current_seconds)
    release.axvline(1, color="k", linewidth=0.6)
    release.set(xlabel="speed over the release's")
    release.invert_yaxis()
    title_each(axes, ["The closed cell", "A voltammogram", "Scaling of pnpcore", "The release"])
    return {"time_per_step": figure}


def _race(axes: Axes, table: pd.DataFrame, labels: dict[str, str]) -> None:
    for index, (name, label) in enumerate(labels.items()):
        rows = table[table.contender == name].dropna(subset="time")
        if len(rows):
            style = f"C{index}{MARKERS[index]}"  # open, so that a tie hides neither
            axes.semilogy(rows.place, rows.time, style, label=label, fillstyle="none")
    axes.set_xlim(-0.5, table.place.nunique() - 0.5)
    _legend_above(axes)


def _legend_above(axes: Axes) -> None:
    low, high = axes.get_ylim()
    axes.set_ylim(low, high * (high / low) ** 0.3)
    axes.legend(**_ABOVE)


if __name__ == "__main__":
    write_figures(plot)
