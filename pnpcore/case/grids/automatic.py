"""Sizes the axes that give no number of cells, from a survey of the case on a coarse grid."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case.formula.evaluation import COMPARISONS
from pnpcore.case.formula.landmarks import Landmarks, find_landmarks
from pnpcore.case.formula.pieces import Line
from pnpcore.case.formula.tree import Call, Tree
from pnpcore.case.grids.layers import Layer, double_layers
from pnpcore.case.grids.survey import Survey
from pnpcore.case.layout import Layout
from pnpcore.case.quantities import PURE, Formula
from pnpcore.case.report import Fault, Report
from pnpcore.case.sampling import Sampler, formulas
from pnpcore.case.scales import Scales
from pnpcore.case.schema import AXES, Axis, Spec
from pnpcore.errors import CaseError
from pnpcore.geometry.faces import Faces
from pnpcore.geometry.grading import Growth, Refinement, sized, stretches
from pnpcore.geometry.grid import Grid
from pnpcore.geometry.staircase import Inside, crossings, true_areas

# By the number of axes. A layer's first cell is `near` times its thickness.
_GROWTH = {1: Growth(0.05, 0.1, 100), 2: Growth(0.125, 0.3, 20), 3: Growth(0.13, 0.45, 10)}
_CELLS_ON_A_CURVE = {2: (32, 200), 3: (16, 48)}
_CELLS_BETWEEN_STEPS = 100  # the width at a step or a patch's edge, as a part of the stretch
_PROBE_CELLS = 24
_MOST_PROBES = 10**7


def automatic_edges(spec: Spec, report: Report) -> dict[int, Floats]:
    """By axis, in units of the length scale."""
    wanted = [index for index, axis in enumerate(spec.axes) if axis.count is None]
    if not wanted:
        return {}
    design = _Design(spec, report)
    return {index: design.edges(index) for index in wanted}


def narrowest(axis: Axis, unit: float) -> float:
    """The least width of an automatic axis's cells: its `finest`, or what round-off allows."""
    return max(2e-14 * max(map(abs, axis.ends)), 0.9 * (axis.finest or 0)) / unit


def anchors(spec: Spec) -> list[Floats]:
    """By axis, where the data jump or a flat face lies: any grid should have an edge there."""
    try:
        found = _Design(spec, Report()).anchors
    except (Fault, CaseError):  # too many to list
        found = [[] for _ in spec.axes]
    unit = Scales.of(spec).length
    asked = [np.array(axis.at or []) / unit for axis in spec.axes]
    return [np.union1d(*positions) for positions in zip(found, asked, strict=True)]


