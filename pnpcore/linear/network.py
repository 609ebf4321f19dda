"""M-matrices stored as rates, so that no solver has to subtract to find their column sums."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from pnpcore.arrays import Floats, Numbers
from pnpcore.linear import vectors
from pnpcore.linear.lattice import Lattice


@dataclass
class Network:
    """A stack of independent matrices: `(A x)_i` is all that cell `i` stores or loses.

    A face carries `forward x_below - backward x_above`. The column sums, `excess`, can be twenty
    orders of magnitude below the diagonal, and they alone decide how much is conserved.
    """

    lattice: Lattice
    forward: Numbers  # (matrix, axis, cell)
    backward: Numbers
    storage: Numbers  # (cell,)
    leak: Numbers  # (matrix, wall)
    height: Callable[[int], Floats] | None = None  # of a matrix: exp(-height) carries no flow
    excess: Numbers = field(init=False)

    def __post_init__(self) -> None:
        kind = np.result_type(self.forward.dtype, self.storage.dtype, self.leak.dtype)
        shape = len(self.forward), self.lattice.size
        if self.lattice.compiled and self.storage.dtype == kind and not self.leak.any():
            # One row serves all. `broadcast_to` is read-only, which would compile each kernel anew.
            self.excess = np.ndarray(shape, kind, self.storage, strides=(0, kind.itemsize))
        else:
            self.excess = np.empty(shape, kind)
            vectors.assign(self.excess, self.storage)
            self.lattice.add_from_walls(self.excess, self.leak)
        symmetric = self.backward is self.forward
        self.forward = self.forward.astype(kind, copy=False)
        self.backward = self.forward if symmetric else self.backward.astype(kind, copy=False)

    def __len__(self) -> int:
        return len(self.forward)

    def __matmul__(self, x: Numbers) -> Numbers:
        if self.lattice.compiled and x.dtype == self.excess.dtype == float:
            out = np.empty(x.shape)
            for k in range(len(x)):
                self.residual(k, x[k], self.lattice.zeros, out[k], -1.0)
            return out
        product: Numbers = self.excess * x
        self.lattice.add_net_outflow(product, self.forward, self.backward, x)
        return product

    def residual(
        self, index: int, x: Numbers, rhs: Numbers, out: Numbers | None = None, factor: float = 1.0
    ) -> Numbers:
        """Of one matrix, times a `factor`; compiled."""
        from pnpcore.linear.stencil import residual

        out = np.empty_like(rhs) if out is None else out
        matrix = self.forward[index], self.backward[index], self.excess[index]
        residual(*matrix, self.lattice.strides, x, rhs, out, factor)
        return out

    def diagonal(self) -> Numbers:
        return self.excess + self.lattice.face_sums(self.forward, self.backward)

    def nonnegative_sweep(self, rhs: Floats, x: Floats) -> Floats:
        """One Jacobi sweep from the non-negative part of `x`.

        It only adds non-negative terms, so the outcome is positive wherever `rhs` is. Where the
        exact solution is non-negative, the sweep starts no further from it than `x` is.
        """
        start, gain = np.maximum(x, 0), rhs.copy()
        for axis, below, above in self.lattice.face_blocks:
            gain[:, above] += self.forward[:, axis, below] * start[:, below]
            gain[:, below] += self.backward[:, axis, below] * start[:, above]
        diagonal = self.diagonal()
        return np.divide(gain, diagonal, out=np.zeros_like(gain), where=diagonal > 0)
