"""The style, units and ready-made panels of `pnpcore plot`, and the figure of a sweep."""

from pnpcore.output.units import convenient, show
from pnpcore.plotting.figure import draw
from pnpcore.plotting.labels import edges, shown
from pnpcore.plotting.maps import draw_maps
from pnpcore.plotting.spectrum import draw_spectrum
from pnpcore.plotting.style import MARKERS, plain, save, styled
from pnpcore.sweeps.figure import draw_sweep

__all__ = [
    "MARKERS",
    "convenient",
    "draw",
    "draw_maps",
    "draw_spectrum",
    "draw_sweep",
    "edges",
    "plain",
    "save",
    "show",
    "shown",
    "styled",
]
