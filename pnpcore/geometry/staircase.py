"""The true surface behind a staircase of faces."""

from collections.abc import Callable

import numpy as np

from pnpcore.arrays import Floats, Mask
from pnpcore.geometry.faces import Faces
from pnpcore.geometry.grid import Points

Inside = Callable[[Points], Mask]

_OFFSET = 1 / 256  # of a cell's width, between the lines that find the surface's slope


def crossings(faces: Faces, inside: Inside) -> Floats:
    """(axis, face): the point where the line between a face's two centres enters the solid."""
    outer, inner = np.array(faces.centres), np.array(faces.opposite.centres)
    return np.asarray(outer + _entry(inside, outer, inner) * (inner - outer))


def true_areas(faces: Faces, inside: Inside) -> Floats:
    """Each face's share of the surface of the solid that it looks at.

    A piece of surface with area A and normal n shows A |n_i| of faces across axis i. Counting each
    with the factor |n_i| therefore adds up to A. The normal comes from where neighbouring lines
    enter the solid; of the two sides the flatter one counts, so that the faces of a box are exact.
    """
    outer, inner = np.array(faces.centres), np.array(faces.opposite.centres)
    span = inner - outer
    distance = np.abs(span).sum(axis=0)
    entry = _entry(inside, outer, inner)
    widths = np.array(faces.of_cells(faces.grid.widths))
    steepness = np.zeros(len(faces))
    for turn in range(1, len(outer)):
        across = np.arange(len(outer))[:, None] == (faces.axis + turn) % len(outer)
        shift = _OFFSET * widths * across
        # These lines overshoot the centres, since the surface may pass through one.
        start, end = outer + (entry - 0.25) * span, outer + (entry + 0.25) * span
        rises = [abs(_entry(inside, start + s, end + s) - 0.5) / 2 for s in (shift, -shift)]
        steepness += (np.minimum(*rises) * distance / shift.sum(axis=0)) ** 2
    return np.asarray(faces.area / np.sqrt(1 + steepness))


def _entry(inside: Inside, start: Floats, end: Floats) -> Floats:
    """The fraction of the way at which a line enters; 0 or 1 if it does not."""
    fraction, span = np.full(start.shape[1], 0.5), end - start
    for halving in range(2, 46):
        fraction += np.where(inside(tuple(start + fraction * span)), -1, 1) * 0.5**halving
    return fraction
