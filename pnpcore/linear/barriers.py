"""Coarse grids that keep the two sides of a thin wall apart.

A coarse cell that bridged such a wall would short-circuit it. From the first grid on which one
would, each connected piece of a coarse cell is a node of its own, and the grid becomes a graph.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from pnpcore.arrays import Floats, Indices, Mask
from pnpcore.linear.coarsening import Merger
from pnpcore.linear.lattice import Lattice


@dataclass(frozen=True)
class Graph:
    """Links run from the lower node to the higher, and are sorted by the lower."""

    below: Indices
    above: Indices
    passable: Mask  # by ions
    wet: Mask  # (node,)
    position: Floats  # (axis, node)
    wall_node: Indices

    @property
    def size(self) -> int:
        return len(self.wet)

    @property
    def lengths(self) -> Floats:
        gaps = self.position[:, self.above] - self.position[:, self.below]
        lengths: Floats = np.abs(gaps).max(axis=0)
        return lengths


@dataclass(frozen=True)
class Contraction:
    parent: Indices  # of each fine node
    kept: Indices  # the fine links that join two coarse nodes
    link: Indices  # the coarse link that each of those is part of
    flipped: Mask  # ... and whether it runs the other way
    series: Floats  # ... and its length over the coarse link's
    wall_series: Floats
    coarse: Graph


@dataclass(frozen=True)
class GraphLevels:
    faces: tuple[Indices, Indices]  # the axis and the cell of each link of `top`
    top: Graph
    contractions: list[Contraction]


def around_walls(
    lattice: Lattice, edges: tuple[Floats, ...], mergers: list[Merger], open_faces: Mask
) -> tuple[list[Merger], GraphLevels | None]:
    """The mergers that bridge nothing, and the levels below them if any would."""
    centres = np.meshgrid(*((axis[1:] + axis[:-1]) / 2 for axis in edges), indexing="ij")
    position = np.reshape(centres, (len(edges), -1))
    wet = lattice.face_sums(1 * open_faces, 1 * open_faces) > 0
    for depth, merger in enumerate(mergers):
        faces, graph = _as_graph(lattice, open_faces, wet, position)
        parent = merger.parent.astype(np.intp)
        labels = pieces(graph, parent)
        if len(np.unique(labels[wet])) > len(np.unique(parent[wet])):
            return mergers[:depth], GraphLevels(faces, graph, _contractions(graph, mergers[depth:]))
        lattice = merger.coarse
        crossing = graph.passable & (parent[graph.below] != parent[graph.above])
        open_faces = np.zeros((len(edges), lattice.size), bool)
        open_faces[faces[0][crossing], parent[graph.below[crossing]]] = True
        wet, position = np.bincount(parent, wet) > 0, _means(parent, position)
    return mergers, None


def _as_graph(
    lattice: Lattice, open_faces: Mask, wet: Mask, position: Floats
) -> tuple[tuple[Indices, Indices], Graph]:
    axis, below, above = lattice.faces()
    graph = Graph(below, above, open_faces[axis, below], wet, position, lattice.wall_cell)
    return (axis, below), graph


def pieces(graph: Graph, group: Indices) -> Indices:
    """Labels each group's connected pieces of electrolyte and of solid, in the groups' order."""
    below, above = graph.below, graph.above
    joined = (group[below] == group[above]) & (
        graph.passable | ~(graph.wet[below] | graph.wet[above])
    )
    links = (np.ones(joined.sum(), bool), (below[joined], above[joined]))
    matrix = sparse.coo_array(links, shape=(graph.size, graph.size))
    count, piece = csgraph.connected_components(matrix, directed=False)
    labels: Indices = np.unique(group * count + piece, return_inverse=True)[1]
    return labels


def _contractions(graph: Graph, mergers: list[Merger]) -> list[Contraction]:
    contractions, cell = [], np.arange(graph.size)
    for merger in mergers:
        group = merger.parent[cell].astype(np.intp)
        contractions.append(contract(graph, pieces(graph, group)))
        graph = contractions[-1].coarse
        cell = np.empty(graph.size, np.intp)
        cell[contractions[-1].parent] = group
    return contractions


def contract(graph: Graph, parent: Indices) -> Contraction:
    size = int(parent.max()) + 1
    kept = np.flatnonzero(parent[graph.below] != parent[graph.above])
    start, end = parent[graph.below[kept]], parent[graph.above[kept]]
    pairs = np.minimum(start, end) * size + np.maximum(start, end)
    pairs, link = np.unique(pairs, return_inverse=True)
    coarse = Graph(
        below=pairs // size,
        above=pairs % size,
        passable=np.bincount(link, graph.passable[kept]) > 0,
        wet=np.bincount(parent, graph.wet) > 0,
        position=_means(parent, graph.position),
        wall_node=parent[graph.wall_node],
    )
    fine = graph.lengths[kept] + 1e-300
    series = np.maximum(fine / np.maximum(coarse.lengths[link], fine), 0.5)
    # A wall recedes as much as the node's links grow.
    ends = np.concatenate([start, end])
    growth = np.bincount(ends, np.tile(1 / series, 2), size)
    mean_series = np.maximum(np.bincount(ends, minlength=size), 1) / np.maximum(growth, 1)
    return Contraction(
        parent, kept, link, start > end, series, mean_series[coarse.wall_node], coarse
    )


def _means(parent: Indices, rows: Floats) -> Floats:
    return np.array([np.bincount(parent, row) / np.bincount(parent) for row in rows])
