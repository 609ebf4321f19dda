"""The current between two membranes, and the salt that is left in the channel."""

import numpy as np
from matplotlib.figure import Figure

from workflow.present.examples import Sweeps, load
from workflow.present.figures import PAGE, panels, title_each


def plot(sweeps: Sweeps) -> Figure:
    points = sweeps.points("electrodialysis")
    figure, axes = panels(1, 2, PAGE, 2.5, width_ratios=[1, 2])
    curve, channel = axes[0]
    curve.plot(points["bias [V]"], 1e3 * points["current anion_membrane [A]"], marker="o")
    curve.set(xlabel="bias (V)", ylabel="current (mA)", xlim=(0, None), ylim=(0, None))
    last = points.iloc[-1]
    salt = load(last.file).concentration.sel(species="Na+")
    levels = np.linspace(0, 10.001, 11)  # so that round-off in the feed draws no contour
    bands = channel.contourf(1e3 * salt.x, 1e3 * salt.y, salt.T, levels)
    channel.set(xlabel="along the flow (mm)", ylabel="from the cation membrane (mm)")
    figure.colorbar(bands, ax=channel, label="NaCl (mM)", ticks=range(0, 11, 2))
    title_each(axes, ["Current", f"Salt at {last['bias [V]']:g} V"])
    return figure
