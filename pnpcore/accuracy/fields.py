"""The gap between the saved fields of two solves, relative to the fields' sizes."""

from collections.abc import Sequence

import numpy as np

from pnpcore.accuracy.singular import materials, near_corners
from pnpcore.accuracy.sizes import FieldSizes
from pnpcore.arrays import Floats, Numbers
from pnpcore.case import AxisRule
from pnpcore.discrete.problem import Problem
from pnpcore.output.record import Record
from pnpcore.output.variables import SNAPSHOTS
from pnpcore.settings import Transient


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
        compared = (below == material) & (above == material) & ~near_corners(coarse, rules)
        self.wet, self.field = compared & (material == 0), compared & (material < 2)

    def __call__(self, values: Floats) -> Floats:
        below, above = self._either_side(values)
        return np.asarray(below + self._share * (above - below))

    def _either_side(self, values: Numbers) -> tuple[Numbers, Numbers]:
        return values.take(self._below, self._axis), values.take(self._above, self._axis)


def field_gaps(
    one: Record, other: Record, sizes: FieldSizes, rules: Sequence[AxisRule]
) -> dict[str, Floats]:
    """At each saved time."""
    fine, coarse = sorted((one, other), key=lambda record: -len(record.case.problem.volume))
    transfer = _Transfer(fine.case.problem, coarse.case.problem, rules)
    is_march = isinstance(one.case.analysis, Transient)
    has_plumes = one.case.problem.flow is not None and len(rules) > 1
    norm = _weighted_mean if has_plumes or any(rule.curved for rule in rules) else _largest
    gaps = np.zeros((2, fine.rows(SNAPSHOTS)))
    pairs = zip(fine.each(SNAPSHOTS), coarse.each(SNAPSHOTS), strict=True)
    for index, (own, theirs) in enumerate(pairs):
        gap = np.abs(transfer(own["potential"]) - theirs["potential"])
        gaps[0, index] = norm(gap[transfer.field]) / sizes.potential[index]
        if is_march and own["time"] == 0:
            continue  # the concentrations are the case's own data
        typical = sizes.concentration[index]
        in_cells = _relative(transfer(own["concentration"]), theirs["concentration"], typical)
        on_walls = _relative(own["surface_concentration"], theirs["surface_concentration"], typical)
        gaps[1, index] = max(*map(norm, in_cells[:, transfer.wet]), np.nanmax(on_walls, initial=0))
    return {"potential": gaps[0], "concentration": gaps[1]}


def _largest(gaps: Floats) -> float:
    return float(gaps.max(initial=0))


def _weighted_mean(gaps: Floats) -> float:
    """Each gap weighs by its own size. The few cells on a staircase or at the tip of a plume then
    count for little, as they converge too slowly, and the many that are at rest for nothing."""
    return float(gaps @ gaps / (gaps.sum() or 1))


def _relative(one: Floats, other: Floats, typical: Floats) -> Floats:
    floor = typical.reshape(-1, *[1] * (one.ndim - 1))
    return np.asarray(np.abs(one - other) / np.maximum(one, floor))
