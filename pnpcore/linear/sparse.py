"""A network's matrices in SciPy's format."""

import numpy as np
from scipy import sparse

from pnpcore.arrays import Numbers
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
