"""The gap between the saved fields of two solves, relative to the fields' sizes."""

from collections.abc import Iterator

import numpy as np

from pnpcore.accuracy.sizes import FieldSizes
from pnpcore.arrays import Floats, Indices, Mask, Numbers
from pnpcore.discrete.problem import Problem
from pnpcore.geometry.grid import neighbours
from pnpcore.output.record import Record
from pnpcore.output.variables import SNAPSHOTS
from pnpcore.settings import Transient

_MARGIN = 2  # coarse cells beside a staircase, whose values belong to the steps' corners


def materials(problem: Problem) -> Indices:
    """0 in the electrolyte, 1 in a dielectric and 2 in an electrode."""
    return (1 * ~problem.fluid + problem.metal).reshape(problem.shape)


class _Transfer:
    """Linear interpolation to the centres of a grid that is coarser along at most one axis."""

    def __init__(self, fine: Problem, coarse: Problem) -> None:
        differs = [a != b for a, b in zip(fine.shape, coarse.shape, strict=True)]
        axis = differs.index(True) if any(differs) else 0
        own, theirs = ((e[1:] + e[:-1]) / 2 for e in (fine.edges[axis], coarse.edges[axis]))
        place = np.interp(theirs, own, np.arange(len(own)))
        self._axis = axis - len(differs)  # from the end, since species come first
        self._below, self._above = np.floor(place).astype(int), np.ceil(place).astype(int)
        self._share = (place - self._below).reshape(-1, *[1] * (-1 - self._axis))
        material = materials(coarse)
        below, above = self._either_side(materials(fine))
        compared = ~_widened((below != material) | (above != material), _MARGIN)
        self.wet, self.field = compared & (material == 0), compared & (material < 2)

    def __call__(self, values: Floats) -> Floats:
        below, above = self._either_side(values)
        return np.asarray(below + self._share * (above - below))

    def _either_side(self, values: Numbers) -> tuple[Numbers, Numbers]:
        return values.take(self._below, self._axis), values.take(self._above, self._axis)


def field_gaps(one: Record, other: Record, sizes: FieldSizes) -> dict[str, Floats]:
    """The largest relative gap at each saved time."""
    fine, coarse = sorted((one, other), key=lambda record: -len(record.case.problem.volume))
    transfer = _Transfer(fine.case.problem, coarse.case.problem)
    is_march = isinstance(one.case.analysis, Transient)
    gaps = np.zeros((2, fine.rows(SNAPSHOTS)))
    for index, (own, theirs) in enumerate(zip(snapshots(fine), snapshots(coarse), strict=True)):
        gap = np.abs(transfer(own["potential"]) - theirs["potential"])
        gaps[0, index] = gap.max(where=transfer.field, initial=0) / sizes.potential[index]
        if is_march and own["time"] == 0:
            continue  # the concentrations are the case's own data
        typical = sizes.concentration[index]
        in_cells = _relative(transfer(own["concentration"]), theirs["concentration"], typical)
        on_walls = _relative(own["surface_concentration"], theirs["surface_concentration"], typical)
        gaps[1, index] = max(
            in_cells.max(where=transfer.wet, initial=0), np.nanmax(on_walls, initial=0)
        )
    return {"potential": gaps[0], "concentration": gaps[1]}


def snapshots(record: Record) -> Iterator[Numbers]:
    for _, rows in record.blocks(SNAPSHOTS):
        yield from rows


def _relative(one: Floats, other: Floats, typical: Floats) -> Floats:
    floor = typical.reshape(-1, *[1] * (one.ndim - 1))
    return np.asarray(np.abs(one - other) / np.maximum(one, floor))


def _widened(cells: Mask, by: int) -> Mask:
    for _ in range(by if cells.any() else 0):
        for axis in range(cells.ndim):
            lower, upper = neighbours(axis)
            wider = cells.copy()
            wider[lower] |= cells[upper]
            wider[upper] |= cells[lower]
            cells = wider
    return cells
