"""The grid as a graph: a node for each wall face and each cell, and a link for each open face.

A wall node has no volume. It holds the values on the electrolyte's side of any Stern layer, and is
linked to its cell by the half cell between them.
"""

from functools import cached_property

import numpy as np
from scipy.sparse import coo_array, csgraph

from pnpcore.arrays import Floats, Indices, Mask
from pnpcore.discrete.materials import Materials
from pnpcore.discrete.problem import Problem
from pnpcore.discrete.state import Counts
from pnpcore.linear.barriers import Graph
from pnpcore.linear.blocks.aggregation import Hierarchy, hierarchy
from pnpcore.linear.lattice import Lattice


class Nodes:
    """The walls come first, among nodes and links alike. A wall's link points into the cell."""

    def __init__(self, problem: Problem, lattice: Lattice) -> None:
        self.problem, self._lattice = problem, lattice
        species, count = problem.species, len(problem.walls.cell)
        self.counts = Counts(len(species.valence), len(problem.circuits), count)
        self.walls, self.cells = slice(count), slice(count, None)
        self.size = count + lattice.size
        # Rows of a state.
        self.species, self.potential = slice(self.counts.species), self.counts.species
        self.crowding = None if species.sizes is None else self.potential + 1
        self.unknowns = self.potential + 1 + (species.sizes is not None)

        axis, below, above = lattice.faces()
        used = problem.field_weights[axis, below] > 0
        self._faces = axis[used], below[used]
        self.below = np.append(np.arange(count), count + below[used])
        self.above = count + np.append(problem.walls.cell, above[used])
        self.capacity = np.append(np.zeros(count), problem.volume * problem.fluid)
        self.wet: Mask = self.on_nodes(problem.fluid)

    def on_links(self, walls: Floats, faces: Floats) -> Floats:
        """From values on the walls, and on (axis, cell)."""
        return np.concatenate([walls, faces[(..., *self._faces)]], axis=-1)

    def on_nodes(self, cells: np.ndarray) -> np.ndarray:
        """Each wall takes the value of its cell."""
        return np.concatenate([cells[..., self.problem.walls.cell], cells], axis=-1)

    def on_boundary(self, boundary: int) -> slice:
        faces = np.flatnonzero(self.problem.walls.boundary == boundary)
        return slice(int(faces[0]), int(faces[-1]) + 1) if len(faces) else slice(0, 0)

    @cached_property
    def wet_links(self) -> Mask:
        return np.asarray(self.wet[self.below] & self.wet[self.above])

    def regions(self, joined: Mask) -> Indices:
        """(cell,): labels the sets of cells that those links join."""
        count, cells, joined = self.counts.walls, self._lattice.size, joined[self.cells]
        if joined.all() and self.wet.all():
            return np.zeros(cells, np.intp)
        ends = self.below[self.cells][joined] - count, self.above[self.cells][joined] - count
        if len(self.problem.shape) == 1:  # a set begins at each cell that no link leads up to
            return np.asarray(np.cumsum(np.bincount(ends[1], minlength=cells) == 0) - 1)
        graph = coo_array((np.ones(len(ends[0]), bool), ends), shape=(cells, cells))
        return csgraph.connected_components(graph, directed=False)[1].astype(np.intp)

    @cached_property
    def hierarchy(self) -> Hierarchy | None:
        """The coarser graphs for multigrid; None in 1D, which needs none."""
        problem, walls = self.problem, self.problem.walls
        if len(problem.shape) == 1:
            return None
        widths = [np.diff(edges) for edges in problem.edges]
        index = np.unravel_index(self.on_nodes(np.arange(self._lattice.size)), problem.shape)
        position = np.array(
            [(e[i] + e[i + 1]) / 2 for e, i in zip(problem.edges, index, strict=True)]
        )
        for axis, edges in enumerate(problem.edges):
            across = np.flatnonzero(walls.axis == axis)
            position[axis, across] = edges[index[axis][across] + (walls.side[across] > 0)]
        passable = Materials(problem).open_faces(self._lattice)
        if passable is None:
            passable = np.ones(problem.field_weights.shape, bool)
        passable = np.append(self.wet[self.walls], passable[self._faces])
        graph = Graph(self.below, self.above, passable, self.wet, position, np.empty(0, np.intp))
        wall = np.zeros(self.size, np.intp)
        wall[self.walls] = 1 + 6 * walls.boundary + 2 * walls.axis + (walls.side > 0)
        cell = np.ravel_multi_index(index, problem.shape)
        return hierarchy(graph, cell, wall, widths, flowing=problem.flow is not None)
