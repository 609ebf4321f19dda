"""The gap between the saved fields of two solves, relative to the fields' sizes."""

from collections.abc import Sequence

import numpy as np

from pnpcore.accuracy.regridding import cuts
from pnpcore.accuracy.sizes import FieldSizes
from pnpcore.arrays import Floats, Indices, Mask, Numbers
from pnpcore.case import AxisRule
from pnpcore.discrete.problem import Problem
from pnpcore.geometry.grid import neighbours
from pnpcore.output.record import Record
from pnpcore.output.variables import SNAPSHOTS
from pnpcore.settings import Transient

# Coarse cells left out beside a staircase or a corner, where single values converge too slowly.
_MARGIN = 3
_MOST_OF_AN_AXIS = 0.1  # that a corner's margin may take


def materials(problem: Problem) -> Indices:
    """0 in the electrolyte, 1 in a dielectric and 2 in an electrode."""
    return (1 * ~problem.fluid + problem.metal).reshape(problem.shape)


class _Transfer:
    """Linear interpolation to the centres of a grid that is coarser along at most one axis."""

    def __init__(self, fine: Problem, coarse: Problem, rules: Sequence[AxisRule]) -> None:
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
        compared &= ~_corners(coarse, rules)
        self.wet, self.field = compared & (material == 0), compared & (material < 2)

    def __call__(self, values: Floats) -> Floats:
        below, above = self._either_side(values)
        return np.asarray(below + self._share * (above - below))

    def _either_side(self, values: Numbers) -> tuple[Numbers, Numbers]:
        return values.take(self._below, self._axis), values.take(self._above, self._axis)


def field_gaps(
    one: Record, other: Record, sizes: FieldSizes, rules: Sequence[AxisRule]
) -> dict[str, Floats]:
    """The largest relative gap at each saved time."""
    fine, coarse = sorted((one, other), key=lambda record: -len(record.case.problem.volume))
    transfer = _Transfer(fine.case.problem, coarse.case.problem, rules)
    is_march = isinstance(one.case.analysis, Transient)
    gaps = np.zeros((2, fine.rows(SNAPSHOTS)))
    pairs = zip(fine.each(SNAPSHOTS), coarse.each(SNAPSHOTS), strict=True)
    for index, (own, theirs) in enumerate(pairs):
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


def _relative(one: Floats, other: Floats, typical: Floats) -> Floats:
    floor = typical.reshape(-1, *[1] * (one.ndim - 1))
    return np.asarray(np.abs(one - other) / np.maximum(one, floor))


def _corners(problem: Problem, rules: Sequence[AxisRule]) -> Mask:
    """The cells near walls or anchors along two axes at once, as at an electrode's edge."""
    count = np.zeros(problem.shape, int)
    for axis, (edges, rule) in enumerate(zip(problem.edges, rules, strict=True)):
        cells, near = len(edges) - 1, np.zeros(len(edges) - 1, bool)
        margin = min(_MARGIN, int(_MOST_OF_AN_AXIS * cells))
        for edge in cuts(edges, rule.anchors):
            near[max(edge - margin, 0) : edge + margin] = True
        np.moveaxis(count, axis, -1)[...] += near
    return count > 1


def _widened(cells: Mask, by: int) -> Mask:
    for _ in range(by if cells.any() else 0):
        for axis in range(cells.ndim):
            lower, upper = neighbours(axis)
            wider = cells.copy()
            wider[lower] |= cells[upper]
            wider[upper] |= cells[lower]
            cells = wider
    return cells
