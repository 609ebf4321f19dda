"""A multigrid cycle that conserves amounts and keeps Boltzmann profiles on every level."""

from dataclasses import dataclass

import numpy as np

from pnpcore.arrays import Floats, Numbers
from pnpcore.linear import coarsening, stencil
from pnpcore.linear.banded import Banded
from pnpcore.linear.barriers import GraphLevels
from pnpcore.linear.coarsening import Merger
from pnpcore.linear.graph_cycle import GraphCycle
from pnpcore.linear.network import Network

_FEWEST_TO_REPEAT = 1000  # cells; on fewer, the cost of a visit is all overhead


@dataclass(frozen=True)
class _Level:
    forward: Numbers
    backward: Numbers
    excess: Numbers
    strides: stencil.Strides
    inverse_pivot: Numbers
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
            self._levels.append(
                _Level(forward, backward, excess, strides, inverse, share, merger, repeated)
            )

            leak = coarsening.merge_leaks(lattice, forward, backward, leak, parent, share)
            forward, backward = coarsening.merge_faces(
                forward, backward, strides, parent, share, size
            )
            if network.backward is network.forward:
                backward = forward
            storage = coarsening.restrict(parent, storage * share, size)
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
            stencil.residual(
                level.forward, level.backward, level.excess, level.strides, x, rhs, defect
            )
            x += self._visit(depth, defect)
        return x

    def _visit(self, depth: int, rhs: Numbers) -> Numbers:
        level = self._levels[depth]
        matrix = (level.forward, level.backward, level.excess, level.strides)
        factors = (level.forward, level.backward, level.inverse_pivot, level.strides)
        parent = level.merger.parent
        x, defect = np.empty_like(rhs), np.empty_like(rhs)

        stencil.sweep(*factors, rhs, x)
        stencil.residual(*matrix, x, rhs, defect)
        coarse_defect = coarsening.restrict(parent, defect, level.merger.coarse.size)
        coarsening.add_prolonged(parent, level.share, self._cycle(depth + 1, coarse_defect), x)
        stencil.residual(*matrix, x, rhs, defect)
        stencil.sweep(*factors, defect, defect)
        x += defect
        return x
