"""Which body of electrolyte on one grid is which on another."""

from collections.abc import Iterator

import numpy as np

from pnpcore.arrays import Mask
from pnpcore.case.building.regions import Regions
from pnpcore.case.building.state.fitting import nearest
from pnpcore.case.report import Fault

# A staircase cuts off a few cells where a solid has a cusp, and another grid need not have them.
_MOST_CELLS_CUT_OFF = {1: 0, 2: 4, 3: 8}


def paired_pockets(old: Regions, new: Regions) -> Iterator[tuple[Mask, Mask]]:
    """The old and the new cells of each pocket. Raises `Fault` if the new cells lose one."""
    if not new.solids:
        yield old.fluid, new.fluid
        return
    from scipy import ndimage

    before, count = ndimage.label(old.fluid)
    after, _ = ndimage.label(new.fluid)
    pairs = zip(old.grid.edges, new.grid.centres, strict=True)
    beneath = np.ix_(*(np.searchsorted(edges[1:-1], centres) for edges, centres in pairs))
    origin = before.ravel()[nearest(old.fluid)][beneath]
    shared = np.zeros((after.max() + 1, count + 1))
    np.add.at(shared, (after, origin), new.grid.volumes() * new.fluid)
    after = shared.argmax(axis=1)[after]  # each new pocket continues the one it shares most with

    sizes, kept = np.bincount(before.ravel()), np.unique(after[new.fluid])
    lost = np.setdiff1d(np.arange(1, count + 1), kept)
    if (sizes[lost] > _MOST_CELLS_CUT_OFF[old.fluid.ndim]).any():
        raise Fault(
            "has a pocket of electrolyte that this grid joins to another, or misses; use narrower "
            "cells at the solid around it"
        )
    before[np.isin(before, lost)] = kept[sizes[kept].argmax()]
    for label in kept:
        yield before == label, after == label
