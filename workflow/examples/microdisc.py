"""A microdisc's current between its two limits, and the hemisphere that feeds it."""

import numpy as np
from matplotlib.figure import Figure

from workflow.present.closed_forms import FARADAY
from workflow.present.examples import Sweeps
from workflow.present.figures import PAGE, panels, title_each

_RADIUS, _DIFFUSIVITY, _BULK = 5e-6, 7e-10, 1  # as in the example


def plot(sweeps: Sweeps) -> Figure:
    result = sweeps.result("microdisc")
    figure, axes = panels(1, 2, PAGE, 2.8)
    decay, layer = axes[0]
    disc = result.sel(boundary="disc", step_time=result.step_time > float(result.time[0]) / 10)
    time, per_flux = disc.step_time, 1e9 * FARADAY * _BULK * _RADIUS
    decay.loglog(time, 1e9 * disc.instantaneous_current, label="computed")
    decay.plot(
        time, per_flux * _RADIUS * np.sqrt(np.pi * _DIFFUSIVITY / time), "--", label="Cottrell"
    )
    decay.axhline(4 * per_flux * _DIFFUSIVITY, color="C2", linestyle=":", label="steady state")
    decay.set(xlabel="time (s)", ylabel="current (nA)", ylim=(0.7, None))
    decay.legend()
    left = result.concentration.sel(species="Fc").isel(time=-1)
    bands = layer.contourf(1e6 * left.x, 1e6 * left.y, left.T, np.linspace(0, 1.0001, 11))
    layer.set(
        xlabel="radius (µm)", ylabel="height (µm)", xlim=(0, 25), ylim=(0, 25), aspect="equal"
    )
    figure.colorbar(bands, ax=layer, label="Fc (mM)", ticks=np.linspace(0, 1, 6))
    title_each(axes, ["Current", "The reactant at the end"])
    return figure
