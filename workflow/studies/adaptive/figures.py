"""The paper's three panels, and error against work."""

import pandas as pd
from matplotlib.figure import Figure

from workflow.job import Job
from workflow.present.figures import MARKERS, PAGE, panels, title_each
from workflow.present.results import Result, having, read_batch
from workflow.present.tables import read_table

_CONTROLS = ("energy rule", "uniform", "error control", "energy rule with breaks")


def plot(job: Job) -> dict[str, Figure]:
    uniform = min(read_batch(job.input("uniform.nc")), key=lambda run: run.labels["setting"])
    (by_energy,) = having(read_batch(job.input("adaptive.nc")), control="energy rule")
    work, gap = read_table(job.input("step_control.csv")), read_table(job.input("energy_gap.csv"))
    return {"adaptive_steps": _history(uniform, by_energy), "error_and_work": _errors(work, gap)}


def _history(uniform: Result, by_energy: Result) -> Figure:
    figure, axes = panels(3, 1, PAGE, 4.2, sharex=True, height_ratios=[1, 1.5, 2])
    voltage, size, energy = axes[:, 0]
    voltage.stairs([1, -1, 1, -1], [0, 2, 4, 6, 8], baseline=None, color="k", linewidth=1.3)
    voltage.set(ylabel="voltage $V$", ylim=(-1.3, 1.3))
    steps = by_energy.data.isel(step_time=slice(1, None))
    size.semilogy(steps.step_time, steps.step_size, ".", markersize=2)
    size.set_ylabel(r"step $\Delta t$")
    for name, run, look in (("uniform", uniform, "C1-"), ("energy rule", by_energy, "C0--")):
        label = f"{name}, {run.data.sizes['step_time'] - 1} steps"
        energy.plot(run.data.step_time, run.data.free_energy, look, label=label)
    energy.set(xlabel="time $t$", ylabel="free energy $F$")
    figure.legend(loc="outside lower center", ncols=2)
    title_each(axes, ["Applied voltage", "Steps of the energy rule", "Energy"])
    return figure


def _errors(table: pd.DataFrame, gap: pd.DataFrame) -> Figure:
    figure, axes = panels(1, 3, PAGE, 2.6)
    difference, energy, charge = axes[0]
    difference.semilogy(gap.time, gap.gap.abs(), "k.", markersize=1.5)
    difference.set(xlabel="time $t$", ylabel="difference in $F$")
    for marker, control in zip(MARKERS, _CONTROLS, strict=False):
        rows = table[table.control == control].sort_values("nonlinear_solves")
        energy.loglog(rows.nonlinear_solves, rows.energy_error, marker=marker, label=control)
        charge.loglog(rows.nonlinear_solves, rows.charge_error, marker=marker)
    for panel in (energy, charge):
        panel.set(xlabel="nonlinear solves", ylabel="largest error")
    figure.legend(loc="outside lower right", ncols=4)
    title_each(axes, ["Energy rule against uniform", "Energy", "Electrode charge"])
    return figure
