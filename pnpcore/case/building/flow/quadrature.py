"""The flows of a velocity through a grid's faces, by Gauss's rule."""

import math
from itertools import product

import numpy as np

from pnpcore.arrays import Floats, Mask
from pnpcore.case.building.flow.field import Field
from pnpcore.case.description.schema import AXES
from pnpcore.geometry.grid import GAUSS_NODES, GAUSS_WEIGHTS, Grid


def face_areas(grid: Grid, axis: int) -> Floats:
    """Of all faces across an axis, those on its two sides included."""
    factors = [*grid.measures]
    factors[axis] = grid.face_measure(axis)
    return np.asarray(math.prod(grid.along(other, f) for other, f in enumerate(factors)))


def mean_velocities(field: Field, grid: Grid, axis: int, used: Mask) -> Floats:
    """On those faces, and 0 where they are not `used`. Raises `Fault` unless they are finite.

    A cell that a solid cuts counts as a whole cell of electrolyte, so its faces take the mean over
    the part that is outside the solid.
    """
    rules = [
        list(zip(GAUSS_NODES, GAUSS_WEIGHTS, strict=True))
        if other != axis and AXES[other] in field.trees[axis].names
        else [(0.5, 1.0)]
        for other in range(len(grid.shape))
    ]
    total = weight = np.zeros(())
    for nodes in product(*rules):
        points = tuple(
            grid.along(a, grid.edges[a] if a == axis else grid.edges[a][:-1] + at * grid.widths[a])
            for a, (at, _) in enumerate(nodes)
        )
        wet = field.wet(points)
        share = math.prod(w for _, w in nodes) * wet
        if grid.geometry == "cylindrical" and len(rules[0]) > 1:
            share = share * points[0]
        values = np.where(wet, field.unchecked(axis, points), 0.0)
        if not np.isfinite(values).all():
            values = field.component(axis, points, wet & used)
        total, weight = total + share * values, weight + share
    return np.where(used, total / np.where(weight > 0, weight, 1.0), 0.0)
