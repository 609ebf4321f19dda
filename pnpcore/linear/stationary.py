"""An inverse by repeated correction, for preconditioners too good to need a Krylov method."""

from typing import NamedTuple

import numpy as np

from pnpcore.arrays import Floats, Numbers
from pnpcore.linear import vectors
from pnpcore.linear.inverse import AMPLE
from pnpcore.linear.iterative import NEAR, NEGLIGIBLE, NOISE, ROUND_OFF, Iterative, Method
from pnpcore.linear.layered import EXACT, Layered
from pnpcore.linear.network import Network
from pnpcore.linear.threads import each, over
from pnpcore.linear.vector_kernels import add_change, largest_ratio

_SLOW = 0.3  # of the last correction: one that is larger leaves the rest to the Krylov method
_SLOWING = 3.0  # of the convergence from one correction to the next, as the fast modes die
_TINY = 1e-300


class _Residual(NamedTuple):
    values: Numbers
    unit: float


class Stationary(Iterative):
    def __init__(self, network: Network, means: list[Layered], method: Method, own: bool) -> None:
        """The `means` are the network's `own`, or those of one nearby."""
        super().__init__(network, list(means), method)
        self.means = means
        self.exact = own and all(mean.mismatch < EXACT for mean in means)
        self._margin = EXACT if self.exact else method.margin

    def solve(
        self,
        rhs: Numbers,
        accuracy: float,
        like: Floats | None = None,
        guess: Numbers | None = None,
    ) -> Numbers:
        x, guess = np.empty(rhs.shape), None if self.exact else guess

        def row(k: int) -> None:
            if guess is None:
                self._first(k, rhs[k], x[k], accuracy)
            else:
                vectors.assign(x[k], guess[k])
            if guess is not None or accuracy < self._margin:
                scale = None if like is None else like[k]
                self._improve(k, rhs[k], x[k], accuracy, scale, guess is None)

        each(row, range(len(x)), x.size)
        return x

    def _refined(self, rhs: Floats, guess: Floats, accuracy: float) -> Floats:
        x, guess = np.empty(rhs.shape), np.ascontiguousarray(guess)
        each(lambda k: self._refine_row(k, rhs[k], guess[k], x[k], accuracy), range(len(x)), x.size)
        return x

    def _first(self, index: int, rhs: Floats, x: Floats, accuracy: float) -> None:
        mean = self.means[index]
        single = mean.single or (self.exact and mean.rounding < accuracy)
        if single and _TINY < (unit := vectors.largest(rhs)) < 1 / _TINY:
            scaled = vectors.apply(np.multiply, rhs, 1 / unit, np.empty(len(x), np.float32))
            mean.solve(scaled)
            vectors.apply(np.multiply, scaled, np.float64(unit), out=x)
        else:
            mean.solve(x, rhs)

    def _improve(
        self, index: int, rhs: Floats, x: Floats, accuracy: float, like: Floats | None, fresh: bool
    ) -> None:
        """A `fresh` solution counts as the first correction."""
        scale = (self._network.lattice.zeros, 1.0) if like is None else (like, _floor(like))
        size = whole = _size(x, *scale)
        if not fresh:
            size = self._correct_once(index, rhs, x, scale, whole * scale[1])
            whole = _size(x, *scale)
        previous = np.inf
        while not size <= whole * max(accuracy / self._left(index, size, previous), ROUND_OFF):
            previous, size = size, self._correct_once(index, rhs, x, scale, whole * scale[1])
            if not size < _SLOW * previous:
                if not size < NOISE * whole:
                    x[:] = self._solve(index, rhs, accuracy, like, x)
                return

    def _refine_row(
        self, index: int, rhs: Floats, guess: Floats, x: Floats, accuracy: float
    ) -> None:
        """The first correction writes `x`, which spares a copy of the guess."""
        if not (rhs[0] or rhs.any()):
            x[:] = 0
            return
        latest = guess if guess[0] or guess.any() else self.means[index](rhs)
        previous = size = np.inf
        while size > min(max(accuracy / self._left(index, size, previous), ROUND_OFF), NEAR):
            if size > NEAR:
                floor = _floor(latest)
            residual = self._residual(index, rhs, latest, floor)
            if latest is not x and _proves(residual, rhs, AMPLE * accuracy):
                vectors.assign(x, latest)
                return
            start, latest = None if latest is x else latest, x
            previous, size = size, self._remove(index, residual, x, (None, floor), start)
            if not size < _SLOW * previous:
                if not size < NOISE:
                    x[:] = self._refine(index, rhs, x, accuracy)
                return

    def _left(self, index: int, size: float, previous: float) -> float:
        """The error that a correction of this `size` may leave, as a share of it."""
        if not 0 < previous < np.inf:
            return self._margin
        seen = _SLOWING * size / previous
        return min(max(seen, self.means[index].mismatch, EXACT), self._margin)

    def _correct_once(
        self, index: int, rhs: Floats, x: Floats, scale: tuple[Floats | None, float], unit: float
    ) -> float:
        return self._remove(index, self._residual(index, rhs, x, unit), x, scale)

    def _residual(self, index: int, rhs: Floats, x: Floats, unit: float) -> _Residual:
        """`unit` is of the size of `x`, and keeps the residual in range for single precision."""
        single = self.means[index].single and _TINY < unit < 1 / _TINY
        values, unit = np.empty(len(x), np.float32 if single else float), unit if single else 1.0
        return _Residual(self._network.residual(index, x, rhs, values, 1 / unit), unit)

    def _remove(
        self,
        index: int,
        residual: _Residual,
        x: Floats,
        scale: tuple[Floats | None, float],
        start: Floats | None = None,
    ) -> float:
        """From `x`, or from a `start` that stands in for it.

        Gives the size of the change against the `scale`: values, or else `x`, and a floor.
        """
        change, unit = residual
        self.means[index].solve(change)
        return over(add_change, len(x), x, start, unit, change, *scale)


def _floor(values: Floats) -> float:
    """That of `error_scale`, which is 1 where there is nothing to measure against."""
    return NEGLIGIBLE * vectors.sum_of_moduli(values) / len(values) or 1.0


def _size(x: Numbers, like: Floats, floor: float) -> float:
    return over(largest_ratio, len(x), x, like, floor)


def _proves(residual: _Residual, rhs: Floats, accuracy: float) -> bool:
    """The inverse has no negative entry, so a residual within this share of a positive right-hand
    side leaves each value within the same share of the solution.
    """
    values, unit = residual
    middle = len(rhs) // 2
    if not unit * abs(values.item(middle)) < accuracy * rhs.item(middle):
        return False  # as it mostly is, and then no pass over the cells is spent
    return bool(unit * _size(values, rhs, 0.0) < accuracy and vectors.extreme(np.minimum, rhs) > 0)
