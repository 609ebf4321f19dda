"""A network's matrices in SciPy's format."""

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from pnpcore.arrays import Numbers
from pnpcore.linear.inverse import BreakdownError
from pnpcore.linear.iterative import Preconditioner
from pnpcore.linear.network import Network


def to_sparse(network: Network, index: int, diagonal: Numbers | None = None) -> sparse.csc_array:
    """With its own diagonal, unless one is given."""
    axis, below, above = network.lattice.faces()
    cells = np.arange(network.lattice.size)
    own = network.diagonal()[index] if diagonal is None else diagonal
    rates = network.forward[index, axis, below], network.backward[index, axis, below]
    places = np.concatenate([cells, above, below]), np.concatenate([cells, below, above])
    values = np.concatenate([own, -rates[0], -rates[1]])
    matrix = sparse.csc_array((values, places), shape=(len(cells), len(cells)))
    matrix.eliminate_zeros()
    return matrix


def incomplete_lu(network: Network, index: int) -> Preconditioner:
    diagonal = network.diagonal()[index]
    shift = np.where(diagonal == 0, 1.0, 0 * diagonal)  # solids have empty rows
    if not network.excess[index].any():  # singular, unless one cell is tied down
        shift[diagonal.argmax()] = diagonal.max()
    try:
        # An M-matrix needs no pivoting, and SciPy's default ordering makes a far weaker factor.
        shifted = to_sparse(network, index, diagonal + shift)
        factors = linalg.spilu(shifted, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0)
    except RuntimeError as error:
        raise BreakdownError("an incomplete LU factorisation was singular") from error
    return lambda rhs: factors.solve(rhs)
