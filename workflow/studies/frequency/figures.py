"""Charge dynamics under a sinusoid, and amplitude and phase against frequency."""

import numpy as np
import pandas as pd
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from workflow.job import Job
from workflow.present.figures import MARKERS, PAGE, panels, title_each
from workflow.present.results import Result, read_batch
from workflow.present.tables import read_table
from workflow.studies.frequency.left_half import left_charge


def plot(job: Job) -> dict[str, Figure]:
    runs = read_batch(job.input("dynamics.nc"))
    return {
        "frequency_maps": _maps(runs),
        "charge_dynamics": _net_charge(runs),
        "frequency_response": _response(read_table(job.input("response.csv"))),
    }


def _name(run: Result) -> str:
    multiple = run.labels["omega_over_pi"]
    return rf"$\omega = {multiple:g}\pi$" if multiple else r"$\omega = 0$"


def _maps(runs: list[Result]) -> Figure:
    figure, axes = panels(len(runs), 2, PAGE, 1 + 0.9 * len(runs), sharex=True, sharey=True)
    fields = {
        ("cation $c^1$", "viridis"): [run.data.concentration.sel(species="cation") for run in runs],
        (r"potential $\psi$", "RdBu_r"): [run.data.potential for run in runs],
    }
    for column, ((name, colours), maps) in zip(axes.T, fields.items(), strict=True):
        scale = Normalize(min(float(m.min()) for m in maps), max(float(m.max()) for m in maps))
        for panel, values in zip(column, maps, strict=True):
            image = panel.imshow(
                values.T, colours, scale, extent=(0, 3, -1, 1), origin="lower", aspect="auto"
            )
        figure.colorbar(image, ax=column, label=name, location="top", aspect=35, pad=0.02)
        column[-1].set_xlabel("time $t$")
    for panel, run in zip(axes[:, 0], runs, strict=True):
        panel.set(ylabel=f"{_name(run)}\nposition $x$", yticks=[-1, 0, 1])
    return figure


def _net_charge(runs: list[Result]) -> Figure:
    figure, axes = panels(len(runs), 2, PAGE, 0.5 + 1.05 * len(runs), sharex=True, sharey="col")
    time = np.linspace(0, 3, 6001)
    for (voltage, charge), run in zip(axes, runs, strict=True):
        sinusoid = np.sin(run.labels["omega_over_pi"] * np.pi * time)
        voltage.plot(time, np.where(time < 1.5, 1, sinusoid), color="k", linewidth=0.5)
        voltage.set_ylabel("voltage $V$")
        charge.plot(run.data.time, left_charge(run.data), linewidth=0.9)
        charge.set_ylabel(r"charge $\rho$")
    for panel in axes[-1]:
        panel.set_xlabel("time $t$")
    title_each(axes[:, 0], [_name(run) for run in runs])
    return figure


def _response(table: pd.DataFrame) -> Figure:
    figure, axes = panels(2, 2, PAGE, 4.2, sharex=True, sharey="row")
    for column, charge in zip(axes.T, ("left", "electrode"), strict=True):
        curves = [rows for _, rows in table[table.charge == charge].groupby("voltage")]
        for panel, quantity in zip(column, ("amplitude", "phase"), strict=True):
            linear = curves[0][f"small_signal_{quantity}"]
            panel.plot(curves[0].omega, linear, color="k", linewidth=0.8, label="small signal")
            for k, (marker, rows) in enumerate(zip(MARKERS, curves, strict=False)):
                label = f"in time, voltage {rows.voltage.iloc[0]:g}"
                panel.plot(
                    rows.omega, rows[quantity], marker, mfc="none", ms=4 + 3 * k, label=label
                )
        column[0].set(xscale="log", yscale="log")
        column[1].set_xlabel(r"angular frequency $\omega$")
    axes[0, 0].set_ylabel("amplitude per unit voltage")
    axes[1, 0].set_ylabel("phase (degrees)")
    axes[0, 0].legend()
    title_each(
        axes, ["Net charge in the left half", "Charge that the ions draw onto the electrode"]
    )
    return figure
