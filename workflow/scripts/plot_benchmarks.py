"""Time per step of each contender, and pnpcore's time per cell as the grid grows."""

from matplotlib.figure import Figure

from workflow.job import Job
from workflow.present.figures import MARKERS, PAGE, panels, title_each, write_figures
from workflow.present.tables import read_table

_LABELS = {
    "pnpcore": "pnpcore",
    "bicgstab_ilu": "pnpcore, bicgstab_ilu",
    "fipy": "FiPy",
    "devsim": "DEVSIM",
}
_SIZES = {
    "2D": ["pnpcore_100x100", "pnpcore_300x300", "large_2d"],
    "3D": ["small_3d", "large_3d"],
}


def plot(job: Job) -> dict[str, Figure]:
    figure, axes = panels(1, 2, PAGE, 2.7)
    race, scaling = axes[0]
    contenders = read_table(job.input("contenders.csv")).dropna(subset="ms_per_step")
    for marker, (name, label) in zip(MARKERS, _LABELS.items(), strict=False):
        rows = contenders[contenders.contender == name]
        if len(rows):
            grids = rows.grid.str.replace("x", r"$\times$")
            race.semilogy(grids, rows.ms_per_step, marker, label=label)
    race.set(xlabel="cells", ylabel="time per step (ms)", xlim=(-0.4, 2.4))
    race.legend(loc="upper left", frameon=True)  # or its markers pass for data

    runs = read_table(job.input("timed_runs.csv")).set_index("name")
    for marker, (label, names) in zip(MARKERS, _SIZES.items(), strict=False):
        rows = runs.loc[names]
        scaling.semilogx(rows.cells ** rows["axes"], rows.ns_per_cell, f"k-{marker}", label=label)
    scaling.set(xlabel="cells", ylabel="time per cell and step (ns)", ylim=(0, None))
    scaling.legend(loc="lower right")
    title_each(axes, ["Contenders", "Scaling of pnpcore"])
    return {"time_per_step": figure}


if __name__ == "__main__":
    write_figures(plot)
