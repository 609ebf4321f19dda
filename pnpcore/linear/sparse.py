"""A network's matrices in SciPy's format."""

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from pnpcore.linear.inverse import BreakdownError
from pnpcore.linear.iterative import Preconditioner
from pnpcore.linear.network import Network


def to_sparse(network: Network, index: int) -> sparse.csc_array:
    matrix = sparse.diags_array(network.diagonal()[index]).tocsc()
    for axis, stride in enumerate(network.lattice.strides):
        if network.lattice.shape[axis] > 1:
            rates = network.forward[index, axis, :-stride], network.backward[index, axis, :-stride]
            for values, offset in zip(rates, (-stride, stride), strict=True):
                matrix = matrix - sparse.diags_array(values, offsets=offset)
    return sparse.csc_array(matrix)


def incomplete_lu(network: Network, index: int) -> Preconditioner:
    matrix = to_sparse(network, index)
    diagonal = matrix.diagonal()
    shift = np.where(diagonal == 0, 1.0, 0 * diagonal)  # solids have empty rows
    if not network.excess[index].any():  # singular, unless one cell is tied down
        shift[diagonal.argmax()] = diagonal.max()
    try:
        # An M-matrix needs no pivoting, and SciPy's default ordering makes a far weaker factor.
        shifted = sparse.csc_array(matrix + sparse.diags_array(shift))
        factors = linalg.spilu(shifted, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0)
    except RuntimeError as error:
        raise BreakdownError("an incomplete LU factorisation was singular") from error
    return lambda rhs: factors.solve(rhs)
