"""An inverse by repeated correction, for preconditioners too good to need a Krylov method."""

import numpy as np

from pnpcore.arrays import Floats, Numbers
from pnpcore.linear import vectors
from pnpcore.linear.iterative import NEAR, NEGLIGIBLE, NOISE, ROUND_OFF, Iterative, Method
from pnpcore.linear.layered import Layered
from pnpcore.linear.network import Network
from pnpcore.linear.threads import in_pieces
from pnpcore.linear.vector_kernels import largest_ratio

_SLOW = 0.3  # of the last correction: one that is larger leaves the rest to the Krylov method
_EXACT = 1e-9  # what the rounding of the weights and of the transforms may leave of an error


class Stationary(Iterative):
    """It holds two vectors at a time, and threads share the cells rather than the matrices."""

    _side_by_side = False

    def __init__(self, network: Network, means: list[Layered], method: Method, own: bool) -> None:
        """The `means` are the network's `own`, or those of one nearby."""
        super().__init__(network, list(means), method)
        self.means = means
        self.exact = own and all(mean.mismatch < _EXACT for mean in means)
        self._margin = _EXACT if self.exact else method.margin

    def _solve(
        self, index: int, rhs: Numbers, accuracy: float, like: Floats | None, guess: Numbers | None
    ) -> Numbers:
        floor = 1.0 if like is None else _floor(like)
        against = self._network.lattice.zeros if like is None else like
        if guess is None:
            x = self.means[index](rhs)
            if accuracy >= self._margin:
                return x
            first = size = _size(x, against, floor)
        else:
            x, size = self._corrected(index, rhs, guess, against, floor)
            first = _size(x, against, floor)
        while not size <= first * max(accuracy / self._margin, ROUND_OFF):
            previous, (x, size) = size, self._corrected(index, rhs, x, against, floor)
            if not size < _SLOW * previous:
                return x if size < NOISE * first else super()._solve(index, rhs, accuracy, like, x)
        return x

    def _refine(self, index: int, rhs: Floats, x: Floats, accuracy: float) -> Floats:
        if not (rhs[0] or rhs.any()):
            return np.zeros_like(rhs)
        goal, size = min(max(accuracy / self._margin, ROUND_OFF), NEAR), np.inf
        while size > goal:
            if size > NEAR:
                floor = _floor(x)
            previous, (x, size) = size, self._corrected(index, rhs, x, x, floor)
            if floor == 1 or not size < _SLOW * previous:
                settled = floor != 1 and size < NOISE
                return x if settled else super()._refine(index, rhs, x, accuracy)
        return x

    def _corrected(
        self, index: int, rhs: Floats, x: Floats, like: Floats, floor: float
    ) -> tuple[Floats, float]:
        """A better `x` in a new array, and the relative size of the change."""
        better = self.means[index].overwrite(self._method.residual(self._network, index, x, rhs))

        def add(part: slice) -> float:
            size = largest_ratio(better[part], like[part], floor)
            better[part] += x[part]
            return size

        return better, float(np.maximum.reduce(in_pieces(add, len(x))))


def _floor(values: Floats) -> float:
    """That of `error_scale`, which is 1 where there is nothing to measure against."""
    return NEGLIGIBLE * vectors.sum_of_moduli(values) / len(values) or 1.0


def _size(x: Floats, like: Floats, floor: float) -> float:
    sizes = in_pieces(lambda part: largest_ratio(x[part], like[part], floor), len(x))
    return float(np.maximum.reduce(sizes))
