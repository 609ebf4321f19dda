"""Condition numbers and their bounds against the step, on the finest grid of each kind."""

from matplotlib.figure import Figure

from workflow.job import Job
from workflow.present.figures import MARKERS, PAGE, panels, title_each
from workflow.present.tables import read_table


def plot(job: Job) -> dict[str, Figure]:
    table = read_table(job.input("condition_numbers.csv"))
    cells = table.cells.max()
    table = table[table.cells == cells].sort_values("dt", kind="stable")
    grids = table.grid.unique()
    figure, axes = panels(2, len(grids), PAGE, 4.4, sharex=True, sharey="row")
    for (of_a, of_w), grid in zip(axes.T, grids, strict=True):
        for k, (kappa, rows) in enumerate(table[table.grid == grid].groupby("kappa")):
            measured = {"color": f"C{k}", "marker": MARKERS[k % len(MARKERS)], "mfc": "none"}
            of_a.loglog(
                rows.dt, rows.cond_A, linestyle="", label=rf"$\kappa = {kappa:g}$", **measured
            )
            of_w.loglog(rows.dt, rows.cond_W, linestyle="", **measured)
            of_w.plot(rows.dt, rows.bound_W, color=f"C{k}", linewidth=0.8)
            of_w.axvline(rows.step_limit.iloc[0], color=f"C{k}", linestyle=":", linewidth=0.9)
        of_a.plot(rows.dt, rows.bound_A, color="k", linewidth=0.8, label="bound")
        of_w.set_xlabel(r"step $\Delta t$")
    axes[0, 0].plot([], [], "k:", linewidth=0.9, label="step-size condition")
    axes[0, 0].legend()
    axes[0, 0].set_ylabel("condition number of $A$")
    axes[1, 0].set_ylabel("condition number of $W$")
    title_each(axes, [rf"{grid}, ${cells} \times {cells}$" for grid in grids])
    return {"conditioning": figure}
