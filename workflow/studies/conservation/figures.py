"""Energy, amounts and lowest concentrations over time in the closed cell, and its last state."""

import xarray as xr
from matplotlib.figure import Figure

from workflow.job import Job
from workflow.present.figures import PAGE, panels, title_each
from workflow.solve.survey import balance_defect
from workflow.studies.conservation.runs import DEFAULT, DIRECT, read_runs


def plot(job: Job) -> dict[str, Figure]:
    runs = read_runs(job)
    return {"conservation": _history(runs), "final_fields": _fields(runs[DEFAULT].isel(time=-1))}


def _history(runs: dict[str, xr.Dataset]) -> Figure:
    figure, axes = panels(1, 3, PAGE, 2.3)
    energy, amounts, lowest = axes[0]
    result, time = runs[DEFAULT], runs[DEFAULT].step_time
    energy.plot(time, result.free_energy, color="k")
    amounts.axhline(1e-17, alpha=0)  # something to scale by, should every change be zero
    for name, look in {DEFAULT: "k-", DIRECT: "C2:"}.items():
        if name in runs:
            change = abs(balance_defect(runs[name]).cumsum("step_time", skipna=False))
            amounts.plot(
                change.step_time, change.max("species").where(lambda c: c > 0), look, label=name
            )
    for name, line in {"cation": "-", "anion": "--"}.items():
        lowest.plot(time, result.min_concentration.sel(species=name), line, label=name)
    energy.set(xlabel="time $t$", ylabel="free energy $F$")
    amounts.set(xlabel="time $t$", ylabel="change before rescaling", yscale="log")
    amounts.set_ylim(1e-17, max(1e-8, amounts.get_ylim()[1]))
    amounts.legend(loc="upper left")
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
