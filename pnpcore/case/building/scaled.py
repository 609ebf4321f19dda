"""A case's formulas on one grid, in the solver's units."""

from collections.abc import Sequence

import numpy as np

from pnpcore.arrays import Floats, Indices, Mask
from pnpcore.case.building.regions import Regions, Surface, boundary_names
from pnpcore.case.building.scales import Scales
from pnpcore.case.description.kinds import Formula
from pnpcore.case.report import Report
from pnpcore.discrete.problem import Signal
from pnpcore.geometry.grid import Points

Part = tuple[slice | int | Indices | tuple[int, slice], Signal]


class Scaled:
    """What the parts of the assembly share. Faulty values go into the report."""

    def __init__(self, regions: Regions, scales: Scales, report: Report) -> None:
        self.regions, self.scales, self.report = regions, scales, report
        self.spec, self.grid = regions.spec, regions.grid
        self.names = boundary_names(self.spec)
        self.volume = self.grid.volumes()
        # Where each wall's faces are in the list of all wall faces.
        self.places: list[tuple[slice, Surface]] = []
        self.face_count = 0
        for wall in regions.walls:
            self.places.append((slice(self.face_count, self.face_count + len(wall.faces)), wall))
            self.face_count += len(wall.faces)

    def values(self, formula: Formula, points: Points, used: Mask | None = None) -> Floats:
        values = self.regions.sampler.values(formula, points, used, self.report)
        return np.asarray(values / self.scales.unit(formula.kind))

    def signal(
        self, formula: Formula, points: Points, weight: Floats, used: Mask | None = None
    ) -> Signal:
        """The formula times the weight, flattened."""
        at_start = self.values(formula, points, used)
        if "t" not in formula.tree.names:
            return Signal.constant((at_start * weight).ravel())
        values_at = self.regions.sampler.in_time(formula, points, used, self.report)
        factor = weight / self.scales.unit(formula.kind)
        factor = factor if used is None else factor * used
        time_unit = self.scales.time
        return Signal(lambda time: (values_at(time * time_unit) * factor).ravel(), varies=True)


def total(shape: int | tuple[int, int], parts: Sequence[Part]) -> Signal:
    """The sum of signals that each cover a part of an array."""

    def add(values: Floats, time: float, chosen: Sequence[Part]) -> Floats:
        for place, signal in chosen:
            if isinstance(place, np.ndarray):
                np.add.at(values, place, signal.at(time))
            else:
                values[place] += signal.at(time)
        return values

    fixed = add(np.zeros(shape), 0.0, [part for part in parts if not part[1].varies])
    if not (varying := [part for part in parts if part[1].varies]):
        return Signal.constant(fixed)
    return Signal(lambda time: add(fixed.copy(), time, varying), varies=True)
