"""Sparse LU of a block matrix: for the coarsest level, and the last resort on a small grid."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from pnpcore.arrays import Floats, Numbers
from pnpcore.linear.blocks.matrix import BlockMatrix
from pnpcore.linear.inverse import BreakdownError


class SparseLu:
    """Each node's rows are first multiplied by its own inverse, which disposes of the rates."""

    def __init__(self, matrix: BlockMatrix) -> None:
        links, self._scale = matrix.links, matrix.scale
        self._inverses = matrix.local_inverses(eliminate=False) / matrix.scale[:, np.newaxis]
        nodes, unknowns = matrix.scale.shape
        row, column = np.append(links.below, links.above), np.append(links.above, links.below)
        flows = [_derivatives(matrix, rates) for rates in (links.backward, links.forward)]
        coupling = np.concatenate(flows) * matrix.scale[column, np.newaxis]
        blocks = -self._inverses[row, : len(links.forward)].transpose(0, 2, 1) @ coupling
        order = np.argsort(row, kind="stable")
        starts = np.searchsorted(row[order], np.arange(nodes + 1))
        shape = (nodes * unknowns,) * 2
        off_diagonal = sparse.bsr_array((blocks[order], column[order], starts), shape=shape)
        whole = sparse.csc_array(off_diagonal.tocsc() + sparse.eye_array(shape[0], format="csc"))
        if not np.isfinite(whole.data).all():
            raise BreakdownError("a concentration overflowed")
        try:
            # This ordering bounds the fill whatever the pivots, as one for symmetry does not.
            self._factors = splu(whole, permc_spec="COLAMD")
        except RuntimeError:
            raise BreakdownError("Newton's matrix was singular") from None

    def __call__(self, rhs: Numbers) -> Numbers:
        scaled = rhs[:, np.newaxis] @ self._inverses
        x: Numbers = self._factors.solve(scaled.ravel()).reshape(self._scale.shape) * self._scale
        return x


def _derivatives(matrix: BlockMatrix, rates: Floats) -> Floats:
    """(link, field, unknown): of each flow, with respect to the node that it leaves."""
    links, fields = matrix.links, np.arange(len(rates))
    blocks = np.zeros((len(links.below), len(fields), matrix.scale.shape[1]))
    blocks[:, fields, fields] = rates.T
    blocks[:, :, fields[-1]] += links.pull.T * links.charge
    blocks[:, :, -1] += links.pull.T * links.size
    return blocks
