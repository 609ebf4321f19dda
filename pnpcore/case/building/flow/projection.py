"""Makes the flows of each cell add up to zero, with the smallest change that does so.

The change is a potential flow whose mobility is the local speed. It is therefore small where the
flow is slow, as beside a wall, and nothing starts to move in a stagnant part or through a wall.
"""

from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pnpcore.arrays import EPSILON, Floats, Indices, Mask
from pnpcore.case.building.flow.quadrature import face_areas
from pnpcore.geometry.faces import Faces
from pnpcore.geometry.grid import neighbours
from pnpcore.linear.inverse import BreakdownError
from pnpcore.linear.lattice import Lattice
from pnpcore.linear.network import Network

if TYPE_CHECKING:
    from pnpcore.linear.solvers import Tuned

_BALANCED = 4 * EPSILON  # a cell's net flow over the sum of its flows' sizes
_AT_REST = 1e-14  # of the highest speed
_LEAST_MOBILITY = 1e-6  # a wider range would only slow the multigrid
_SEALED = 1e-9  # so small a share of a pocket's flow through its walls is round-off
_ACCURACY = 1e-7  # of one solve; each further one works on what is left
_MOST_SOLVES = 10
_WIDEST_BAND = 64


class Flows(NamedTuple):
    faces: Floats  # (axis, cell)
    walls: Floats  # outwards


class Projection:
    def __init__(self, walls: Faces) -> None:
        self._walls, self._grid = walls, walls.grid
        self._lattice = Lattice(walls.grid.shape, walls.cell, walls.axis, walls.side)
        self._solvers: tuple[Mask, Tuned] | None = None  # the last, with the cells that moved

    def __call__(self, flows: Flows) -> Flows:
        """The same object if it has no defect. Raises `BreakdownError`."""
        net, gross = self._balance(flows)
        if (abs(net) <= _BALANCED * gross).all():
            return flows
        flows, mobility, leak = self._mobilities(flows)
        pocket, sealed = self._pockets(flows, mobility > 0)
        opening = ~sealed[pocket[self._walls.cell]]
        flows, leak = Flows(flows.faces, flows.walls * opening), leak * opening
        net, gross = self._balance(flows)
        weights = self._grid.conductances(mobility.reshape(self._grid.shape))
        inverse = self._solver(mobility > 0, weights).invert(
            self._network(weights, leak, pocket, sealed)
        )
        vanished = EPSILON * gross
        for _ in range(_MOST_SOLVES):
            if (abs(net) <= _BALANCED * gross).all():
                return flows
            # Balanced cells are left out, or their round-off would drown that of small cells.
            source = np.where(abs(net) > _BALANCED / 2 * gross, net, 0.0)
            surplus = np.bincount(pocket, source) / np.bincount(pocket, gross).clip(1e-300)
            source -= (surplus * sealed)[pocket] * gross
            pressure = inverse.solve(-source[np.newaxis], _ACCURACY)[0]
            for axis, below, above in self._lattice.face_blocks:
                flows.faces[axis, below] += weights[axis, below] * (
                    pressure[below] - pressure[above]
                )
            flows.walls[:] += leak * pressure[self._walls.cell]
            self._stop(flows, self._balance(flows)[1] <= vanished)
            net, gross = self._balance(flows)
        if (abs(net) > 4 * _BALANCED * np.maximum(gross, vanished / EPSILON)).any():
            raise BreakdownError("the flows of some cells would not add up to zero")
        return flows

    def _balance(self, flows: Flows) -> tuple[Floats, Floats]:
        """What leaves each cell, and the sum of its flows' sizes."""
        sizes = abs(flows.faces)
        net, gross = self._lattice.face_sums(flows.faces, -flows.faces), self._around(sizes)
        self._lattice.add_from_walls(net, flows.walls)
        self._lattice.add_from_walls(gross, abs(flows.walls))
        return net, gross

    def _around(self, faces: Floats) -> Floats:
        return self._lattice.face_sums(faces, faces)

    def _stop(self, flows: Flows, cells: Mask) -> None:
        """The flow into a dead end only tends to zero, and would never count as balanced."""
        for axis, below, above in self._lattice.face_blocks:
            flows.faces[axis, below] *= ~(cells[below] | cells[above])
        flows.walls[cells[self._walls.cell]] = 0

    @cached_property
    def _areas(self) -> Flows:
        """1 where there is no face."""
        areas = np.ones((len(self._grid.shape), *self._grid.shape))
        for axis, row in enumerate(areas):
            lower, upper = neighbours(axis)
            row[lower] = face_areas(self._grid, axis)[lower][upper]
        return Flows(areas.reshape(len(areas), -1), self._walls.area)

    def _mobilities(self, flows: Flows) -> tuple[Flows, Floats, Floats]:
        """A copy without the flows that are round-off, the cells' mobility, and the walls' leak."""
        speeds = [abs(flow) / area for flow, area in zip(flows, self._areas, strict=True)]
        highest = max(speed.max(initial=0) for speed in speeds)
        inner, outer = (np.where(s > _AT_REST * highest, s / highest, 0.0) for s in speeds)
        cells = self._around(inner)
        self._lattice.add_from_walls(cells, outer)
        return (
            Flows(flows.faces * (inner > 0), flows.walls * (outer > 0)),
            np.where(cells > 0, np.maximum(cells, _LEAST_MOBILITY), 0.0),
            2 * outer * self._walls.area / self._walls.depth,
        )

    def _pockets(self, flows: Flows, moving: Mask) -> tuple[Indices, Mask]:
        """Each cell's body of moving liquid, 0 for none, and which bodies have no opening."""
        from scipy import ndimage

        labels, count = ndimage.label(moving.reshape(self._grid.shape))
        pocket, largest = labels.ravel().astype(np.intp), np.zeros(count + 1)
        np.maximum.at(largest, pocket, abs(flows.faces).max(axis=0))
        exchange = np.bincount(pocket[self._walls.cell], abs(flows.walls), count + 1)
        return pocket, exchange <= _SEALED * largest

    def _network(self, weights: Floats, leak: Floats, pocket: Indices, sealed: Mask) -> Network:
        """A sealed body is grounded in one cell, where nothing flows since its sources cancel."""
        diagonal, ground = self._around(weights), np.zeros(len(pocket))
        cell = np.zeros(len(sealed), np.intp)
        order = np.argsort(diagonal, kind="stable")
        cell[pocket[order]] = order
        grounded = cell[1:][sealed[1:]]
        ground[grounded] = diagonal[grounded]
        stack = weights[np.newaxis]
        return Network(self._lattice, stack, stack, ground, leak[np.newaxis])

    def _solver(self, moving: Mask, weights: Floats) -> "Tuned":
        from pnpcore.linear.solvers import Tuned  # only now, as SciPy is slow to import

        if self._solvers is None or not np.array_equal(self._solvers[0], moving):
            passable = None if moving.all() else weights > 0
            self._solvers = moving, Tuned(self._lattice, self._grid.edges, _WIDEST_BAND, passable)
        return self._solvers[1]
