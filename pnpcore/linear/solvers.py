"""The two families of linear solver that a case can choose between."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pnpcore.arrays import Floats, Mask
from pnpcore.linear import krylov, threads
from pnpcore.linear.direct import Direct
from pnpcore.linear.inverse import Inverse
from pnpcore.linear.iterative import Iterative, Method, Preconditioner
from pnpcore.linear.lattice import Lattice
from pnpcore.linear.network import Network
from pnpcore.linear.tridiagonal import Tridiagonal

if TYPE_CHECKING:
    from pnpcore.linear.barriers import GraphLevels
    from pnpcore.linear.coarsening import Merger


class Tuned:
    """Elimination up to the bandwidth `widest_band`; beyond it, transforms or multigrid."""

    def __init__(
        self, lattice: Lattice, edges: tuple[Floats, ...], widest_band: int, open_faces: Mask | None
    ) -> None:
        """`open_faces` are those that ions can pass, if any is a barrier."""
        self._lattice, self._edges, self._open_faces = lattice, edges, open_faces
        self._wide = lattice.bandwidth > widest_band
        self._even = open_faces is None and min(lattice.shape) > 1 and all(map(_uniform, edges[1:]))
        if self._wide:
            _keep_freed_memory()

    def invert(self, network: Network, similar: Inverse | None = None) -> Inverse:
        """`similar` belongs to a nearby network, and lends its preconditioners if it has any."""
        if len(self._lattice.shape) == 1:
            return Direct(Tridiagonal(network))
        # The residual that is tested is then added to the solution, which gains one more digit.
        method = Method(krylov.gmres, limit=30, margin=0.15)
        matrices, size = range(len(network)), network.excess.size
        if self._wide and self._even and network.excess.dtype == float:
            from pnpcore.linear.layered import layered
            from pnpcore.linear.stationary import Stationary

            if isinstance(similar, Stationary):
                return Stationary(network, similar.means, method, own=False)
            # Matrices are mostly uneven together, so the first is tried alone.
            if similar is None and (first := layered(network, 0)):
                others = threads.each(lambda k: layered(network, k), matrices[1:], size)
                if all(others):
                    return Stationary(network, [first, *filter(None, others)], method, own=True)
        from pnpcore.linear.multigrid import Multigrid  # only now, as Numba is slow to import

        mergers, graph_levels = self._levels
        exact = not mergers and graph_levels is None
        if not exact and isinstance(similar, Iterative):
            return Iterative(network, similar.preconditioners, method)
        cycles: list[Preconditioner] = threads.each(
            lambda k: Multigrid(network, k, mergers, graph_levels), matrices, size
        )
        inverse = Iterative(network, cycles, method)
        return Direct(inverse.approximate) if exact else inverse

    @cached_property
    def _levels(self) -> "tuple[list[Merger], GraphLevels | None]":
        if not self._wide:
            return [], None
        from pnpcore.linear import barriers, coarsening

        mergers = coarsening.mergers(self._lattice, [np.diff(axis) for axis in self._edges])
        if self._open_faces is None:
            return mergers, None
        return barriers.around_walls(self._lattice, self._edges, mergers, self._open_faces)


class BicgstabIlu:
    """The paper's choice: BiCGSTAB, preconditioned by a fresh incomplete LU factorisation."""

    def invert(self, network: Network, similar: Inverse | None = None) -> Inverse:
        if len(network.lattice.shape) == 1:  # there is no fill to drop, so the factors are exact
            return Direct(Tridiagonal(network))
        from pnpcore.linear.incomplete import BicgstabInverse

        return BicgstabInverse(network)


LinearSolvers = Tuned | BicgstabIlu


def _uniform(edges: Floats) -> bool:
    widths = np.diff(edges)
    return bool(np.ptp(widths) < 1e-6 * widths[0])


def _keep_freed_memory() -> None:
    """Once glibc has seen a block this large freed, it stops unmapping smaller ones.

    Otherwise every temporary array is faulted in afresh, which costs a fifth of a step.
    """
    np.empty(31 * 2**20, np.uint8)
