"""The current of a bipolar membrane, the pH across it, and the ions at its junction."""

import numpy as np
from matplotlib.figure import Figure

from pnpcore.toolkit.drawing import show
from workflow.present.closed_forms import FARADAY
from workflow.present.examples import Sweeps, load
from workflow.present.figures import PAGE, panels, title_each

_JUNCTION = 10e-9  # how far to show on each side
_MOBILE = {"K+": "--", "Cl-": "--", "H+": "-", "OH-": "-"}


def plot(sweeps: Sweeps) -> Figure:
    points = sweeps.points("bipolar_membrane").sort_values("bias [V]")
    results = [load(file) for file in points["file"]]
    figure, axes = panels(1, 3, PAGE, 2.6)
    currents, acidity, junction = axes[0]

    leaving = [result.outflow.sel(boundary="x_max") for result in results]
    split = np.array(
        [FARADAY * (flow.sel(species="H+") - flow.sel(species="OH-")) for flow in leaving]
    )
    currents.plot(points["bias [V]"], 0.1 * points["current x_min [A m-2]"], "o-", label="all ions")
    currents.plot(points["bias [V]"], 0.1 * split, "s--", label="H+ and OH-")
    currents.set(xlabel="reverse bias (V)", ylabel="current (mA/cm²)")
    currents.legend()

    for bias, result in list(zip(points["bias [V]"], results, strict=True))[1::3]:
        ph = -np.log10(1e-3 * result.concentration.sel(species="H+"))
        acidity.plot(1e6 * result.x, ph, label=show(bias, "V"))
    acidity.set(xlabel="x (µm)", ylabel="pH")
    acidity.legend()

    near = results[-1].concentration.sel(x=slice(-_JUNCTION, _JUNCTION))
    for name, line in _MOBILE.items():
        junction.semilogy(1e9 * near.x, near.sel(species=name), line, label=name)
    junction.set(xlabel="x (nm)", ylabel="concentration (mM)", ylim=(1e-4, None))
    junction.legend(loc="center left")
    highest = show(points["bias [V]"].iloc[-1], "V")
    title_each(axes, ["Current", "Across the membrane", f"The junction at {highest}"])
    return figure
