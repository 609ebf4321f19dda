"""The style, units and ready-made panels of `pnpcore plot`."""

from pnpcore.output.units import convenient, show
from pnpcore.plotting.figure import draw
from pnpcore.plotting.labels import edges, shown
from pnpcore.plotting.maps import draw_maps
from pnpcore.plotting.spectrum import draw_spectrum
from pnpcore.plotting.style import plain, styled

__all__ = [
    "convenient",
    "draw",
    "draw_maps",
    "draw_spectrum",
    "edges",
    "plain",
    "show",
    "shown",
    "styled",
]
