"""A tensor grid with the true volumes and areas of a planar, cylindrical or spherical cell."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from pnpcore.arrays import Floats

Geometry = Literal["planar", "cylindrical", "spherical"]
Points = tuple[Floats, ...]  # one array of coordinates for each axis; they broadcast together

RADIAL_POWER = {"planar": 0, "cylindrical": 1, "spherical": 2}


@dataclass(frozen=True)
class Grid:
    edges: tuple[Floats, ...]
    geometry: Geometry = "planar"

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(edges) - 1 for edges in self.edges)

    @cached_property
    def widths(self) -> tuple[Floats, ...]:
        return tuple(np.diff(edges) for edges in self.edges)

    @cached_property
    def centres(self) -> tuple[Floats, ...]:
        return tuple((edges[:-1] + edges[1:]) / 2 for edges in self.edges)

    @cached_property
    def points(self) -> Points:
        """The centres of all cells."""
        return tuple(self.along(axis, centres) for axis, centres in enumerate(self.centres))

    @cached_property
    def measures(self) -> tuple[Floats, ...]:
        """For each axis, its factor in the volume of a cell."""
        inner, outer = self.edges[0][:-1], self.edges[0][1:]
        mean_area: Floats | float = 1.0
        if self.geometry == "cylindrical":
            mean_area = np.pi * (inner + outer)
        elif self.geometry == "spherical":
            mean_area = 4 / 3 * np.pi * (inner**2 + inner * outer + outer**2)
        return (mean_area * self.widths[0], *self.widths[1:])

    def face_measure(self, axis: int) -> Floats:
        """For each edge of the axis, its factor in the area of a face that lies there."""
        power = RADIAL_POWER[self.geometry] if axis == 0 else 0
        return (2 * np.pi * power or 1.0) * self.edges[axis] ** power

    def along(self, axis: int, values: Floats) -> Floats:
        return values.reshape([-1 if other == axis else 1 for other in range(len(self.edges))])

    def volumes(self) -> Floats:
        factors = (self.along(axis, measure) for axis, measure in enumerate(self.measures))
        return np.asarray(math.prod(factors))

    def conductances(self, coefficient: Floats, out: Floats | None = None) -> Floats:
        """(axis, cell): area over the series resistance between a cell and its next neighbour.

        Nothing passes to or from a cell whose coefficient is zero. `out` must hold zeros.
        """
        count = len(self.shape)
        weights = np.zeros((count, math.prod(self.shape))) if out is None else out
        for axis in range(count):
            lower, upper = neighbours(axis)
            with np.errstate(divide="ignore"):
                half = self.along(axis, self.widths[axis] / 2) / coefficient
            factors = [*self.measures]
            factors[axis] = self.face_measure(axis)[1:-1]
            area = math.prod(self.along(other, factor) for other, factor in enumerate(factors))
            weights[axis].reshape(self.shape)[lower] = area / (half[lower] + half[upper])
        return weights


def neighbours(axis: int) -> tuple[tuple[slice, ...], tuple[slice, ...]]:
    """Selects the cells below and the cells above the inner faces across an axis."""
    before = (slice(None),) * axis
    return (*before, slice(None, -1)), (*before, slice(1, None))
