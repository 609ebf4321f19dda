"""Refuses a velocity that no liquid can have in the cell.

It judges the formulas themselves, at the points of the probe and on the true surfaces, so neither
a case's grid nor its staircases have a say. Each fault is added up, and set against the flow
through the whole cell.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case.building.flow.field import KEY, Field
from pnpcore.case.building.flow.jumps import Sheet, sheets
from pnpcore.case.building.regions import Regions, Surface
from pnpcore.case.description.schema import AXES, SIDES, Boundary
from pnpcore.case.report import Fault, shorten
from pnpcore.case.text.formula.derivative import derivative
from pnpcore.geometry.grid import Points

TOLERANCE = 1e-3  # of the through-flow; it lets pass constants that were rounded to four digits
_OFF_CENTRE = (0.41, 0.57, 0.46)  # in each cell, where no symmetry hides a divergence
_ZOOMS, _ZOOM = 16, 4.0  # of the search for an infinite speed
_LATTICE = (np.arange(12) + 0.382) / 12
_UNBOUNDED = 2e4  # growth over ten of them; 1/r gives a million, and a sharp corner a thousand


class Size(NamedTuple):
    through: float  # the largest flow, counted without sign, through a plane across an axis
    speed: float  # the highest


def is_open(surface: Surface) -> bool:
    return isinstance(surface.spec, Boundary) and bool(
        surface.spec.reservoir or surface.spec.outlet
    )


class Verdict:
    def __init__(self, probe: Regions) -> None:
        self._probe, self._grid = probe, probe.grid
        self._volume = self._grid.volumes()
        self._points = tuple(
            self._grid.along(axis, edges[:-1] + _OFF_CENTRE[axis] * np.diff(edges))
            for axis, edges in enumerate(self._grid.edges)
        )
        self._sides = [s for s in probe.walls + probe.passive if not s.inside]

    def size(self, field: Field) -> Size:
        """Raises `Fault` if the velocity is undefined somewhere."""
        axes, wet = range(len(self._points)), field.wet(self._points)
        speeds = [abs(field.component(axis, self._points, wet)) for axis in axes]
        planes = (
            (speeds[axis] * self._volume).sum(tuple(set(axes) - {axis})) / self._grid.widths[axis]
            for axis in axes
        )
        return Size(max(plane.max() for plane in planes), max(speed.max() for speed in speeds))

    def faults(self, field: Field, size: Size) -> Iterator[Fault]:
        """In 2D and 3D; all but inflow through an outlet."""
        yield from self._singularity(field)
        yield from self._divergence(field, size)
        for sheet in sheets(field, list(field.trees), self._grid):
            jump = _jump(field, sheet) * field.wet(sheet.behind) * field.wet(sheet.ahead)
            if found := _excess(field, sheet.ahead, jump, sheet.area, size):
                cure = "the component across a jump must be the same on both sides"
                yield Fault(f"is not free of divergence: it jumps by {found}; {cure}", KEY)
                break
        for what, found in dict(self.crossed_walls(field, size)).items():
            cure = "it must run along the surface, or vanish there"
            if what.startswith("the wall"):
                cure += ", unless that is a 'reservoir' or an 'outlet'"
            yield Fault(f"crosses {what} with {found}; {cure}", KEY)

    def crossed_walls(self, field: Field, size: Size) -> Iterator[tuple[str, str]]:
        """What is crossed, and how fast and where."""
        for side in self._sides:
            if not is_open(side) and (found := self._through(field, side, size, inwards=False)):
                yield f"the wall {_name(side)}", found
        for name, sheet in self._solids:
            wetted = field.wet(sheet.behind) != field.wet(sheet.ahead)
            if found := _excess(field, sheet.ahead, _jump(field, sheet) * wetted, sheet.area, size):
                yield f"the surface of the solid '{shorten(name)}'", found

    def backflow(self, field: Field, size: Size) -> Iterator[Fault]:
        for side in self._sides:
            outlet = isinstance(side.spec, Boundary) and side.spec.outlet
            if outlet and (found := self._through(field, side, size, inwards=True)):
                cure = "flow enters through a 'reservoir', which says what it brings"
                yield Fault(f"enters through the outlet {_name(side)} with {found}; {cure}", KEY)

    @cached_property
    def _solids(self) -> list[tuple[str, Sheet]]:
        field, found = Field.of(self._probe.sampler), []
        for name, solid in self._probe.spec.solids.items():
            for sheet in sheets(field, [solid.where.tree], self._grid):
                a, b = (field.values(solid.where.tree, points) > 0 for points in sheet[:2])
                found.append((name, sheet._replace(area=sheet.area * (a != b))))
        return found

    def _through(self, field: Field, side: Surface, size: Size, inwards: bool) -> str | None:
        faces = side.faces
        wet = self._probe.wetted(faces) & field.wet(faces.points)
        outwards = faces.side * field.component(faces.axis[0], faces.points, wet)
        speed = np.maximum(-outwards, 0) if inwards else abs(outwards)
        return _excess(field, faces.points, speed, faces.area, size)

    def _divergence(self, field: Field, size: Size) -> Iterator[Fault]:
        points, unit = self._points, field.sampler.length
        slopes = (derivative(tree, name) for tree, name in zip(field.trees, AXES, strict=False))
        total = np.asarray(sum(field.values(slope, points) for slope in slopes))
        terms = " + ".join(f"du{name}/d{name}" for name in AXES[: len(points)])
        if self._grid.geometry == "cylindrical":
            total, terms = (
                total + field.unchecked(0, points) / (points[0] * unit),
                f"ux/x + {terms}",
            )
        total = np.where(field.wet(points) & np.isfinite(total), total, 0.0)
        made = (abs(total) * self._volume).sum() * unit
        if made > TOLERANCE * size.through:
            worst = field.show(total.flat[abs(total).argmax()], "1/s")
            yield Fault(
                f"is not free of divergence: {terms} is {worst} {field.place(points, abs(total))}, "
                f"and adds up to {_share(made, size)}; give components for which it is zero",
                KEY,
            )

    def _singularity(self, field: Field) -> Iterator[Fault]:
        """A point source has no divergence anywhere that a sample could show."""
        points, highest = self._points, []
        lower, upper = (np.array([edges[end] for edges in self._grid.edges]) for end in (0, -1))
        reach = 2 * np.array([widths.max() for widths in self._grid.widths])
        for _ in range(_ZOOMS + 1):
            speed = np.linalg.norm(field.vectors(points), axis=0)
            highest.append(speed.max())
            best = [np.broadcast_to(p, speed.shape).flat[speed.argmax()] for p in points]
            spans = enumerate(np.clip([best - reach, best + reach], lower, upper).T)
            points = tuple(self._grid.along(a, s[0] + _LATTICE * np.ptp(s)) for a, s in spans)
            reach /= _ZOOM
        # Three zooms on each side, since a point may happen to lie close to the source.
        if max(highest[-3:]) > _UNBOUNDED * min(highest[_ZOOMS // 2 - 2 : _ZOOMS // 2 + 1]):
            place = field.place(np.round(best, 8) + 0.0, np.ones(()))
            cure = "put a solid around that point, or leave it outside the grid"
            yield Fault(f"is not free of divergence: it grows without bound {place}; {cure}", KEY)


def _jump(field: Field, sheet: Sheet) -> Floats:
    change = field.vectors(sheet.ahead) - field.vectors(sheet.behind)
    return np.asarray(abs((change * sheet.normal).sum(axis=0)))


def _excess(field: Field, points: Points, speed: Floats, area: Floats, size: Size) -> str | None:
    """For a message, if too much passes. A small surface is judged by what could pass it."""
    passing = float(speed @ area)
    if passing <= TOLERANCE * min(size.through, size.speed * area.sum()):
        return None
    speed = speed * (area > 0)
    rank = speed * (1 + 1e-6 * area / area.max())  # among equals, not a sliver of the probe
    found = f"{field.show(speed.max(), 'm/s')} {field.place(np.round(points, 10) + 0.0, rank)}"
    return found if len(points) == 1 else f"{found}, in all {_share(passing, size)}"


def _share(flow: float, size: Size) -> str:
    percent = 100 * flow / max(size.through, flow / 10)
    return f"{float(f'{percent:.2g}'):g}% of the flow through the cell"


def _name(side: Surface) -> str:
    return side.name if side.name in SIDES else f"'{shorten(side.name)}'"
