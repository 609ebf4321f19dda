"""The first cell, as `pnpcore plot` draws it."""

from matplotlib.figure import Figure

from pnpcore.toolkit.drawing import draw
from workflow.present.examples import Sweeps


def plot(sweeps: Sweeps) -> Figure:
    return draw(sweeps.result("cell"))
