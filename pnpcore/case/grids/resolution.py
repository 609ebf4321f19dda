"""Warns of double layers that the grid does not resolve."""

import math
from collections.abc import Iterator

import numpy as np

from pnpcore.case.grids.layers import Layer
from pnpcore.case.layout import Layout
from pnpcore.case.report import shorten
from pnpcore.case.sampling import Sampler

_TOO_WIDE = 0.5  # of the layer's thickness; the charge is then about 3% off
_ENOUGH = 0.15
_PREFIXES = (("m", 1.0), ("mm", 1e-3), ("um", 1e-6), ("nm", 1e-9))


def unresolved_layers(layers: list[Layer], layout: Layout, sampler: Sampler) -> Iterator[str]:
    def show(length: float) -> str:
        if not sampler.spec.physical:
            return f"{length:.2g}"
        metres = length * sampler.scales.length
        unit, size = next((p for p in _PREFIXES if metres >= p[1]), _PREFIXES[-1])
        return f"{float(f'{metres / size:.2g}'):g} {unit}"

    for layer in layers:
        if math.isinf(layer.likely):
            continue
        surface = layer.surface
        # On a slope, what counts is the width of the cells along the normal.
        depth = surface.faces.depth * surface.area / surface.faces.area
        widest = depth[layout.wetted(surface.faces)].max()
        start = f"the grid does not resolve the double layer at {shorten(str(surface.key[1]))}"
        if widest > _TOO_WIDE * layer.likely:
            yield (
                f"{start}: cells there are {show(widest)} wide, and a width of "
                f"{show(_ENOUGH * layer.thinnest)} would do; grade the grid with 'finest'"
            )
        elif not surface.inside and _grows_too_fast(layer, layout):
            yield (
                f"{start}: cells widen too fast, and a width of {show(_ENOUGH * layer.thinnest)} "
                "that grows by a fifth from cell to cell would do; use more 'cells'"
            )


def _grows_too_fast(layer: Layer, layout: Layout) -> bool:
    faces = layer.surface.faces
    widths = layout.grid.widths[faces.axis[0]][:: -faces.side[0]]
    distance = np.cumsum(widths) - widths
    within = distance < 2 * layer.debye_length
    return bool((widths > _TOO_WIDE * layer.likely + distance)[within].any())
