"""Where a case's data jump, turn or meet a solid, whatever the grid."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case.building.sampling import Sampler
from pnpcore.case.description.kinds import PURE, Formula
from pnpcore.case.description.schema import AXES, SIDES
from pnpcore.case.report import Fault
from pnpcore.case.text.formula.evaluation import COMPARISONS, Variables, substitute
from pnpcore.case.text.formula.landmarks import Landmarks, find_landmarks
from pnpcore.case.text.formula.pieces import Line
from pnpcore.case.text.formula.tree import Call, Tree
from pnpcore.geometry.faces import Faces
from pnpcore.geometry.grading import stretches
from pnpcore.geometry.grid import Grid
from pnpcore.geometry.staircase import Inside, crossings, true_areas

_MOST_LANDMARKS = 1000  # of one formula along one axis
_PROBE_CELLS = 24
_MOST_PROBES = 10**7


class Mark(NamedTuple):
    formula: Formula
    axis: int
    found: Landmarks


class Contour:
    """The surface of a region, from the faces that a grid has on it."""

    def __init__(self, faces: Faces, inside: Inside) -> None:
        self.faces = faces
        self.points = crossings(faces, inside)  # (axis, face)
        self.flat = true_areas(faces, inside) > (1 - 1e-9) * faces.area

    def planes(self, axis: int) -> Floats:
        """The positions of its flat faces across an axis."""
        found = self.points[axis, (self.faces.axis == axis) & self.flat]
        return np.asarray(found[np.unique(found.round(11), return_index=True)[1]])


class Features:
    """Positions are in units of the length scale. Each search is made once, when first needed."""

    def __init__(self, sampler: Sampler) -> None:
        self.sampler, self.spec = sampler, sampler.spec
        unit = sampler.length
        self.ends = [(axis.ends[0] / unit, axis.ends[1] / unit) for axis in self.spec.axes]
        self.too_many: list[Fault] = []  # one for each search that `marks` has given up

    @cached_property
    def anchors(self) -> list[Floats]:
        """By axis, the inner positions where any grid should have an edge."""
        found = [[at / self.sampler.length for at in axis.at or []] for axis in self.spec.axes]
        for mark in self.marks:
            found[mark.axis].extend(mark.found.jumps)
        with suppress(Fault):  # too many features to probe; the jumps are then all that is known
            for region in self._regions():
                contour = Contour(*self.outline(region, self.probe))
                for axis, positions in enumerate(found):
                    positions.extend(contour.planes(axis))
        parts = (stretches(*ends, given) for ends, given in zip(self.ends, found, strict=True))
        return [np.array([lower for lower, _ in part[1:]]) for part in parts]

    @cached_property
    def marks(self) -> list[Mark]:
        marks = []
        for formula, key in self.sampler.keys.items():
            tree = self._where_it_applies(formula)
            for index, axis in enumerate(self.spec.axes):
                try:
                    if AXES[index] in tree.names:
                        found = _landmarks(tree, Line(AXES[index], *axis.ends), self.sampler.length)
                        marks.append(Mark(formula, index, found))
                except Fault as fault:
                    self.too_many.append(Fault(str(fault), key))
        return marks

    @cached_property
    def charged_regions(self) -> list[Formula]:
        """Those that `fixed_charge` marks out with more than one coordinate."""
        return list(_conditions(self.spec.fixed_charge.tree)) if self.spec.fixed_charge else []

    @cached_property
    def other_regions(self) -> list[Formula]:
        """Likewise for all other formulas but the solids', such as a round patch or a drop."""
        known = [self.spec.fixed_charge, *(solid.where for solid in self.spec.solids.values())]
        others = (formula for formula in self.sampler.keys if formula not in known)
        return [region for f in others for region in _conditions(self._where_it_applies(f))]

    @cached_property
    def curved_axes(self) -> set[str]:
        """Those along which some region may be a staircase."""
        return {name for region in self._regions() for name in region.tree.names}

    @cached_property
    def probe(self) -> Grid:
        """A coarse grid that misses no feature, however small."""
        positions = [list(np.linspace(*ends, _PROBE_CELLS + 1)) for ends in self.ends]
        for axis, ends in enumerate(self.ends):
            found = [part for mark in self.marks if mark.axis == axis for part in mark.found]
            beside = 1e-8 * np.ptp(ends) * np.array([[-1], [0], [1]])
            positions[axis].extend((np.concatenate([ends, *found]) + beside).ravel())
        grid = self._grid_through(positions)
        regions = [solid.where for solid in self.spec.solids.values()]
        regions += self.charged_regions + self.other_regions
        for region in regions if len(self.ends) > 1 else []:  # a closer look at each
            faces, inside = self.outline(region, grid)
            found_at = crossings(faces, inside)
            for axis in np.unique(faces.axis):
                extent = found_at[axis].min(), found_at[axis].max()
                positions[axis].extend(np.linspace(*extent, 14)[1:-1])
        return self._grid_through(positions)

    def outline(self, region: Formula, grid: Grid) -> tuple[Faces, Inside]:
        inside = partial(self.sampler.region, region)
        cells = inside(grid.points)
        return Faces.between(grid, ~cells, cells), inside

    def _regions(self) -> Iterator[Formula]:
        """They may have flat faces that no one coordinate shows, as in max(abs(x), abs(y)) < 1."""
        for formula in self.sampler.keys:
            yield from _conditions(self._where_it_applies(formula))

    def _where_it_applies(self, formula: Formula) -> Tree:
        """A boundary's formula has the coordinate of its side put in."""
        group, *names = self.sampler.keys[formula]
        if group != "boundaries":
            return formula.tree
        side = self.spec.boundaries[str(names[0])].side or str(names[0])
        axis, end = divmod(SIDES.index(side), 2)
        position = np.float64(self.spec.axes[axis].ends[end])
        return substitute(formula.tree, Variables({AXES[axis]: position}))

    def _grid_through(self, positions: list[list[float]]) -> Grid:
        parts = [stretches(*ends, given) for ends, given in zip(self.ends, positions, strict=True)]
        if math.prod(map(len, parts)) > _MOST_PROBES:
            raise Fault(
                "the case has too many features for the automatic grid; give 'cells'", ("grid",)
            )
        return self.sampler.grid([np.unique(part) for part in parts])


def _landmarks(tree: Tree, line: Line, unit: float) -> Landmarks:
    found = find_landmarks([tree], line)
    if sum(map(len, found)) > _MOST_LANDMARKS:
        raise Fault("has too many features for the automatic grid; give 'cells'")
    return Landmarks(*(part / unit for part in found))


def _conditions(tree: Tree) -> Iterator[Formula]:
    """The comparisons that may bound a curved region."""
    if isinstance(tree, Call) and len(tree.names & set(AXES)) > 1:
        if tree.operation in COMPARISONS and tree.names <= {*AXES, "t"}:
            yield Formula(tree, PURE, "finite")
        else:
            for operand in tree.operands:
                yield from _conditions(operand)
