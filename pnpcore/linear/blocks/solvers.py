"""Block elimination in 1D, and GMRES with a multigrid cycle on any other grid."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pnpcore.arrays import Floats, Numbers
from pnpcore.linear import krylov
from pnpcore.linear.barriers import Contraction
from pnpcore.linear.blocks import aggregation
from pnpcore.linear.blocks.aggregation import Hierarchy
from pnpcore.linear.blocks.matrix import BlockIlu, BlockMatrix
from pnpcore.linear.blocks.sparse import SparseLu

_FEWEST_TO_REPEAT = 100  # nodes; on fewer, the cost of a visit is all overhead
# Further visits to a level stop errors adding up over the levels. These are their weights, and the
# least ratio of sizes between two levels that get them, which bounds their cost.
_IN_A_STILL_CELL, _IN_A_FLOW = ((1.0,), 6.0), ((1.0, 1.3), 3.4)
# A coarse grid's numerical diffusion would halve its correction across the streamlines. So its
# equations, though not its smoother, go without this share of that, by level. More is unstable.
_SHARPENING = (0.0, 0.4, 0.55, 0.6)
_BASIS_ENTRIES = 6e7  # that GMRES may keep: 480 MB
_FEWEST_VECTORS, _MOST_VECTORS = 20, 60
_RESTARTS = 3
_DEEPEST_REDUCTION = 1e-8  # that one run of GMRES is trusted with
_MOST_FOR_LU = 2e10  # unknowns times the square of their bandwidth: a few seconds


@dataclass(frozen=True)
class _Level:
    matrix: BlockMatrix
    smooth: BlockIlu
    contraction: Contraction
    share: Floats
    repeats: tuple[float, ...]


class BlockMultigrid:
    def __init__(self, matrix: BlockMatrix, hierarchy: Hierarchy) -> None:
        self._levels: list[_Level] = []
        weights, spacing = _IN_A_FLOW if hierarchy.flowing else _IN_A_STILL_CELL
        equations, last_repeated = matrix, len(matrix.kind)
        for depth, contraction in enumerate(hierarchy.contractions, start=1):
            coarse, share = aggregation.coarsened(matrix, contraction)
            if repeated := _FEWEST_TO_REPEAT < len(matrix.kind) < last_repeated / spacing:
                last_repeated = len(matrix.kind)
            repeats = weights if repeated else ()
            self._levels.append(_Level(equations, BlockIlu(matrix), contraction, share, repeats))
            equations = matrix = coarse
            if hierarchy.flowing:
                equations = aggregation.sharpened(coarse, _SHARPENING[: depth + 1][-1])
        self._coarsest = SparseLu(equations)

    def __call__(self, rhs: Numbers, depth: int = 0) -> Numbers:
        if depth == len(self._levels):
            return self._coarsest(rhs)
        level, x = self._levels[depth], self._visit(rhs, depth)
        for weight in level.repeats:
            x += weight * self._visit(level.matrix.residual(x, rhs), depth)
        return x

    def _visit(self, rhs: Numbers, depth: int) -> Numbers:
        level = self._levels[depth]
        parent, count = level.contraction.parent, level.contraction.coarse.size
        x = level.smooth(rhs)
        defect = aggregation.restrict(parent, level.matrix.residual(x, rhs), count)
        aggregation.add_prolonged(parent, level.share, self(defect, depth + 1), x)
        x += level.smooth(level.matrix.residual(x, rhs))
        return x


class BlockInverse:
    """Solves with one matrix. `hierarchy` is None in 1D."""

    def __init__(
        self,
        matrix: BlockMatrix,
        hierarchy: Hierarchy | None,
        lagged: BlockMultigrid | None = None,
    ) -> None:
        """`lagged` belongs to a nearby matrix, and serves as the preconditioner."""
        self._matrix, self.direct = matrix, not (hierarchy and hierarchy.contractions)
        self._approximate: Callable[[Numbers], Numbers]
        self.multigrid = None
        if hierarchy is None:
            self._approximate = BlockIlu(matrix)
        else:
            self._approximate = self.multigrid = lagged or BlockMultigrid(matrix, hierarchy)
        self._iterations, self._bandwidth = 0, hierarchy.bandwidth if hierarchy else 1

    def take_iterations(self) -> int:
        """Of GMRES, since the last call."""
        count, self._iterations = self._iterations, 0
        return count

    def solve(self, rhs: Numbers, forcing: Callable[[float], float]) -> tuple[Numbers, float]:
        """The solution and its relative error. `forcing` gives the error wanted, from its size."""
        x, scale = self._approximate(rhs), self._matrix.scale
        if self.direct:
            return x, 0.0
        error = (x / scale).ravel()
        first = float(np.linalg.norm(error))
        goal, x = forcing(float(np.abs(error).max())), np.zeros_like(x)
        limit = min(max(int(_BASIS_ENTRIES / error.size), _FEWEST_VECTORS), _MOST_VECTORS)
        left = 1.0
        for _ in range(_RESTARTS):
            reduction = max(goal / left, _DEEPEST_REDUCTION)
            outcome = krylov.gmres(self._multiply, error, reduction, limit)
            self._iterations += outcome.iterations
            x += outcome.x.reshape(scale.shape) * scale
            if outcome.converged and reduction > _DEEPEST_REDUCTION:
                return x, goal
            error = (self._approximate(self._matrix.residual(x, rhs)) / scale).ravel()
            before, left = left, float(np.linalg.norm(error)) / (first or 1)
            if not goal < left < before / 10:
                break
        if (
            not left < max(goal, _DEEPEST_REDUCTION) ** 0.5
            and error.size * (self._bandwidth * scale.shape[1]) ** 2 <= _MOST_FOR_LU
        ):
            self._approximate, self.direct, self.multigrid = SparseLu(self._matrix), True, None
            return self._approximate(rhs), 0.0
        return x, left

    def _multiply(self, vector: Numbers, _: float) -> Numbers:
        scale, local = self._matrix.scale, self._matrix.local
        zero = np.zeros(local.shape[:2], local.dtype)
        product = self._approximate(
            self._matrix.residual(vector.reshape(scale.shape) * scale, zero)
        )
        product /= scale
        return np.negative(product, out=product).ravel()
