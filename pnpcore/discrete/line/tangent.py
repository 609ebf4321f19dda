"""Newton's matrix on a row, which is banded once the unknowns are the changes `g` of the flows.

With r = 1 / dt, a cell gains `(g_in - g_out) / r`. Gauss's law, summed from the first face, then
gives the change `e` of the potential's drop across each face from what has crossed that face:

    w e + sum q g / r = J - (sum of the residuals below the face)
    g = up dc_below - down dc_above + q K e

The total current J is such that the drops add up to zero, or that no field leaves a bare wall.
"""

import numpy as np
from scipy.linalg import lapack

from pnpcore.arrays import Floats
from pnpcore.discrete.flux import conductance
from pnpcore.discrete.line.step import RowStep, Trial


class Tangent:
    def __init__(self, step: RowStep, at: Trial) -> None:
        self._row = row = step.row
        extended, species = row.with_baths(at.concentration), len(row.valence)
        pull = conductance(
            row.scheme.log_slope(at.rise), at.up * extended[:, :-1], at.down * extended[:, 1:]
        )
        self._pull = (pull * row.felt * row.elastance).T.copy()  # (face, species): q K / w
        self._charge = row.valence / step.inverse_dt

        # LAPACK's banded storage, by the column's face and species, and then the row.
        band, middle = np.zeros((*self._pull.shape, 3 * species + 1)), 2 * species
        for k, charge in enumerate(self._charge.tolist()):
            np.multiply(self._pull, charge, out=band[:, k, middle - k : middle - k + species])
        lower, diagonal, upper = band.T[-1], band.T[middle], band.T[species]
        np.divide(at.up[:, 1:], emptied := -step.storage, out=lower[:, :-1])
        np.divide(at.down[:, :-1], emptied, out=upper[:, 1:])
        diagonal += 1
        diagonal[:, 1:] -= lower[:, :-1]
        diagonal[:, :-1] -= upper[:, 1:]
        columns = band.reshape(-1, band.shape[2]).T
        factors, self._swaps, _ = lapack.dgbtrf(columns, species, species, overwrite_ab=True)
        self._factors = factors, species, species
        self._by_current: Floats | None = None

    def error(self, residual: Floats) -> Floats:
        """Of the potential: Newton's correction, negated."""
        field, displacement = self._row.field, np.zeros(len(residual) + 1)
        np.add.accumulate(residual, out=displacement[1:])
        if not field[-1]:
            displacement -= displacement[-1]
        if field[0] and field[-1] and self._by_current is None:  # two cost little more than one
            drops, by_current = self._drops(np.array([displacement, np.ones(len(field))]))
            self._by_current = by_current / np.add.reduce(by_current)
        else:
            (drops,) = self._drops(displacement[np.newaxis])
        if not field[0]:
            return np.add.accumulate(drops[:0:-1])[::-1]
        if self._by_current is not None:
            drops -= np.add.reduce(drops) * self._by_current
        return np.negative(np.add.accumulate(drops[:-1]))

    def _drops(self, displacement: Floats) -> Floats:
        """For each row of displacements."""
        driven = displacement.repeat(len(self._charge), 1) * self._pull.ravel()
        flows = lapack.dgbtrs(*self._factors, driven.T, self._swaps, overwrite_b=True)[0]
        crossed = flows.T.reshape(-1, len(self._charge)).dot(self._charge).reshape(len(driven), -1)
        drops: Floats = (displacement - crossed) * self._row.elastance
        return drops
