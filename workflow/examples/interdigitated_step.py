"""Equipotentials above the fingers as the field is screened."""

import numpy as np
from matplotlib.figure import Figure

from pnpcore.toolkit.drawing import show
from workflow.present.examples import Sweeps
from workflow.present.figures import PAGE, panels, title_each


def plot(sweeps: Sweeps) -> Figure:
    result = sweeps.result("interdigitated_step")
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
