"""Estimates how thin a flow keeps the diffusion layer on a wall."""

import math

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case.building.flow.field import Field
from pnpcore.case.building.flow.verdict import TOLERANCE, is_open
from pnpcore.case.building.regions import Regions, Surface
from pnpcore.geometry.staircase import crossings

_DEPTHS = np.geomspace(1e-8, 0.5, 120)[:, np.newaxis]  # of the cell, along a face's normal
_MOST_FACES, _MOST_TIMES = 200, 16


def convective_layer(regions: Regions, wall: Surface, diffusivity: float) -> float:
    """In the length scale, as is the diffusivity; infinite where the flow makes no layer.

    It is the least depth over which diffusion takes as long as the liquid needs to cross that depth
    or to pass the wall. Levich's and Lévêque's layers are this thick, but for a factor near 1.
    """
    faces = wall.faces[regions.wetted(wall.faces)]
    if not regions.spec.velocity or not len(faces):
        return math.inf
    on = crossings(faces, wall.inside) if wall.inside else np.array(faces.points)
    chosen = np.arange(len(faces)) % (1 + len(faces) // _MOST_FACES) == 0
    extents, faces, on = np.ptp(on, axis=1), faces[chosen], on[:, chosen]
    lower, upper = (np.array([edges[end] for edges in regions.grid.edges]) for end in (0, -1))
    depths = _DEPTHS * (upper - lower)[faces.axis]
    rays = tuple(
        np.clip(on[axis] - (faces.axis == axis) * faces.side * depths, lower[axis], upper[axis])
        for axis in range(len(on))
    )

    def thickness(field: Field) -> float:
        speeds: Floats = abs(field.vectors(rays)) / regions.sampler.length
        rates = (speeds / np.maximum(extents[:, np.newaxis, np.newaxis], depths)).sum(axis=0)
        reached = rates * depths**2 >= diffusivity
        if is_open(wall):  # what passes through it leaves no layer
            normal = speeds[faces.axis, 0, np.arange(len(faces))]
            reached &= normal <= TOLERANCE * speeds.max(axis=(0, 1))
        return float(depths.min(where=reached, initial=math.inf))

    return min(map(thickness, Field.of(regions.sampler).moments(_MOST_TIMES)))
