"""The block matrix, stored so that no fast reaction is ever added to a slow flow.

Each node has `n` unknowns: the concentrations, the potential, and last the crowding if there is
any. It has a row for each, and then a row `G` for the rate of each of its reactions. The equations
are

    (local + links) x - stoichiometry @ (G x) = b - stoichiometry @ b_rates

but that sum is never formed. A rate constant can be any number of decades above the rest, and the
totals that its reaction conserves would be lost in its rounding.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pnpcore.arrays import Floats, Indices, Numbers
from pnpcore.linear.blocks import kernels

_FEWEST_TO_UNROLL, _MOST_TO_UNROLL = 3000, 12  # nodes, and rows of a block
_FILL_ON_DIAGONAL = 0.8  # keeps the sweep a smoother on long, thin cells


class Links(NamedTuple):
    """A link carries `forward x_below - backward x_above + pull (h_below - h_above)` of each field.

    The height `h` of a field is `charge * potential + size * crowding`. Links are sorted by the
    node below.
    """

    below: Indices
    above: Indices
    forward: Floats  # (field, link), for the species and the potential
    backward: Floats
    pull: Floats
    charge: Floats  # (field,)
    size: Floats
    counts: kernels.Counts


def block_counts(nodes: int, fields: int, unknowns: int, rows: int) -> kernels.Counts:
    """On a large grid it pays to compile for these very numbers."""
    if nodes < _FEWEST_TO_UNROLL or rows > _MOST_TO_UNROLL:
        return np.empty(fields), np.empty(unknowns), np.empty(rows)
    return (0,) * fields, (0,) * unknowns, (0,) * rows


@dataclass(frozen=True)
class BlockMatrix:
    links: Links
    local: Numbers  # (node, row, unknown)
    stoichiometry: Floats  # (kind, unknown, reaction)
    kind: Indices  # (node,)
    scale: Floats  # (node, unknown): the size against which each counts

    def residual(self, x: Numbers, rhs: Numbers) -> Numbers:
        """`x` is (node, unknown), and `rhs` (node, row)."""
        out = np.empty_like(rhs)
        kernels.residual(*self.links, self.local, x, rhs, out)
        return out

    def local_inverses(self, eliminate: bool) -> Numbers:
        """(node, row, unknown): what each node's unknowns become for a unit in each of its rows.

        With `eliminate`, a node's block includes what the earlier nodes pass on to it.
        """
        blocks = self.local.copy()
        nodes = blocks, self.stoichiometry, self.kind, self.scale
        kernels.invert(*self.links, *nodes, eliminate, _FILL_ON_DIAGONAL)
        return blocks


class BlockIlu:
    """Incomplete block LU without fill. In 1D nothing is dropped, and it is block elimination."""

    def __init__(self, matrix: BlockMatrix) -> None:
        self._links, self._inverses = matrix.links, matrix.local_inverses(eliminate=True)

    def __call__(self, rhs: Numbers) -> Numbers:
        return kernels.sweep(*self._links, self._inverses, rhs.copy())
