"""A tensor grid with the true volumes and areas of a planar, cylindrical or spherical cell."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from pnpcore.arrays import Floats

Geometry = Literal["planar", "cylindrical", "spherical"]
Points = tuple[Floats, ...]  # one array of coordinates for each axis; they broadcast together

RADIAL_POWER = {"planar": 0, "cylindrical": 1, "spherical": 2}
WHOLE_BODY_AXES = {"planar": 3, "cylindrical": 2, "spherical": 1}

# Gauss's rule on a unit interval, exact up to the fifth degree.
GAUSS_NODES, GAUSS_WEIGHTS = 0.5 + math.sqrt(0.15) * np.array([-1, 0, 1]), np.array([5, 8, 5]) / 18
_BESIDE = 1e-13  # of the largest coordinate: just clear of a jump's round-off


@dataclass(frozen=True)
class Grid:
    edges: tuple[Floats, ...]
    geometry: Geometry = "planar"
    section: Callable[[Floats], Floats] | None = None  # of x: a factor in every area and volume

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
        if self.section:
            nodes = inner + np.outer(GAUSS_NODES, self.widths[0])
            mean_area = mean_area * (GAUSS_WEIGHTS @ self.section(nodes))
        return (mean_area * self.widths[0], *self.widths[1:])

    def face_measure(self, axis: int) -> Floats:
        """For each edge of the axis, its factor in the area of a face that lies there."""
        power = RADIAL_POWER[self.geometry] if axis == 0 else 0
        measure = (2 * np.pi * power or 1.0) * self.edges[axis] ** power
        return measure * self._section_on_edges if axis == 0 and self.section else measure

    @cached_property
    def _section_on_edges(self) -> Floats:
        """At a jump, the area that puts the two half cells in series."""
        assert self.section
        edges, widths = self.edges[0], self.widths[0]
        offset = np.minimum(_BESIDE * abs(edges).max(), np.minimum(widths[:-1], widths[1:]) / 2)
        below, above = (self.section(edges[1:-1] + sign * offset) for sign in (-1, 1))
        values, jumps = self.section(edges).copy(), ~np.isclose(below, above, rtol=1e-6, atol=0)
        with np.errstate(divide="ignore"):
            series = (widths[:-1] + widths[1:]) / (widths[:-1] / below + widths[1:] / above)
        values[1:-1][jumps] = series[jumps]
        return values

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

    def lower_shares(self, coefficient: Floats) -> Floats:
        """(axis, cell): the part of that resistance in the lower cell; 1/2 where it is infinite."""
        shares = np.full((len(self.shape), *self.shape), 0.5)
        for axis, share in enumerate(shares):
            lower, upper = neighbours(axis)
            with np.errstate(divide="ignore", invalid="ignore"):
                half = np.broadcast_to(
                    self.along(axis, self.widths[axis]) / coefficient, self.shape
                )
                whole = half[lower] + half[upper]
                share[lower] = np.where(np.isfinite(whole), half[lower] / whole, 0.5)
        return shares.reshape(len(shares), -1)


def neighbours(axis: int) -> tuple[tuple[slice, ...], tuple[slice, ...]]:
    """Selects the cells below and the cells above the inner faces across an axis."""
    before = (slice(None),) * axis
    return (*before, slice(None, -1)), (*before, slice(1, None))
