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
    """It works in place, and threads share the cells rather than the matrices."""

    def __init__(self, network: Network, means: list[Layered], method: Method, own: bool) -> None:
        """The `means` are the network's `own`, or those of one nearby."""
        super().__init__(network, list(means), method)
        self.means = means
        self.exact = own and all(mean.mismatch < _EXACT for mean in means)
        self._margin = _EXACT if self.exact else method.margin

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
                self.means[k].overwrite(row, rhs[k])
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

    def _improve(
        self, index: int, rhs: Floats, x: Floats, accuracy: float, like: Floats | None, fresh: bool
    ) -> None:
        """A `fresh` solution counts as the first correction."""
        scale = (self._network.lattice.zeros, 1.0) if like is None else (like, _floor(like))
        size = 0.0 if fresh else self._correct_once(index, rhs, x, *scale)
        whole = _size(x, *scale)
        size = whole if fresh else size
        while not size <= whole * max(accuracy / self._margin, ROUND_OFF):
            previous, size = size, self._correct_once(index, rhs, x, *scale)
            if not size < _SLOW * previous:
                if not size < NOISE * whole:
                    x[:] = self._solve(index, rhs, accuracy, like, x)
                return

    def _improve_each_cell(self, index: int, rhs: Floats, x: Floats, accuracy: float) -> None:
        if not (rhs[0] or rhs.any()):
            x[:] = 0
            return
        if not (x[0] or x.any()):
            self.means[index].overwrite(x, rhs)
        goal, size = min(max(accuracy / self._margin, ROUND_OFF), NEAR), np.inf
        while size > goal:
            if size > NEAR:
                floor = _floor(x)
            previous, size = size, self._correct_once(index, rhs, x, x, floor)
            if not size < _SLOW * previous:
                if not size < NOISE:
                    x[:] = self._refine(index, rhs, x, accuracy)
                return

    def _correct_once(
        self, index: int, rhs: Floats, x: Floats, like: Floats, floor: float
    ) -> float:
        """Gives the size of the change, against `like` and its `floor`."""
        change = self.means[index].overwrite(self._method.residual(self._network, index, x, rhs))

        def add(part: slice) -> float:
            size = largest_ratio(change[part], like[part], floor)
            x[part] += change[part]
            return size

        return float(np.maximum.reduce(in_pieces(add, len(x))))


def _floor(values: Floats) -> float:
    """That of `error_scale`, which is 1 where there is nothing to measure against."""
    return NEGLIGIBLE * vectors.sum_of_moduli(values) / len(values) or 1.0


def _size(x: Floats, like: Floats, floor: float) -> float:
    sizes = in_pieces(lambda part: largest_ratio(x[part], like[part], floor), len(x))
    return float(np.maximum.reduce(sizes))
