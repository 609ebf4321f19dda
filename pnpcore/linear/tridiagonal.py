"""Subtraction-free elimination in 1D, with NumPy and LAPACK alone."""

from functools import lru_cache

import numpy as np
from scipy.linalg import lapack

from pnpcore.arrays import Numbers
from pnpcore.linear.network import Network

_TINY = 1e-300
_FEWEST_ROWS = 3  # that SciPy's wrapper accepts


class Tridiagonal:
    """The LU factors of a whole stack, laid end to end.

    Each pivot is built from the column sum that elimination leaves behind (Grassmann, Taksar and
    Heyman), so every entry of a non-negative solution is accurate relative to its own size. The
    unknown of a zero pivot, as in a solid or the last row of a singular matrix, is set to zero.
    """

    def __init__(self, network: Network) -> None:
        arrays = [network.excess.ravel(), network.forward.ravel(), network.backward.ravel()]
        self._padding = max(0, _FEWEST_ROWS - network.excess.size)
        if self._padding:
            arrays = [np.pad(array, (0, self._padding)) for array in arrays]
        excess, forward, backward = arrays

        carry = 0.0
        rows = zip(excess.tolist(), (forward + _TINY).tolist(), backward.tolist(), strict=True)
        carried = [carry := up * ((kept := own + carry) / (kept + down)) for own, down, up in rows]
        pivot = excess + forward
        pivot[1:] += np.fromiter(carried, pivot.dtype, len(pivot) - 1)
        pivot[pivot == 0] = 1 / _TINY

        size = len(pivot)
        self._substitute = lapack.zgttrs if pivot.dtype.kind == "c" else lapack.dgttrs
        no_fill, no_swaps = _unpivoted(size, pivot.dtype)
        self._factors = (-forward[:-1] / pivot[:-1], pivot, -backward[:-1], no_fill, no_swaps)

    def __call__(self, rhs: Numbers) -> Numbers:
        flat = np.pad(rhs.ravel(), (0, self._padding)) if self._padding else rhs.ravel()
        x: Numbers = self._substitute(*self._factors, flat)[0]
        return x[: rhs.size].reshape(rhs.shape)


@lru_cache(maxsize=4)
def _unpivoted(size: int, kind: np.dtype) -> tuple[Numbers, Numbers]:
    return np.zeros(size - 2, kind), np.arange(1, size + 1, dtype=np.intc)
