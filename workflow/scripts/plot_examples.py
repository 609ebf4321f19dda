"""The figures of the bundled examples."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from pnpcore.toolkit.drawing import draw, draw_maps, draw_spectrum, edges, show
from pnpcore.toolkit.results import open_result
from workflow.job import Job
from workflow.present.figures import COLUMN, MARKERS, PAGE, panels, title_each, write_figures
from workflow.present.tables import read_table


def plot(job: Job) -> dict[str, Figure]:
    def points(name: str) -> pd.DataFrame:
        (summary,) = job.inputs[name]
        table = read_table(summary)
        return table.assign(file=[str(summary.with_name(file)) for file in table["file"]])

    def result(name: str) -> xr.Dataset:
        return _load(points(name)["file"].item())

    return {
        "example_cell": draw(result("cell")),
        "example_capacitance": _capacitance(points("capacitance")),
        "example_impedance": draw(result("impedance")),
        "example_limiting_current": _limiting_current(points("limiting_current")),
        "example_interdigitated": _interdigitated(result("interdigitated")),
        "example_interdigitated_step": _screening(result("interdigitated_step")),
        "example_nanopore": _nanopore(points("nanopore")),
    }


def _load(path: str) -> xr.Dataset:
    with open_result(path) as result:
        return result.load()


def _capacitance(points: pd.DataFrame) -> Figure:
    figure, ((axes,),) = panels(1, 1, COLUMN, 2.6)
    for marker, (_, curve) in zip(MARKERS, points.groupby("salt [mol m-3]"), strict=False):
        salt = show(curve["salt [mol m-3]"].iloc[0], "mol m-3")
        capacitance = 100 * curve["capacitance [F m-2]"]
        axes.plot(1e3 * curve["bias [V]"], capacitance, marker=marker, label=salt)
    axes.set(xlabel="bias (mV)", ylabel="differential capacitance (µF/cm²)", ylim=(0, None))
    axes.legend(loc="lower right")
    return figure


def _limiting_current(points: pd.DataFrame) -> Figure:
    figure, axes = panels(1, 2, PAGE, 2.5)
    curve, profiles = axes[0]
    curve.plot(1e3 * points["bias [V]"], 0.1 * points["current x_min [A m-2]"], marker="o")
    curve.set(xlabel="bias (mV)", ylabel="current (mA/cm²)")
    for bias, file in points[["bias [V]", "file"]].to_numpy()[::3]:
        anions = _load(file).concentration.sel(species="Cl-")
        profiles.plot(1e6 * anions.x, anions, label=show(bias, "V"))
    profiles.set(xlabel="x (µm)", ylabel="Cl- (mM)")
    profiles.legend()
    title_each(axes, ["Current", "Salt in the unstirred layer"])
    return figure


def _interdigitated(result: xr.Dataset) -> Figure:
    figure = Figure(figsize=(PAGE, 5.4))
    upper, lower = figure.subfigures(2, height_ratios=[3, 2.3], squeeze=False).flat
    draw_spectrum(upper, result)
    draw_maps(lower, result)
    return figure


def _screening(result: xr.Dataset) -> Figure:
    figure, axes = panels(1, result.sizes["time"], PAGE, 2.0, sharey=True)
    potential = 1e3 * result.potential
    levels = np.linspace(-1, 1, 21) * np.ceil(float(abs(potential).max()))
    for panel, field in zip(axes.flat, potential, strict=True):
        bands = panel.contourf(1e6 * result.x, 1e6 * result.y, field.T, levels, cmap="RdBu_r")
        panel.contour(bands, colors="black", linewidths=0.3, linestyles="solid")
        panel.set(xlabel="x (µm)", aspect="equal")
    axes[0, 0].set_ylabel("y (µm)")
    figure.colorbar(bands, ax=axes, label="potential (mV)", ticks=levels[::5], shrink=0.8)
    title_each(axes, [f"t = {show(time, 's')}" for time in result.time.to_numpy()])
    return figure


def _nanopore(points: pd.DataFrame) -> Figure:
    figure, axes = panels(1, 3, PAGE, 2.8, width_ratios=[3, 1, 1])
    curves, *maps = axes[0]
    for marker, (wall, curve) in zip(MARKERS, points.groupby("wall [C m-2]"), strict=False):
        current, label = 1e12 * curve["current y_max [A]"], "charged" if wall else "uncharged"
        curves.plot(curve["bias [V]"], current, marker=marker, label=label)
    curves.set(xlabel="bias of the base against the tip (V)", ylabel="current (pA)")
    curves.grid()
    curves.legend()

    extremes = points[points["wall [C m-2]"] != 0].sort_values("bias [V]").iloc[[0, -1]]
    results = [_load(file) for file in extremes["file"]]
    fields = [result.concentration.sel(species="Cl-") for result in results]
    norm = LogNorm(min(float(f.min()) for f in fields), max(float(f.max()) for f in fields))
    for panel, result, field in zip(maps, results, fields, strict=True):
        x, y = 1e9 * edges(result, "x"), 1e9 * edges(result, "y")
        mesh = panel.pcolormesh(x, y, field.T, norm=norm, rasterized=True)
        panel.set(xlabel="radius (nm)", xlim=(0, x[-1] / 2), facecolor="0.85")
    maps[0].set_ylabel("axial position (nm)")
    maps[1].tick_params(labelleft=False)
    figure.colorbar(mesh, ax=maps, label="Cl- (mM)")
    title_each(axes, ["Current", *(f"{bias:+g} V" for bias in extremes["bias [V]"])])
    return figure


if __name__ == "__main__":
    write_figures(plot)
