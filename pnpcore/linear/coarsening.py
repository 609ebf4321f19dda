"""Coarse grids and coarse matrices, made by merging neighbouring cells."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pnpcore.arrays import Floats, Indices, Numbers
from pnpcore.linear.jit import kernel
from pnpcore.linear.lattice import Lattice
from pnpcore.linear.stencil import Strides

Parents = NDArray[np.uint32]

_COARSEST_BANDWIDTH = 16
_MOST_ADDED_RESISTANCE = 1.2  # relative to the face's own; 1 on a uniform grid


@dataclass(frozen=True)
class Merger:
    parent: Parents  # of each fine cell
    coarse: Lattice


def mergers(lattice: Lattice, widths: list[Floats]) -> list[Merger]:
    """The grids down to one that elimination solves cheaply."""
    chain = []
    while lattice.bandwidth > _COARSEST_BANDWIDTH:
        parent, widths = paired(widths)
        shape = tuple(len(w) for w in widths)
        lattice = Lattice(shape, parent[lattice.wall_cell], lattice.wall_axis, lattice.wall_side)
        chain.append(Merger(parent.astype(np.uint32), lattice))
    return chain


def paired(widths: list[Floats]) -> tuple[Indices, list[Floats]]:
    """Each cell's parent on the next coarser grid, and that grid's widths."""
    groups = [_pair_up(w, _widest_to_merge(widths, axis)) for axis, w in enumerate(widths)]
    coarse = [np.bincount(group, w).astype(float) for group, w in zip(groups, widths, strict=True)]
    return np.ravel_multi_index(np.ix_(*groups), tuple(map(len, coarse))).ravel(), coarse


def _widest_to_merge(widths: list[Floats], axis: int) -> float:
    """The smoother copes with cells that are much thinner along one other axis, but not two."""
    thinnest = sorted(_thinnest_pair(w) for other, w in enumerate(widths) if other != axis)
    return 2 * thinnest[1] if len(thinnest) > 1 else np.inf


def _thinnest_pair(widths: Floats) -> float:
    return float((widths[1:] + widths[:-1]).min(initial=np.inf))


def _pair_up(widths: Floats, widest: float) -> Indices:
    starts_group = np.ones(len(widths), dtype=bool)
    for i in range(1, len(widths)):
        starts_group[i] = not (starts_group[i - 1] and widths[i - 1] + widths[i] <= widest)
    group: Indices = np.cumsum(starts_group) - 1
    return group


@kernel()
def shares(
    parent: Parents, height: Floats, inverse_pivot: Numbers, coarse_size: int
) -> tuple[Floats, Floats]:
    """Each cell's Boltzmann factor against the lowest in its group, and that lowest height."""
    lowest = np.full(coarse_size, np.inf)
    for i in range(len(parent)):
        if inverse_pivot[i] != 0:
            lowest[parent[i]] = min(lowest[parent[i]], height[i])
    share = np.zeros(len(parent))
    for i in range(len(parent)):
        if inverse_pivot[i] != 0:
            above = height[i] - lowest[parent[i]]
            share[i] = 1.0 if above == 0 else np.exp(-min(above, 200.0))
    return share, lowest


@kernel()
def merge_faces(
    forward: Numbers,
    backward: Numbers,
    strides: Strides,
    parent: Parents,
    share: Floats,
    coarse_size: int,
) -> tuple[Numbers, Numbers]:
    """Sum the faces between groups, each in series with the way to the two groups' centres."""
    size = len(parent)
    coarse_forward = np.zeros((len(strides), coarse_size), forward.dtype)
    coarse_backward = np.zeros_like(coarse_forward)
    for i in range(size):
        for axis in range(len(strides)):
            j = i + strides[axis]
            if j >= size or parent[j] == parent[i] or forward[axis, i] == 0:
                continue
            before, after, added = i - strides[axis], j + strides[axis], 0.0
            if before >= 0 and parent[before] == parent[i] and backward[axis, before] != 0:
                way = share[before] / (share[before] + share[i])
                added += way * abs(forward[axis, i] / backward[axis, before])
            if after < size and parent[after] == parent[j] and forward[axis, j] != 0:
                way = share[after] / (share[after] + share[j])
                added += way * abs(backward[axis, i] / forward[axis, j])
            series = 1 / (1 + min(added, _MOST_ADDED_RESISTANCE))
            coarse_forward[axis, parent[i]] += series * share[i] * forward[axis, i]
            coarse_backward[axis, parent[i]] += series * share[j] * backward[axis, i]
    return coarse_forward, coarse_backward


@kernel()
def merge_leaks(
    wall_cell: Indices,
    wall_axis: Indices,
    wall_side: Indices,
    forward: Numbers,
    backward: Numbers,
    strides: Strides,
    leak: Numbers,
    parent: Parents,
    share: Floats,
) -> Numbers:
    """Each wall's rate in series with the way to the centre of its cell's group."""
    merged = np.empty_like(leak)
    for wall in range(len(leak)):
        cell, axis, side, added = wall_cell[wall], wall_axis[wall], wall_side[wall], 0.0
        inward = (cell - side * strides[axis]) % len(parent)
        rate = backward[axis, inward] if side > 0 else forward[axis, cell]
        if parent[inward] == parent[cell] and rate != 0:
            added = share[inward] / (share[inward] + share[cell]) * abs(leak[wall] / rate)
        merged[wall] = leak[wall] * share[cell] / (1 + min(added, _MOST_ADDED_RESISTANCE))
    return merged


@kernel()
def restrict(parent: Parents, fine: Numbers, coarse_size: int) -> Numbers:
    coarse = np.zeros(coarse_size, fine.dtype)
    for i in range(len(parent)):
        coarse[parent[i]] += fine[i]
    return coarse


@kernel(fuse=True, regroup=True)
def add_prolonged(parent: Parents, share: Floats, coarse: Numbers, fine: Numbers) -> None:
    for i in range(len(parent)):
        fine[i] += share[i] * coarse[parent[i]]
