"""Where single values converge slowly: at staircases and in corners."""

from collections.abc import Sequence

import numpy as np

from pnpcore.accuracy.regridding import cuts
from pnpcore.arrays import Indices, Mask
from pnpcore.case import AxisRule
from pnpcore.discrete.problem import Problem
from pnpcore.geometry.grid import neighbours

_MARGIN = 3  # cells
_MOST_OF_AN_AXIS = 0.1  # that a corner's margin may take


def materials(problem: Problem) -> Indices:
    """0 in the electrolyte, 1 in a dielectric and 2 in an electrode."""
    return (1 * ~problem.fluid + problem.metal).reshape(problem.shape)


def beside_staircase(problem: Problem, rule: AxisRule, axis: int) -> Mask:
    """The cells on either side of a step across this axis, in a solid or in a patch's outline."""
    lower, upper = neighbours(axis)
    material, faces = materials(problem), problem.boundary_faces
    steps = material[lower] != material[upper]
    patch = np.full(problem.shape, -1)  # off the walls; and 0 on the sides themselves
    sides = 2 * len(problem.shape)
    np.maximum.at(patch.ravel(), faces.cell, np.where(faces.boundary < sides, 0, faces.boundary))
    if rule.curved:
        rim = (patch[lower] != patch[upper]) & (np.minimum(patch[lower], patch[upper]) >= 0)
        np.moveaxis(rim, axis, 0)[[0, -1]] = False  # where a wall's cells meet the next wall's
        steps |= rim
    flat = cuts(problem.edges[axis], rule.anchors)[1:-1] - 1
    np.moveaxis(steps, axis, 0)[flat] = False
    cells = np.zeros(problem.shape, bool)
    cells[lower] |= steps
    cells[upper] |= steps
    return cells


def near_corners(problem: Problem, rules: Sequence[AxisRule]) -> Mask:
    """The cells near walls or anchors along two axes at once, as at an electrode's edge."""
    count = np.zeros(problem.shape, int)
    for axis, (edges, rule) in enumerate(zip(problem.edges, rules, strict=True)):
        cells, near = len(edges) - 1, np.zeros(len(edges) - 1, bool)
        margin = min(_MARGIN, int(_MOST_OF_AN_AXIS * cells))
        for edge in cuts(edges, rule.anchors):
            near[max(edge - margin, 0) : edge + margin] = True
        np.moveaxis(count, axis, -1)[...] += near
    return count > 1
