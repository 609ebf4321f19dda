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
    result = load(last.file)
    salt = result.concentration.sel(species="Na+")
    levels = np.linspace(0, 10.001, 11)  # so that round-off in the feed draws no contour
    bands = channel.contourf(1e3 * salt.x, 1e3 * salt.y, salt.T, levels)
    heights = np.linspace(0, float(result.y_bounds.max()), 13)[1:-1]
    speed = result.velocity.sel(component="x").sel(x=0, method="nearest").interp(y=heights)
    channel.quiver(0 * heights, 1e3 * heights, speed, 0 * speed, scale=5 * float(speed.max()))
    channel.set(xlabel="along the flow (mm)", ylabel="from the cation membrane (mm)")
    figure.colorbar(bands, ax=channel, label="NaCl (mM)", ticks=range(0, 11, 2))
    title_each(axes, ["Current", f"Salt at {last['bias [V]']:g} V"])
    return figure
