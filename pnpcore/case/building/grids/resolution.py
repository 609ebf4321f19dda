"""Warns of double layers that the grid does not resolve."""

import math
from collections.abc import Iterator

import numpy as np

from pnpcore.case.building.grids.layers import Layer
from pnpcore.case.building.regions import Regions
from pnpcore.case.report import shorten

_TOO_WIDE = 0.5  # of the layer's thickness; the charge is then about 3% off
_ENOUGH = 0.15
_PREFIXES = (("m", 1.0), ("mm", 1e-3), ("um", 1e-6), ("nm", 1e-9))


def unresolved_layers(layers: list[Layer], regions: Regions) -> Iterator[str]:
    """Where the accuracy is checked, refinement sees to the automatic axes."""
    spec = regions.spec
    judged = np.array([spec.accuracy is None or axis.count is not None for axis in spec.axes])

    def show(length: float) -> str:
        if not spec.physical:
            return f"{length:.2g}"
        metres = length * regions.sampler.length
        unit, size = next((p for p in _PREFIXES if metres >= p[1]), _PREFIXES[-1])
        return f"{float(f'{metres / size:.2g}'):g} {unit}"

    for layer in layers:
        if math.isinf(layer.likely):
            continue
        surface = layer.surface
        # On a slope, what counts is the width of the cells along the normal.
        depth = surface.faces.depth * surface.area / surface.faces.area
        widest = depth[regions.wetted(surface.faces) & judged[surface.faces.axis]].max(initial=0)
        start = f"the grid does not resolve the double layer at {shorten(surface.name)}"
        if widest > _TOO_WIDE * layer.likely:
            yield (
                f"{start}: cells there are {show(widest)} wide, and a width of "
                f"{show(_ENOUGH * layer.thinnest)} would do; grade the grid with 'finest'"
            )
        elif widest and not surface.inside and _grows_too_fast(layer, regions):
            yield (
                f"{start}: cells widen too fast, and a width of {show(_ENOUGH * layer.thinnest)} "
                "that grows by a fifth from cell to cell would do; use more 'cells'"
            )


def _grows_too_fast(layer: Layer, regions: Regions) -> bool:
    faces = layer.surface.faces
    widths = regions.grid.widths[faces.axis[0]][:: -faces.side[0]]
    distance = np.cumsum(widths) - widths
    within = distance < 2 * layer.debye_length
    return bool((widths > _TOO_WIDE * layer.likely + distance)[within].any())
