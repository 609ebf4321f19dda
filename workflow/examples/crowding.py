"""The capacitance of ions with a size, beside that of point ions."""

import numpy as np
from matplotlib.figure import Figure
from scipy.constants import epsilon_0

from pnpcore.toolkit.drawing import show
from workflow.present.closed_forms import THERMAL_VOLTAGE, debye_length
from workflow.present.examples import Sweeps
from workflow.present.figures import COLUMN, MARKERS, panels

_WATER = 78.5


def plot(sweeps: Sweeps) -> Figure:
    points = sweeps.points("crowding")
    figure, ((axes,),) = panels(1, 1, COLUMN, 2.6)
    biases = np.linspace(points["bias [V]"].min(), points["bias [V]"].max(), 400)
    for marker, (_, curve) in zip(MARKERS, points.groupby("salt [mol m-3]"), strict=False):
        salt, capacitance = curve["salt [mol m-3]"].iloc[0], 100 * curve["capacitance [F m-2]"]
        label = show(salt, "mol m-3")
        (line,) = axes.plot(1e3 * curve["bias [V]"], capacitance, marker=marker, label=label)
        at_rest = 100 * _WATER * epsilon_0 / debye_length(_WATER, salt)
        point_ions = at_rest * np.cosh(biases / (2 * THERMAL_VOLTAGE))
        axes.plot(1e3 * biases, point_ions, color=line.get_color(), linestyle=":", linewidth=0.9)
    top = 130 * points["capacitance [F m-2]"].max()
    axes.set(xlabel="bias (mV)", ylabel="differential capacitance (µF/cm²)", ylim=(0, top))
    axes.legend(loc="upper right")
    return figure
