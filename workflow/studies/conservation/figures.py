"""Energy, amounts and lowest concentrations over time in the closed cell, and its last state."""

import xarray as xr
from matplotlib.figure import Figure

from pnpcore.toolkit.results import open_result
from workflow.job import Job
from workflow.present.figures import PAGE, panels, title_each
from workflow.solve.survey import drift


def plot(job: Job) -> dict[str, Figure]:
    with open_result(job.input("closed_cell.nc")) as result:
        return {"conservation": _history(result), "final_fields": _fields(result.isel(time=-1))}


def _history(result: xr.Dataset) -> Figure:
    figure, axes = panels(1, 3, PAGE, 2.3)
    energy, amounts, lowest = axes[0]
    time = result.step_time
    energy.plot(time, result.free_energy, color="k")
    for name, line in {"cation": "-", "anion": "--"}.items():
        amounts.plot(time, 1e15 * drift(result).sel(species=name), ".", markersize=1.5)
        lowest.plot(time, result.min_concentration.sel(species=name), line, label=name)
    energy.set(xlabel="time $t$", ylabel="free energy $F$")
    amounts.set(xlabel="time $t$", ylabel="relative change ($10^{-15}$)")
    lowest.set(xlabel="time $t$", ylabel="lowest concentration", ylim=(0, None))
    lowest.legend(loc="lower right")
    title_each(axes, ["Energy", "Amounts", "Positivity"])
    return figure


def _fields(final: xr.Dataset) -> Figure:
    figure, axes = panels(1, 3, PAGE, 2.2, sharey=True)
    fields = {
        "cation $c^1$": final.concentration.sel(species="cation"),
        "anion $c^2$": final.concentration.sel(species="anion"),
        r"potential $\psi$": final.potential,
    }
    for panel, values in zip(axes.flat, fields.values(), strict=True):
        mesh = panel.pcolormesh(final.x, final.y, values.T, rasterized=True)
        figure.colorbar(mesh, ax=panel, shrink=0.9)
        panel.set(xlabel="$x$", aspect="equal")
    axes[0, 0].set_ylabel("$y$")
    title_each(axes, [f"{name}, $t = {float(final.time):g}$" for name in fields])
    return figure
