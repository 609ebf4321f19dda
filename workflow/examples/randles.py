"""Randles's spectrum at several rate constants."""

from typing import Any

from matplotlib.figure import Figure

from workflow.present.examples import Sweeps, load
from workflow.present.figures import COLUMN, MARKERS, panels


def plot(sweeps: Sweeps) -> Figure:
    points = sweeps.points("randles")
    figure, ((axes,),) = panels(1, 1, 1.4 * COLUMN, 2.4)
    for marker, k0, file in zip(MARKERS, points["k0 [m s-1]"], points.file, strict=False):
        result = load(file)
        look: dict[str, Any] = {"marker": marker, "markersize": 2.5, "label": f"{100 * k0:g} cm/s"}
        axes.plot(result.impedance_real, -result.impedance_imag, **look)
    axes.set(
        xlabel="Re Z (Ω)", ylabel="$-$Im Z (Ω)", xlim=(0, None), ylim=(0, None), aspect="equal"
    )
    axes.legend(title="rate constant")
    return figure
