"""Parts of Newton's matrix times a (node, unknown) change `x`, compiled."""

import numpy as np

from pnpcore.arrays import Floats, Indices, Numbers
from pnpcore.linear.jit import kernel


@kernel()
def local_changes(
    blocks: Numbers, wall_blocks: Numbers, by_electrode: Numbers, x: Numbers, rise: Numbers
) -> Numbers:
    """(row, node). The walls have blocks of their own, and their electrodes `rise`."""
    rows = np.empty((blocks.shape[1], len(blocks)), x.dtype)
    for i in range(len(blocks)):
        is_wall = i < len(wall_blocks)
        for row in range(len(rows)):
            total = 0 * x[i, 0]
            for k in range(x.shape[1]):
                total += (wall_blocks[i, row, k] if is_wall else blocks[i, row, k]) * x[i, k]
            rows[row, i] = total + by_electrode[row, i] * rise[i] if is_wall else total
    return rows


@kernel()
def flow_changes(
    below: Indices,
    above: Indices,
    forward: Floats,
    backward: Floats,
    pull: Floats,
    charge: Floats,
    size: Floats,
    fields: Indices,
    links: Indices,
    x: Numbers,
) -> Numbers:
    """Of each of those fields along the link that goes with it."""
    flow, potential = np.empty(len(links), x.dtype), len(charge) - 1
    for j in range(len(links)):
        k, link = fields[j], links[j]
        b, a = below[link], above[link]
        drop = charge[k] * (x[b, potential] - x[a, potential]) + size[k] * (x[b, -1] - x[a, -1])
        flow[j] = forward[k, link] * x[b, k] - backward[k, link] * x[a, k] + pull[k, link] * drop
    return flow
