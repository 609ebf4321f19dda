"""Material coefficients, read back from the face weights to within the curvature of a cell."""

import numpy as np

from pnpcore.arrays import Floats, Mask
from pnpcore.discrete.problem import Problem
from pnpcore.linear.lattice import Lattice
from pnpcore.linear.threads import in_pieces

_BARRIER = 0.1  # of the diffusivity beside it


class Materials:
    """The extremes of kappa and of the diffusivities, and where ions meet a barrier."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._layer = problem, len(problem.volume) // problem.shape[0]
        self._squares = [_width_times_gap(edges) for edges in problem.edges]
        kappa, least, most = zip(
            *in_pieces(self._extremes, problem.shape[0], self._layer), strict=True
        )
        self.least_kappa: float = min(kappa)  # where any species passes; infinite if none does
        self.least_diffusivity: Floats = np.minimum.reduce(least)  # where all species pass
        self.most_diffusivity: Floats = np.maximum.reduce(most)

    def open_faces(self, lattice: Lattice) -> Mask | None:
        """The faces that are no barrier to any species; None if there is no barrier anywhere."""
        weights, no_solids = self._problem.species.weights, self._problem.fluid.all()
        uneven = np.flatnonzero(self.least_diffusivity <= _BARRIER * self.most_diffusivity)
        if no_solids and not len(uneven):
            return None
        passable: Mask = weights.min(axis=0) > 0
        usual = np.count_nonzero(passable)
        for k in uneven:
            diffusivity = self._coefficients(weights[k], slice(0, lattice.shape[0]))
            best = diffusivity.max(axis=0)  # around each cell
            for axis, below, above in lattice.face_blocks:
                best[above] = np.maximum(best[above], diffusivity[axis, below])
            for axis, below, above in lattice.face_blocks:
                beside = np.maximum(best[below], best[above])
                passable[axis, below] &= diffusivity[axis, below] > _BARRIER * beside
        return None if no_solids and np.count_nonzero(passable) == usual else passable

    def _extremes(self, layers: slice) -> tuple[float, list[float], list[float]]:
        weights = self._problem.species.weights
        passes = weights[..., self._cells(layers)] > 0
        kappa = self._coefficients(self._problem.field_weights, layers)
        least, most, passable = [], [], passes.all(axis=0)
        for row in weights:
            diffusivity = self._coefficients(row, layers)
            least.append(diffusivity.min(initial=np.inf, where=passable))
            most.append(diffusivity.max())
        return float(kappa.min(initial=np.inf, where=passes.any(axis=0))), least, most

    def _coefficients(self, weights: Floats, layers: slice) -> Floats:
        """Kappa or a diffusivity at each face of these layers, from its (axis, cell) weights."""
        cells, shape = self._cells(layers), self._problem.shape
        values: Floats = weights[:, cells] / self._problem.volume[cells]
        for axis, squares in enumerate([self._squares[0][layers], *self._squares[1:]]):
            grid = values[axis].reshape(-1, *shape[1:])
            grid *= squares.reshape(-1, *[1] * (len(shape) - 1 - axis))
        return values

    def _cells(self, layers: slice) -> slice:
        return slice(layers.start * self._layer, layers.stop * self._layer)


def _width_times_gap(edges: Floats) -> Floats:
    """Of each cell, with the gap from its centre to the next."""
    widths = edges[1:] - edges[:-1]
    gaps: Floats = (widths + np.concatenate([widths[1:], widths[:1]])) / 2
    return widths * gaps
