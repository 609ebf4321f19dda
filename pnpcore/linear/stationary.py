"""An inverse by repeated correction, for preconditioners too good to need a Krylov method."""

import numpy as np

from pnpcore.arrays import Floats, Numbers
from pnpcore.linear import vectors
from pnpcore.linear.iterative import NEAR, NEGLIGIBLE, NOISE, ROUND_OFF, Iterative, Method
from pnpcore.linear.layered import EXACT, Layered
from pnpcore.linear.network import Network
from pnpcore.linear.stencil import residual_between
from pnpcore.linear.threads import in_pieces
from pnpcore.linear.vector_kernels import add_change, largest_ratio

_SLOW = 0.3  # of the last correction: one that is larger leaves the rest to the Krylov method
_SLOWING = 3.0  # of the convergence from one correction to the next, as the fast modes die
_TINY = 1e-300


class Stationary(Iterative):
    """It works in place, and threads share the cells rather than the matrices."""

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
        for k, row in enumerate(x):
            if guess is None:
                self._first(k, rhs[k], row)
            else:
                vectors.assign(row, guess[k])
            if guess is not None or accuracy < self._margin:
                self._improve(
                    k, rhs[k], row, accuracy, None if like is None else like[k], guess is None
                )
        return x

    def _refined(self, rhs: Floats, guess: Floats, accuracy: float) -> Floats:
        x = np.empty(rhs.shape)
        for k, row in enumerate(x):
            vectors.assign(row, guess[k])
            self._improve_each_cell(k, rhs[k], row, accuracy)
        return x

    def _first(self, index: int, rhs: Floats, x: Floats) -> None:
        mean = self.means[index]
        if mean.single and _TINY < (unit := vectors.largest(rhs)) < 1 / _TINY:
            scaled = np.empty(len(x), np.float32)

            def unscale(part: slice) -> float:
                np.multiply(scaled[part], np.float64(unit), out=x[part])
                return 0.0

            mean.solve(scaled, lambda part: np.multiply(rhs[part], 1 / unit, scaled[part]), unscale)
        else:
            mean.solve(x, lambda part: np.copyto(x[part], rhs[part]))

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

    def _improve_each_cell(self, index: int, rhs: Floats, x: Floats, accuracy: float) -> None:
        if not (rhs[0] or rhs.any()):
            x[:] = 0
            return
        if not (x[0] or x.any()):
            x[:] = self.means[index](rhs)
        previous = size = np.inf
        while size > min(max(accuracy / self._left(index, size, previous), ROUND_OFF), NEAR):
            if size > NEAR:
                floor = _floor(x)
            previous, size = size, self._correct_once(index, rhs, x, (None, floor), floor)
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
        """Gives the size of the change against the `scale`: values, or else `x`, and a floor.

        The change is found in multiples of `unit`, which keeps it in range for single precision.
        """
        network, mean, (like, floor) = self._network, self.means[index], scale
        single = mean.single and _TINY < unit < 1 / _TINY
        change, unit = np.empty(len(x), np.float32 if single else float), unit if single else 1.0
        matrix = network.forward[index], network.backward[index], network.excess[index]
        terms = *matrix, network.lattice.strides, x, rhs, change, 1 / unit

        def add(part: slice) -> float:
            return add_change(
                x[part], unit, change[part], None if like is None else like[part], floor
            )

        return _most(mean.solve(change, lambda p: residual_between(*terms, p.start, p.stop), add))


def _floor(values: Floats) -> float:
    """That of `error_scale`, which is 1 where there is nothing to measure against."""
    return NEGLIGIBLE * vectors.sum_of_moduli(values) / len(values) or 1.0


def _size(x: Floats, like: Floats, floor: float) -> float:
    return _most(in_pieces(lambda part: largest_ratio(x[part], like[part], floor), len(x)))


def _most(sizes: list[float]) -> float:
    """NaN if any is."""
    return sizes[0] if len(sizes) == 1 else float(np.max(sizes))
