"""The same voltammogram at the three levels of electrostatics, with much salt and with little."""

from matplotlib.figure import Figure

from workflow.present.examples import Sweeps, load
from workflow.present.figures import PAGE, panels, title_each

_SALT = "salt [mol m-3]"


def plot(sweeps: Sweeps) -> Figure:
    salts = list(sweeps.points("voltammogram").groupby(_SALT, sort=False))
    figure, axes = panels(1, len(salts), PAGE, 2.7, sharey=True)
    for panel, (_, points) in zip(axes.flat, salts, strict=True):
        for line, level, file in zip(("-", "--", ":"), points.level, points.file, strict=True):
            wall = load(file).sel(boundary="x_min")
            potential, current = 1e3 * wall.boundary_potential, 1e6 * wall.instantaneous_current
            panel.plot(potential[1:], current[1:], linestyle=line, label=level)
        panel.set_xlabel("potential (mV)")
    axes[0, 0].set_ylabel("current (µA)")
    axes[0, 0].legend()
    title_each(axes, [f"{rows[_SALT].iloc[0]:g} mM KCl" for _, rows in salts])
    return figure
