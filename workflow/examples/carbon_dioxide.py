"""The two products' currents, and what the hydroxide does to the layer."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from workflow.present.examples import Sweeps, load
from workflow.present.figures import MARKERS, PAGE, panels, title_each


def plot(sweeps: Sweeps) -> Figure:
    points = sweeps.points("carbon_dioxide")
    biases, results = points["bias [V]"], [load(file) for file in points.file]
    figure, axes = panels(1, 3, PAGE, 2.5)
    shares, acidity, gas = axes[0]
    currents = xr.concat([result.faradaic_current for result in results], "bias")
    for marker, name in zip(MARKERS, currents.reaction.to_numpy(), strict=False):
        shares.semilogy(biases, -0.1 * currents.sel(reaction=name), marker=marker, label=name)
    shares.set(xlabel="bias (V)", ylabel="reduction current (mA/cm²)")
    shares.legend()
    for bias, result in list(zip(biases, results, strict=True))[::-2]:
        protons, carbon_dioxide = result.concentration.sel(species=["H+", "CO2"])
        acidity.semilogx(1e9 * result.x, 3 - np.log10(protons))
        gas.plot(1e6 * result.x, carbon_dioxide, label=f"{bias:g} V")
    acidity.set(xlabel="x (nm)", ylabel="pH", xlim=(0.1, None))
    gas.set(xlabel="x (µm)", ylabel="CO₂ (mM)", ylim=(0, None))
    figure.legend(handles=gas.lines, loc="outside right center")
    title_each(axes, ["Currents", "pH", "Carbon dioxide"])
    return figure
