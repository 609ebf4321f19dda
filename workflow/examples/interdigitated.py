"""The spectrum of the fingers, above their steady fields."""

from matplotlib.figure import Figure

from pnpcore.toolkit.drawing import draw_maps, draw_spectrum
from workflow.present.examples import Sweeps
from workflow.present.figures import PAGE


def plot(sweeps: Sweeps) -> Figure:
    result = sweeps.result("interdigitated")
    figure = Figure(figsize=(PAGE, 5.4))
    upper, lower = figure.subfigures(2, height_ratios=[3, 2.3], squeeze=False).flat
    draw_spectrum(upper, result)
    draw_maps(lower, result)
    return figure
