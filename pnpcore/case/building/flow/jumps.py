"""The true surfaces on which a velocity may jump: those of solids, and those in its formulas."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pnpcore.arrays import Floats, Mask
from pnpcore.case.building.flow.field import BESIDE, Field
from pnpcore.case.description.schema import AXES
from pnpcore.case.text.formula.derivative import derivative
from pnpcore.case.text.formula.landmarks import jump_levels
from pnpcore.case.text.formula.tree import Tree
from pnpcore.geometry.faces import Faces
from pnpcore.geometry.grid import Grid, Points
from pnpcore.geometry.staircase import crossings


class Sheet(NamedTuple):
    """Pieces of a surface, with a point just behind and one just ahead of each."""

    behind: Points
    ahead: Points
    normal: Floats  # (axis, piece)
    area: Floats


def sheets(field: Field, trees: list[Tree], grid: Grid) -> Iterator[Sheet]:
    """As seen along the lines between the grid's centres."""
    for level in (level for tree in trees for level in jump_levels(tree)):
        above = np.broadcast_to(field.values(level, grid.points) > 0, grid.shape)
        if len(faces := Faces.between(grid, ~above, above)):
            yield _sheet(field, level, faces)


def _sheet(field: Field, level: Tree, faces: Faces) -> Sheet:
    def above(points: Points) -> Mask:
        return field.values(level, points) > 0

    on = crossings(faces, above)
    slopes = (field.values(derivative(level, name), tuple(on)) for name in AXES[: len(on)])
    gradient = np.array([np.broadcast_to(slope, len(faces)) for slope in slopes])
    steepness = np.linalg.norm(gradient, axis=0)
    normal = np.nan_to_num(gradient / steepness)
    offset = BESIDE * max(abs(edges).max() for edges in faces.grid.edges)
    behind, ahead = tuple(on - offset * normal), tuple(on + offset * normal)
    # Where the level itself jumps, the surface is that of an inner operation, with another normal.
    rise = field.values(level, ahead) - field.values(level, behind)
    smooth = abs(rise) < 100 * offset * field.sampler.length * steepness
    area = faces.area * abs(normal[faces.axis, np.arange(len(faces))]) * smooth
    return Sheet(behind, ahead, normal, area)
