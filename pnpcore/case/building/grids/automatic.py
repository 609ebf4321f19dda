"""Sizes the axes that give no number of cells, from a survey of the case on a coarse grid."""

import math
from dataclasses import replace

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case.building.grids.diffusion import diffusion_layers
from pnpcore.case.building.grids.electrolyte import Electrolyte
from pnpcore.case.building.grids.features import Contour, Features
from pnpcore.case.building.grids.layers import double_layers
from pnpcore.case.building.grids.survey import Survey
from pnpcore.case.building.regions import Regions, Surface
from pnpcore.case.description.kinds import Formula
from pnpcore.case.description.schema import Axis
from pnpcore.case.report import Report
from pnpcore.case.text.formula.landmarks import Landmarks
from pnpcore.geometry.faces import Faces
from pnpcore.geometry.grading import Growth, Refinement, sized
from pnpcore.geometry.grid import Grid

# By the number of axes. A layer's first cell is `near` times its thickness.
_GROWTH = {1: Growth(0.05, 0.1, 100), 2: Growth(0.125, 0.3, 20), 3: Growth(0.13, 0.45, 10)}
_ACCURACY_IN_1D, _MOST_FINER = 3e-3, 30.0  # what that growth gives a double layer, with a margin
_CELLS_ON_A_CURVE = {2: (32, 200), 3: (16, 48)}
_CELLS_BETWEEN_STEPS = 100  # the width at a step or a patch's edge, as a part of the stretch
_CELLS_ABOVE_A_PATCH = {2: 100, 3: 30}  # likewise along the normal, as a part of the patch


def automatic_edges(features: Features, report: Report) -> dict[int, Floats]:
    """By axis, in units of the length scale."""
    wanted = [index for index, axis in enumerate(features.spec.axes) if axis.count is None]
    if not wanted:
        return {}
    design = _Design(features, report)
    return {index: design.edges(index) for index in wanted}


def narrowest(axis: Axis, unit: float) -> float:
    """The least width of an automatic axis's cells: its `finest`, or what round-off allows."""
    return max(2e-14 * max(map(abs, axis.ends)), 0.9 * (axis.finest or 0)) / unit


def _growth(axes: int, accuracy: float | None) -> Growth:
    """In 1D cells are cheap, so a first guess may as well suit the accuracy."""
    growth = _GROWTH[axes]
    if axes > 1 or accuracy is None or accuracy >= _ACCURACY_IN_1D:
        return growth
    finer = min(math.sqrt(_ACCURACY_IN_1D / accuracy), _MOST_FINER)
    return Growth(growth.near / finer, growth.far / finer, round(growth.cells * finer))


def _partitioning(survey: Survey) -> dict[Formula | None, float]:
    """The formulas whose steps separate charge, with the Debye length where ions are densest."""
    spec, regions = survey.spec, survey.regions
    densest = np.maximum(survey.concentration, [c.max() for c in regions.initial])
    found: list[Formula | None] = []
    for name, ion in spec.species.items():
        if ion.valence:
            found += [ion.energy, (spec.kappa or spec.permittivity) if ion.born_radius else None]
            found += [ion.initial, ion.diffusivity] * regions.is_barred(name)
    length = Electrolyte.of(survey.bulk.kappa, survey.valence, densest).debye_length
    return dict.fromkeys(filter(None, found), length)


class _Design:
    def __init__(self, features: Features, report: Report) -> None:
        self.spec = spec = features.spec
        self.growth = _growth(len(spec.axes), spec.accuracy)
        self.unit, self.ends = features.sampler.length, features.ends
        marks = features.marks
        for fault in features.too_many:
            report.add(fault.key, str(fault))
        report.raise_if_any()
        self.needs: list[list[Refinement]] = [[] for _ in spec.axes]
        self.anchors = [list(positions) for positions in features.anchors]

        survey = Survey(Regions(features.probe, features.sampler, Report()))
        screened = spec.electrostatics == "poisson"
        self.bulk = survey.bulk.debye_length if screened else 0.0  # how far cells grow slowly
        donnan = survey.bulk.neutralising(*survey.fixed_charge).debye_length
        steps = dict.fromkeys([spec.fixed_charge], donnan if screened else math.inf)
        steps |= _partitioning(survey) if screened else {}
        self.thinnest = self.bulk if screened else math.inf
        self._resolve_walls(survey)
        for region in features.charged_regions:
            contour = Contour(*features.outline(region, features.probe))
            self._resolve_surface(contour, steps[spec.fixed_charge], self.bulk)
        for region in features.other_regions:
            contour = Contour(*features.outline(region, features.probe))
            self._resolve_surface(contour, math.inf, 0.0)
        for formula, axis, found in marks:
            self._resolve_steps(axis, found, steps.get(formula, math.inf))
        if spec.geometry != "planar" and (inner := self.ends[0][0]) > 0:
            self._refine(0, inner, inner / 2, math.inf)
        if spec.area:
            self._resolve_narrow_ends(features.probe)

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

    def _refine(self, axis: int, position: float, thickness: float, reach: float) -> None:
        self.anchors[axis].append(position)
        self.needs[axis].append(Refinement(position, position, self.growth.near * thickness, reach))

    def _resolve_walls(self, survey: Survey) -> None:
        for layer in double_layers(survey):
            self._resolve_layer(layer.surface, layer.thinnest, layer.debye_length)
        for wall, thickness in diffusion_layers(survey):
            self._resolve_layer(wall, thickness, thickness)
        screened = self.spec.electrostatics == "poisson"
        for surface in survey.surfaces:
            if surface.inside and not screened:
                self._resolve_layer(surface, math.inf, 0.0)
            elif not surface.inside and (surface.spec.reacts or not screened):
                self._resolve_patch(surface.faces)

    def _resolve_layer(self, surface: Surface, thickness: float, extent: float) -> None:
        faces, inside = surface.faces, surface.inside
        self.thinnest = min(self.thinnest, thickness)
        if inside:
            self._resolve_surface(Contour(faces, inside), thickness, extent)
        else:
            axis = faces.axis[0]
            self._refine(axis, faces.points[axis][0], thickness, 2 * extent)

    def _resolve_patch(self, faces: Faces) -> None:
        """The flux is singular at its edge, so cells must be as flat there as they are narrow."""
        normal, widths = faces.axis[0], faces.of_cells(faces.grid.widths)
        for axis, (middle, width) in enumerate(zip(faces.points, widths, strict=True)):
            extent = (middle + width / 2).max() - (middle - width / 2).min()
            if axis != normal and extent < (1 - 1e-6) * np.ptp(self.ends[axis]):
                position, cells = faces.points[normal][0], _CELLS_ABOVE_A_PATCH[len(self.ends)]
                self.needs[normal].append(Refinement(position, position, extent / cells))

    def _resolve_narrow_ends(self, probe: Grid) -> None:
        """Where the cross-section widens from an end, profiles bend within A / (dA/dx)."""
        areas, edges = probe.face_measure(0), probe.edges[0]
        for end, beside in ((0, 1), (-1, -2)):
            if 0 < areas[end] < areas[beside]:
                length = abs(edges[beside] - edges[end]) / (areas[beside] / areas[end] - 1)
                self._refine(0, edges[end], length, math.inf)

    def _resolve_surface(self, contour: Contour, thickness: float, debye: float) -> None:
        faces, flat = contour.faces, contour.flat
        bands = {}
        for axis in np.unique(faces.axis):
            curve = contour.points[axis, ~flat]
            for position in contour.planes(axis):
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
