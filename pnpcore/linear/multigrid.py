"""A multigrid cycle that conserves amounts and keeps Boltzmann profiles on every level."""

from dataclasses import dataclass

import numpy as np

from pnpcore.arrays import Floats, Numbers
from pnpcore.linear import coarsening, stencil
from pnpcore.linear.banded import Banded
from pnpcore.linear.barriers import GraphLevels
from pnpcore.linear.coarsening import Merger, Parents, add_prolonged, restrict
from pnpcore.linear.graph_cycle import GraphCycle
from pnpcore.linear.jit import kernel
from pnpcore.linear.network import Network
from pnpcore.linear.stencil import Strides, residual_between, sweep

_FEWEST_TO_REPEAT = 1000  # cells; on fewer, the cost of a visit is all overhead

# A level's forward and backward rates, excess, strides and inverse pivots, as a kernel takes them.
_Smoother = tuple[Numbers, Numbers, Numbers, Strides, Numbers]


@dataclass(frozen=True)
class _Level:
    smoother: _Smoother
    share: Floats
    merger: Merger
    repeated: bool  # a second visit costs little here, and stops errors adding up over the levels


class Multigrid:
    """An approximate inverse of one matrix of a network; exact when there are no levels."""

    def __init__(
        self,
        network: Network,
        index: int,
        mergers: list[Merger],
        graph_levels: GraphLevels | None = None,
    ) -> None:
        lattice, leak = network.lattice, network.leak[index]
        forward, backward = network.forward[index], network.backward[index]
        excess = network.excess[index]
        storage = network.storage.astype(excess.dtype, copy=False)
        height = np.zeros(lattice.size) if network.height is None else network.height(index)
        self._levels = []
        last_repeated = lattice.size
        for merger in mergers:
            parent, size, strides = merger.parent, merger.coarse.size, lattice.strides
            inverse = stencil.inverse_pivots(forward, backward, excess, strides)
            share, height = coarsening.shares(parent, height, inverse, size)
            if repeated := _FEWEST_TO_REPEAT < lattice.size < last_repeated / 12:
                last_repeated = lattice.size
            smoother = forward, backward, excess, strides, inverse
            self._levels.append(_Level(smoother, share, merger, repeated))

            walls = lattice.wall_cell, lattice.wall_axis, lattice.wall_side
            leak = coarsening.merge_leaks(*walls, forward, backward, strides, leak, parent, share)
            forward, backward = coarsening.merge_faces(
                forward, backward, strides, parent, share, size
            )
            if network.backward is network.forward:
                backward = forward
            storage = restrict(parent, storage * share, size)
            lattice, excess = merger.coarse, storage.copy()
            lattice.add_from_walls(excess, leak)
        self._coarsest = (
            Banded(lattice, forward, backward, excess)
            if graph_levels is None
            else GraphCycle(graph_levels, forward, backward, storage, leak, height)
        )
        self._kind = excess.dtype

    def __call__(self, rhs: Numbers) -> Numbers:
        return self._cycle(0, rhs.astype(self._kind, copy=False))

    def _cycle(self, depth: int, rhs: Numbers) -> Numbers:
        if depth == len(self._levels):
            return self._coarsest(rhs)
        level = self._levels[depth]
        x = self._visit(depth, rhs)
        if level.repeated:
            defect = np.empty_like(rhs)
            stencil.residual(*level.smoother[:4], x, rhs, defect)
            x += self._visit(depth, defect)
        return x

    def _visit(self, depth: int, rhs: Numbers) -> Numbers:
        level = self._levels[depth]
        smoother, parent = level.smoother, level.merger.parent
        x, defect = _descend(smoother, parent, level.merger.coarse.size, rhs)
        _ascend(smoother, parent, level.share, self._cycle(depth + 1, defect), rhs, x)
        return x


@kernel()
def _descend(
    smoother: _Smoother, parent: Parents, coarse_size: int, rhs: Numbers
) -> tuple[Numbers, Numbers]:
    """The smoothed solution, and its defect on the coarse grid."""
    forward, backward, excess, strides, inverse_pivot = smoother
    x, defect = np.empty_like(rhs), np.empty_like(rhs)
    sweep(forward, backward, inverse_pivot, strides, rhs, x)
    residual_between(forward, backward, excess, strides, x, rhs, defect, 1.0, 0, len(x))
    return x, restrict(parent, defect, coarse_size)


@kernel()
def _ascend(
    smoother: _Smoother,
    parent: Parents,
    share: Floats,
    correction: Numbers,
    rhs: Numbers,
    x: Numbers,
) -> None:
    """Adds the coarse grid's correction to `x`, and smooths again."""
    forward, backward, excess, strides, inverse_pivot = smoother
    defect = np.empty_like(rhs)
    add_prolonged(parent, share, correction, x)
    residual_between(forward, backward, excess, strides, x, rhs, defect, 1.0, 0, len(x))
    sweep(forward, backward, inverse_pivot, strides, defect, defect)
    for i in range(len(x)):
        x[i] += defect[i]
