"""The two ratios of cost against the number of species."""

from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator

from workflow.job import Job
from workflow.present.figures import MARKERS, PAGE, panels, tick_at, title_each
from workflow.present.tables import read_table

_LINES = ("--", "-", ":", "-.")


def plot(job: Job) -> dict[str, Figure]:
    races = read_table(job.input("races.csv"))
    figure, axes = panels(1, 2, PAGE, 3.2, sharey=True)
    grids, kappas = list(races.grid.unique()), list(races.kappa.unique())
    for panel, ratio in zip(axes.flat, ("time_ratio", "memory_ratio"), strict=True):
        for _, rows in races.groupby(["kappa", "grid"], sort=False):
            grid, kappa = rows.grid.iloc[0], rows.kappa.iloc[0]
            panel.loglog(
                rows.species,
                rows[ratio],
                color=f"C{kappas.index(kappa)}",
                marker=MARKERS[kappas.index(kappa) % len(MARKERS)],
                linestyle=_LINES[grids.index(grid) % len(_LINES)],
                label=rf"{grid}, $\kappa$ = {kappa:g}",
            )
        panel.axhline(1, color="0.35", linewidth=0.8)
        panel.set_xlabel("species")
        panel.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        panel.yaxis.set_major_formatter(FormatStrFormatter("%g"))
        tick_at(panel, races.species)
    axes[0, 0].set_ylabel("the potential alone / all unknowns")
    title_each(axes, ["Time", "Peak memory"])
    handles, labels = axes[0, 0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=max(len(grids), 1))
    return {"race_ratios": figure}
