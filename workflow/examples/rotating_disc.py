"""The waves on a rotating disc, and Koutecky and Levich's plot of them."""

import numpy as np
from matplotlib.figure import Figure

from workflow.present.examples import Sweeps, load
from workflow.present.figures import MARKERS, PAGE, panels, title_each

_READ_AT = (250, 200, -150)  # mV: the formal potential, on the wave, and the plateau


def plot(sweeps: Sweeps) -> Figure:
    points = sweeps.points("rotating_disc")
    speeds = points.filter(regex=r"^speed").to_numpy()[:, 0]
    figure, axes = panels(1, 2, PAGE, 2.6)
    waves, lines = axes[0]
    readings = []
    for speed, file in zip(speeds, points.file, strict=True):
        disc = load(file).sel(boundary="x_min").isel(step_time=slice(None, 0, -1))
        potential, current = 1e3 * disc.boundary_potential, 1e6 * disc.instantaneous_current
        waves.plot(potential, current, label=f"{speed * 30 / np.pi:.0f} rpm")
        readings.append(np.interp(_READ_AT, potential, current))
    waves.set(xlabel="potential (mV)", ylabel="current (µA)")
    waves.legend()
    x = speeds**-0.5
    for marker, potential, y in zip(MARKERS, _READ_AT, -1e3 / np.transpose(readings), strict=False):
        (marks,) = lines.plot(x, y, marker, label=f"{potential} mV")
        ends = np.array([0, x.max()])
        lines.plot(ends, np.polyval(np.polyfit(x, y, 1), ends), color=marks.get_color(), lw=0.8)
    lines.set(xlabel="speed$^{-1/2}$ ((rad/s)$^{-1/2}$)", ylabel="$-1$ / current (1/mA)")
    lines.set(xlim=(0, None), ylim=(0, None))
    lines.legend()
    title_each(axes, ["Waves", "Koutecky-Levich plot"])
    return figure
