"""The current to a membrane, and the salt beside it."""

from matplotlib.figure import Figure

from pnpcore.toolkit.drawing import show
from workflow.present.examples import Sweeps, load
from workflow.present.figures import PAGE, panels, title_each


def plot(sweeps: Sweeps) -> Figure:
    points = sweeps.points("limiting_current")
    figure, axes = panels(1, 2, PAGE, 2.5)
    curve, profiles = axes[0]
    curve.plot(1e3 * points["bias [V]"], 0.1 * points["current x_min [A m-2]"], marker="o")
    curve.set(xlabel="bias (mV)", ylabel="current (mA/cm²)")
    for bias, file in points[["bias [V]", "file"]].to_numpy()[::3]:
        anions = load(file).concentration.sel(species="Cl-")
        profiles.plot(1e6 * anions.x, anions, label=show(bias, "V"))
    profiles.set(xlabel="x (µm)", ylabel="Cl- (mM)")
    profiles.legend()
    title_each(axes, ["Current", "Salt in the unstirred layer"])
    return figure
