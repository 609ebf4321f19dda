"""Keeping the transport's preconditioners while the potential and the step stay much the same."""

from typing import NamedTuple

import numpy as np

from pnpcore.arrays import Floats, Numbers
from pnpcore.linear.inverse import Inverse
from pnpcore.linear.iterative import Iterative
from pnpcore.linear.network import Network
from pnpcore.linear.solvers import LinearSolvers
from pnpcore.linear.vectors import largest_gap

_LAG = 0.1  # change of the rates, relative, that costs a preconditioner next to nothing


class _Kept(NamedTuple):
    potential: Numbers  # in single precision, which is enough to tell how far it moves
    inverse_dt: complex
    lender: Inverse


class Lagging:
    def __init__(self, solvers: LinearSolvers, strongest: float) -> None:
        """`strongest` is the largest size of a valence."""
        self._solvers, self._strongest = solvers, strongest
        self._kept: _Kept | None = None

    def invert(self, matrix: Network, potential: Floats, inverse_dt: complex) -> Inverse:
        if self._kept is not None and self._is_near(self._kept, potential, inverse_dt):
            return self._solvers.invert(matrix, similar=self._kept.lender)
        self._kept = None  # frees the old ones first
        inverse = self._solvers.invert(matrix)
        if isinstance(inverse, Iterative):
            self._kept = _Kept(potential.astype(np.float32), inverse_dt, inverse.lender())
        return inverse

    def _is_near(self, kept: _Kept, potential: Floats, inverse_dt: complex) -> bool:
        same_step = abs(inverse_dt - kept.inverse_dt) <= _LAG * abs(inverse_dt)
        return same_step and self._strongest * largest_gap(potential, kept.potential) < _LAG
