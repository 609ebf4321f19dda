"""The flows of a sound velocity through the faces of one grid, at any time."""

from functools import lru_cache

import numpy as np

from pnpcore.arrays import Floats, Mask
from pnpcore.case.building.flow.field import KEY, Field
from pnpcore.case.building.flow.projection import Flows, Projection
from pnpcore.case.building.flow.quadrature import face_areas, mean_velocities
from pnpcore.case.building.flow.stream import Stream
from pnpcore.case.building.flow.verdict import TOLERANCE, is_open
from pnpcore.case.building.scaled import Scaled
from pnpcore.case.description.kinds import SPEED
from pnpcore.case.report import Fault
from pnpcore.case.text.formula.evaluation import Variables, evaluate
from pnpcore.discrete.problem import Flow, Signal
from pnpcore.errors import CaseError
from pnpcore.geometry.faces import Faces
from pnpcore.geometry.grid import neighbours
from pnpcore.linear.inverse import BreakdownError

_LARGE_REPAIR = 0.1  # the change by the projection, over the mean speed


def assemble_flow(stream: Stream, scaled: Scaled) -> Flow:
    """Raises `Fault`; a fault that shows only during the run raises `CaseError` then."""
    on_grid = _OnGrid(stream, scaled)
    start = on_grid.at(0.0)
    if on_grid.largest_repair > _LARGE_REPAIR:
        scaled.report.warn(
            "the grid is too coarse for the velocity, which had to change by "
            f"{on_grid.largest_repair:.0%} to balance the flows of each cell; refine it around "
            "solids and narrow jets"
        )
    if not stream.field.varies:
        return Flow(Signal.constant(start.faces), Signal.constant(start.walls), on_grid.outlet)
    report, unit = scaled.report, scaled.scales.time

    @lru_cache(maxsize=2)  # a step asks for the faces and the walls, at both of its ends
    def at(time: float) -> Flows:
        try:
            with np.errstate(all="ignore"):
                return on_grid.at(time * unit)
        except Fault as fault:
            raise CaseError(report.describe(fault.key, str(fault))) from None

    faces, walls = (lambda time: at(time).faces), (lambda time: at(time).walls)
    return Flow(Signal(faces, varies=True), Signal(walls, varies=True), on_grid.outlet)


class _OnGrid:
    def __init__(self, stream: Stream, scaled: Scaled) -> None:
        self._stream, self._scaled, self._grid = stream, scaled, scaled.grid
        regions, nowhere = scaled.regions, np.empty(0, np.intp)
        none = Faces(self._grid, nowhere, nowhere, nowhere)
        self._walls = Faces.join([none, *(wall.faces for wall in regions.walls)])
        self.outlet: Mask = np.zeros(scaled.face_count, bool)
        self._open = self.outlet.copy()
        for place, wall in scaled.places:
            self._open[place] = is_open(wall) & regions.wetted(wall.faces)
            self.outlet[place] = self._open[place] & getattr(wall.spec, "outlet", False)
        self._projection = Projection(self._walls)
        self.largest_repair = 0.0
        self._suspect = TOLERANCE  # a larger repair has the velocity judged again
        self._patterns = [self._balanced(self._sampled(mode.pattern))[0] for mode in stream.modes]

    def at(self, time: float) -> Flows:
        """The time is in the case's units."""
        repair, field = 0.0, self._stream.field
        if not field.varies:
            flows = self._patterns[0]
        elif self._patterns:
            flows = self._superposed(time)
        else:
            flows, repair = self._balanced(self._sampled(field.at(time)))
        while (entering := self.outlet & (flows.walls < 0)).any():
            if field.varies:
                self._stream.require_outflow(time)
            flows = self._project(Flows(flows.faces, np.where(entering, 0.0, flows.walls)))
        if repair > self._suspect:
            self._stream.require_sound(time)
            self._suspect = 1.5 * repair
        return flows

    def _superposed(self, time: float) -> Flows:
        now = Variables({"t": np.float64(time)})
        factors = [evaluate(mode.factor, now) for mode in self._stream.modes]
        if not np.isfinite(factors).all():
            raise Fault(
                f"must be finite, but is not at t = {self._stream.field.show(time, 's')}", KEY
            )
        parts = zip(*self._patterns, strict=True)
        return Flows(*(sum(map(np.multiply, factors, part), np.zeros(())) for part in parts))

    def _sampled(self, field: Field) -> Flows:
        grid, fluid = self._grid, self._scaled.regions.fluid
        faces, walls = np.zeros((len(grid.shape), *grid.shape)), np.zeros(len(self._walls))
        for axis, row in enumerate(faces):
            lower, upper = neighbours(axis)
            area, chosen = face_areas(grid, axis), self._open & (self._walls.axis == axis)
            side, index = self._walls.side[chosen], self._walls.cell[chosen]
            on_walls = [*np.unravel_index(index, grid.shape)]
            on_walls[axis] = on_walls[axis] + (side > 0)
            used = np.zeros(area.shape, bool)
            used[lower][upper], used[*on_walls] = fluid[lower] & fluid[upper], True
            flow = mean_velocities(field, grid, axis, used) / self._scaled.scales.unit(SPEED) * area
            row[lower], walls[chosen] = flow[lower][upper], side * flow[*on_walls]
        return Flows(faces.reshape(len(faces), -1), walls)

    def _balanced(self, flows: Flows) -> tuple[Flows, float]:
        """With the relative change of the velocity that this took."""
        if (balanced := self._project(flows)) is flows:
            return flows, 0.0
        repair = self._transport(balanced.faces - flows.faces) / (self._transport(flows.faces) or 1)
        self.largest_repair = max(self.largest_repair, repair)
        return balanced, repair

    def _project(self, flows: Flows) -> Flows:
        try:
            return flows if len(self._grid.shape) == 1 else self._projection(flows)
        except BreakdownError as error:
            fault = f"cannot be balanced on this grid, because {error}; use more even cells"
            raise Fault(fault, KEY) from None

    def _transport(self, faces: Floats) -> float:
        """The integral of the speed over the cell."""
        grid = self._grid
        rows = enumerate(abs(faces).reshape(-1, *grid.shape))
        return float(sum((row * grid.along(axis, grid.widths[axis])).sum() for axis, row in rows))
