"""Fits a solution into another staircase of the same solids, keeping every amount.

It is taken apart into neutral salts and the counter-ions that are left over. Each salt is scaled as
a whole, so a uniform bulk stays uniform and neutral. The counter-ions change only at the surface,
so the double layers stay where they are.
"""

from itertools import product

import numpy as np

from pnpcore.arrays import Floats, Indices, Mask

_TRACE = 1e-6  # of its neighbour's counter-ions: the least that a cell starts with


def fitted(means: Floats, valence: Floats, share: Floats, cells: Mask, volume: Floats) -> Floats:
    """(species, cell), from means over the `share` of each cell that was electrolyte."""
    if np.array_equal(share, cells):
        return means[:, cells]
    staircase = _Staircase(share, cells, volume)
    cations, anions = (np.tensordot(np.maximum(s * valence, 0), means, 1) for s in (1, -1))
    majority = np.maximum(cations, anions)
    fractions = means / np.where(majority > 0, majority, 1)

    values = np.zeros((len(valence), np.count_nonzero(cells)))
    for i, q in enumerate(valence):
        left_over = fractions[i] * np.maximum(np.sign(q) * (cations - anions), 0)
        values[i] = staircase.at_the_surface(left_over) if q else staircase.scaled(means[i])
    for cation, anion in product(np.flatnonzero(valence > 0), np.flatnonzero(valence < 0)):
        salt = staircase.scaled(fractions[cation] * means[anion])
        values[cation] -= valence[anion] * salt
        values[anion] += valence[cation] * salt
    return values


def nearest(chosen: Mask) -> Indices:
    """For each cell, the flat index of the chosen cell that is the fewest cells away."""
    from scipy import ndimage

    found = ndimage.distance_transform_edt(~chosen, return_distances=False, return_indices=True)
    return np.asarray(np.ravel_multi_index(tuple(np.asarray(found)), chosen.shape))


class _Staircase:
    """Two ways to keep a field's total. What was solid starts from the nearest that was not."""

    def __init__(self, share: Floats, cells: Mask, volume: Floats) -> None:
        self._share, self._cells, self._volume = share, cells, volume
        self._nearest_old, self._nearest_new = nearest(share > 0), nearest(cells)

    def scaled(self, mean: Floats) -> Floats:
        values = mean.ravel()[self._nearest_old] * self._cells
        if self._total(values) < self._total(mean * self._share) / 2:  # too little to scale up
            values += self._covered(mean)
        return self._with_the_total_of(mean, values)

    def at_the_surface(self, mean: Floats) -> Floats:
        """What was solid takes what the new solids cover, and the rest goes to their surfaces."""
        uncovered = mean.ravel()[self._nearest_old] * (1 - self._share) * self._cells
        covered = self._covered(mean)
        lost, room = self._total(covered), self._total(uncovered)
        taken = min(lost, room)
        moved = uncovered * max(taken / (room or 1), _TRACE) + covered * (1 - taken / (lost or 1))
        return self._with_the_total_of(mean, mean * self._share * self._cells + moved)

    def _covered(self, mean: Floats) -> Floats:
        """What the new solids cover, as a density in the cells on their surfaces."""
        amount = mean * self._share * self._volume * ~self._cells
        moved = np.bincount(self._nearest_new.ravel(), amount.ravel(), amount.size)
        return np.asarray(moved.reshape(amount.shape) / self._volume)

    def _with_the_total_of(self, mean: Floats, values: Floats) -> Floats:
        return values[self._cells] / (self._total(values) or 1) * self._total(mean * self._share)

    def _total(self, density: Floats) -> float:
        return float((density * self._volume).sum())