class _Design:
    def __init__(self, spec: Spec, report: Report) -> None:
        self.spec, self.growth = spec, _GROWTH[len(spec.axes)]
        self.sampler = Sampler(spec, Scales.of(spec), Report())
        self.unit = self.sampler.scales.length
        self.ends = [(axis.ends[0] / self.unit, axis.ends[1] / self.unit) for axis in spec.axes]
        self.needs: list[list[Refinement]] = [[] for _ in spec.axes]
        self.anchors: list[list[float]] = [[] for _ in spec.axes]
        marks = list(self._landmarks(report))
        report.raise_if_any()

        regions = [solid.where for solid in spec.solids.values()]
        charged = list(_conditions(spec.fixed_charge.tree)) if spec.fixed_charge else []
        self.grid = self._probe(marks, regions + charged)
        survey = Survey(Layout(self.grid, self.sampler), self.sampler)
        self.bulk = survey.bulk.debye_length
        donnan = survey.bulk.neutralising(*survey.fixed_charge).debye_length
        layers = double_layers(survey)
        self.thinnest = min([self.bulk, *(layer.thinnest for layer in layers)])
        for layer in layers:
            self._resolve_layer(layer)
        for region in charged:
            self._resolve_surface(*self._outline(region, self.grid), donnan, self.bulk)
        for formula, axis, found in marks:
            self._resolve_steps(axis, found, donnan if formula is spec.fixed_charge else math.inf)
        if spec.geometry != "planar" and (inner := self.ends[0][0]) > 0:
            self._refine(0, inner, inner / 2, math.inf)

    def edges(self, index: int) -> Floats:
        axis, (start, end) = self.spec.axes[index], self.ends[index]
        if axis.at or axis.finest:
            for position in np.array(axis.at or axis.ends) / self.unit:
                self.anchors[index].append(position)
                width = (axis.finest or 0) / self.unit or self.growth.near * self.thinnest
                self.needs[index].append(
                    Refinement(position, position, 0 if axis.finest else width)
                )
        floor = narrowest(axis, self.unit)
        needs = [replace(need, width=max(need.width, floor)) for need in self.needs[index]]
        return sized(start, end, needs, self.anchors[index], self.growth)

    def _landmarks(self, report: Report) -> Iterator[tuple[Formula, int, Landmarks]]:
        for formula, key in formulas(self.spec):
            for index, axis in enumerate(self.spec.axes):
                if AXES[index] in formula.tree.names:
                    with report.collecting(key):
                        found = find_landmarks([formula.tree], Line(AXES[index], *axis.ends))
                        if sum(map(len, found)) > 1000:
                            raise Fault(
                                "has too many features for the automatic grid; give 'cells'"
                            )
                        yield formula, index, Landmarks(*(part / self.unit for part in found))

    def _probe(self, marks: list[tuple[Formula, int, Landmarks]], regions: list[Formula]) -> Grid:
        """A coarse grid that misses no feature, however small."""
        positions = [list(np.linspace(*ends, _PROBE_CELLS + 1)) for ends in self.ends]
        for axis, ends in enumerate(self.ends):
            found = [part for _, along, parts in marks if along == axis for part in parts]
            beside = 1e-8 * np.ptp(ends) * np.array([[-1], [0], [1]])
            positions[axis].extend((np.concatenate([ends, *found]) + beside).ravel())
        grid = self._grid_through(positions)
        for region in regions if len(self.ends) > 1 else []:  # a closer look at each
            faces, inside = self._outline(region, grid)
            found_at = crossings(faces, inside)
            for axis in np.unique(faces.axis):
                extent = found_at[axis].min(), found_at[axis].max()
                positions[axis].extend(np.linspace(*extent, 14)[1:-1])
        return self._grid_through(positions)

    def _grid_through(self, positions: list[list[float]]) -> Grid:
        parts = [stretches(*ends, given) for ends, given in zip(self.ends, positions, strict=True)]
        if math.prod(map(len, parts)) > _MOST_PROBES:
            raise Fault(
                "the case has too many features for the automatic grid; give 'cells'", ("grid",)
            )
        return Grid(tuple(np.unique(part) for part in parts), self.spec.geometry)

    def _outline(self, region: Formula, grid: Grid) -> tuple[Faces, Inside]:
        inside = partial(self.sampler.region, region)
        cells = inside(grid.points)
        return Faces.between(grid, ~cells, cells), inside

    def _refine(self, axis: int, position: float, thickness: float, reach: float) -> None:
        self.anchors[axis].append(position)
        self.needs[axis].append(Refinement(position, position, self.growth.near * thickness, reach))

    def _resolve_layer(self, layer: Layer) -> None:
        faces, inside = layer.surface.faces, layer.surface.inside
        if inside:
            self._resolve_surface(faces, inside, layer.thinnest, layer.debye_length)
        else:
            axis = faces.axis[0]
            self._refine(axis, faces.points[axis][0], layer.thinnest, 2 * layer.debye_length)

    def _resolve_surface(
        self, faces: Faces, inside: Inside, thickness: float, debye: float
    ) -> None:
        found_at = crossings(faces, inside)
        flat = true_areas(faces, inside) > (1 - 1e-9) * faces.area
        bands = {}
        for axis in np.unique(faces.axis):
            planes, curve = found_at[axis, (faces.axis == axis) & flat], found_at[axis, ~flat]
            for position in planes[np.unique(planes.round(11), return_index=True)[1]]:
                self._refine(axis, position, thickness, 2 * debye)
            if axis in faces.axis[~flat] and np.ptp(curve) > 1e-11:
                bands[axis] = curve.min(), curve.max()
        if bands:  # the same count along each axis, since a staircase is as fine as its steps
            shortest = min(upper - lower for lower, upper in bands.values())
            cells = np.clip(shortest / (0.25 * thickness), *_CELLS_ON_A_CURVE[len(self.ends)])
            for axis, (lower, upper) in bands.items():
                self.needs[axis].append(
                    Refinement(lower, upper, (upper - lower) / cells, 2 * debye)
                )

    def _resolve_steps(self, axis: int, found: Landmarks, thickness: float) -> None:
        points = np.sort(np.concatenate([*found, self.ends[axis]]))
        gaps = np.diff(points)
        for position, gap in zip(points[1:-1], np.minimum(gaps[:-1], gaps[1:]), strict=True):
            if position in found.jumps:
                self._refine(axis, position, thickness, 2 * self.bulk)
                self.needs[axis].append(Refinement(position, position, gap / _CELLS_BETWEEN_STEPS))
            else:
                self.needs[axis].append(Refinement(position, position, gap * self.growth.near))


def _conditions(tree: Tree) -> Iterator[Formula]:
    """The comparisons that may bound a curved region."""
    if isinstance(tree, Call) and len(tree.names - {"t"}) > 1:
        if tree.operation in COMPARISONS:
            yield Formula(tree, PURE, "finite")
        else:
            for operand in tree.operands:
                yield from _conditions(operand)
