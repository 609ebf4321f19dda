"""The connected bodies of electrolyte, each of which has amounts of its own."""

import numpy as np

from pnpcore.arrays import Floats, Mask, Numbers
from pnpcore.discrete.problem import Problem
from pnpcore.linear import vectors


class Pockets:
    """Totals over each pocket. Arrays are (species, cell) or (species, pocket)."""

    def __init__(self, problem: Problem) -> None:
        self._label = np.broadcast_to(np.intp(0), problem.fluid.size)
        count = 1
        if not problem.fluid.all():
            from scipy import ndimage

            labels, count = ndimage.label(problem.fluid.reshape(problem.shape))
            # Solids join the first pocket, and add nothing to it.
            self._label = np.maximum(labels.ravel().astype(np.intp) - 1, 0)
        self._single = count == 1
        if not self._single:
            self._order = np.argsort(self._label, kind="stable")
            self._starts = np.searchsorted(self._label[self._order], np.arange(count))
        reached = np.zeros((len(problem.species.valence), count))
        for row, weights in zip(reached, problem.species.wall_weights, strict=True):
            np.add.at(row, self._label[problem.walls.cell], weights)
        self.closed: Mask = reached == 0  # touches no reservoir of that species

    def total(self, values: Numbers, weights: Floats | None = None) -> Numbers:
        """Sums are pairwise, so their error does not grow with the number of cells."""
        if self._single:
            return vectors.total(values, weights)[..., np.newaxis]
        return self._over_each(np.add, values if weights is None else values * weights)

    def lowest(self, values: Floats) -> Floats:
        if self._single:
            return vectors.extreme(np.minimum, values)[..., np.newaxis]
        return self._over_each(np.minimum, values)

    def _over_each(self, operation: np.ufunc, values: Numbers) -> Numbers:
        return operation.reduceat(values[..., self._order], self._starts, axis=-1)

    def spread(self, totals: Numbers) -> Numbers:
        """Each pocket's value in its cells, as an array that broadcasts against them."""
        return totals if self._single else totals[..., self._label]

    def at(self, totals: Numbers, cells: Numbers) -> Numbers:
        return totals if self._single else totals[..., self._label[cells]]

    def total_at(self, values: Numbers, cells: Numbers) -> Numbers:
        """Sum values that belong to the given cells."""
        if self._single:
            return self.total(values)
        totals = np.zeros(self.closed.shape, values.dtype)
        for total, row in zip(totals, values, strict=True):
            np.add.at(total, self._label[cells], row)
        return totals
