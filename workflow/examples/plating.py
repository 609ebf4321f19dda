"""The potential under a set current, and each reaction's share of it."""

from matplotlib.figure import Figure

from workflow.present.examples import Sweeps
from workflow.present.figures import PAGE, panels, title_each


def plot(sweeps: Sweeps) -> Figure:
    wall = sweeps.result("plating").sel(boundary="x_min").isel(step_time=slice(1, None))
    figure, axes = panels(1, 2, PAGE, 2.5)
    potential, shares = axes[0]
    potential.plot(wall.step_time, wall.boundary_potential, color="black")
    potential.set(xlabel="time (s)", ylabel="potential (V)")
    for line, name in zip(("-", "--"), wall.reaction.to_numpy(), strict=True):
        current = 0.1 * wall.instantaneous_faradaic_current.sel(reaction=name)
        shares.plot(wall.step_time, current, linestyle=line, label=name)
    shares.set(xlabel="time (s)", ylabel="current (mA/cm²)")
    shares.legend()
    title_each(axes, ["The electrode's potential", "The two reactions"])
    return figure
