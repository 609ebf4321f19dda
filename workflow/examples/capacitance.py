"""Capacitance against bias, for each salt concentration."""

from matplotlib.figure import Figure

from pnpcore.toolkit.drawing import show
from workflow.present.examples import Sweeps
from workflow.present.figures import COLUMN, MARKERS, panels


def plot(sweeps: Sweeps) -> Figure:
    points = sweeps.points("capacitance")
    figure, ((axes,),) = panels(1, 1, COLUMN, 2.6)
    for marker, (_, curve) in zip(MARKERS, points.groupby("salt [mol m-3]"), strict=False):
        salt = show(curve["salt [mol m-3]"].iloc[0], "mol m-3")
        capacitance = 100 * curve["capacitance [F m-2]"]
        axes.plot(1e3 * curve["bias [V]"], capacitance, marker=marker, label=salt)
    axes.set(xlabel="bias (mV)", ylabel="differential capacitance (µF/cm²)", ylim=(0, None))
    axes.legend(loc="lower right")
    return figure
