"""What each ion carries through the channel, and where it sits."""

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from pnpcore.toolkit.drawing import edges
from workflow.present.closed_forms import FARADAY
from workflow.present.examples import Sweeps, load
from workflow.present.figures import MARKERS, PAGE, panels, title_each

_VALENCES = {"K+": 1, "Cl-": -1}


def plot(sweeps: Sweeps) -> Figure:
    points = sweeps.points("ion_channel").sort_values("bias [V]")
    results = [load(file) for file in points["file"]]
    figure, axes = panels(1, 3, PAGE, 2.8, width_ratios=[2, 1, 1])
    curves, *maps = axes[0]
    for marker, (name, valence) in zip(MARKERS, _VALENCES.items(), strict=False):
        flows = np.array([result.outflow.sel(species=name, boundary="y_max") for result in results])
        current = 1e12 * FARADAY * valence * flows
        curves.plot(1e3 * points["bias [V]"], current, marker=marker, label=name)
    curves.set(xlabel="bias (mV)", ylabel="current (pA)")
    curves.grid()
    curves.legend()

    shown = results[-1]
    x, y = 1e9 * edges(shown, "x"), 1e9 * edges(shown, "y")
    norm = LogNorm(float(shown.concentration.min()), float(shown.concentration.max()))
    for panel, name in zip(maps, _VALENCES, strict=True):
        field = shown.concentration.sel(species=name)
        mesh = panel.pcolormesh(x, y, field.T, norm=norm, rasterized=True)
        panel.set(xlabel="radius (nm)", xlim=(0, x[-1] / 2), ylim=(y[0] / 1.5, y[-1] / 1.5))
        panel.set_facecolor("0.85")
    maps[0].set_ylabel("axial position (nm)")
    maps[1].tick_params(labelleft=False)
    highest = f"{1e3 * points['bias [V]'].iloc[-1]:g} mV"
    figure.colorbar(mesh, ax=maps, label=f"concentration at {highest} (mM)")
    title_each(axes, ["Current", *_VALENCES])
    return figure
