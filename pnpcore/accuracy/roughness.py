"""Where along each axis the solution bends most between one cell and the next.

A cell's roughness is h^2 |u''| over the range of u: the largest over the fields, the other axes
and the run. Its square root says by how much the cell must shrink to be as good as another.
"""

from collections.abc import Sequence

import numpy as np

from pnpcore.accuracy.curves import traced
from pnpcore.accuracy.regridding import cuts
from pnpcore.accuracy.singular import beside_staircase, materials
from pnpcore.analyses.impedance import Harmonic
from pnpcore.analyses.step import Step
from pnpcore.arrays import BLOCK, Floats, Mask, Numbers
from pnpcore.case import AxisRule, Case
from pnpcore.discrete.levels import Levels
from pnpcore.discrete.state import State
from pnpcore.settings import Transient

_FAINTEST = 1e5  # solver tolerances: a variation below this may be noise
_LEAST_WEIGHT = 0.02


class Roughness:
    def __init__(self, case: Case, rules: Sequence[AxisRule], start: Sequence[Floats] = ()) -> None:
        problem = case.problem
        self.by_axis = [np.array(values, float) for values in start or map(np.zeros, case.shape)]
        self._plan, self._shape = case.analysis, case.shape
        self._is_traced = bool(traced(case))
        self._faintest = _FAINTEST * case.solver.tolerance
        self._wet, self._field = (None if m.all() else m for m in (problem.fluid, ~problem.metal))
        self._everywhere, axes = np.ones(len(problem.fluid), bool), range(len(rules) + 1)
        self._with_last = [(*axes[:k], *axes[k + 1 :], k) for k in axes[1:]]
        self._levels = Levels.of(problem)
        material = materials(problem)
        # Beside a staircase the fields have kinks, so their roughness is of first order.
        self.orders: list[Floats] = []
        for axis, rule in enumerate(rules):
            across = tuple(other for other in range(len(rules)) if other != axis)
            stairs = beside_staircase(problem, rule, axis).any(axis=across)
            self.orders.append(np.where(stairs, 1.0, 2.0))
        self._axes = {
            axis: _Bending(problem.edges[axis], rule.anchors, np.moveaxis(material, axis, -1))
            for axis, rule in enumerate(rules)
            if rule.automatic and case.shape[axis] > 2
        }
        self.previous: Step | State | None = None  # a resumed run puts its state here

    def see_step(self, step: Step) -> None:
        previous, self.previous = self.previous, step
        if not (weight := self._weight(step)):
            return
        concentration, potentials = step.concentration, step.potential[np.newaxis]
        size = self._size(concentration)
        self._see_concentration(concentration, size, weight)
        if previous is not None:
            # Flows follow the rate of change, which can be faint beside the fields themselves.
            self._see((concentration - previous.concentration) / size, self._wet, weight)
            potentials = np.array([step.potential, step.potential - previous.potential])
        self._see(potentials, self._field, weight)

    def see_harmonic(self, harmonic: Harmonic) -> None:
        assert self.previous is not None
        self._see(harmonic.concentration / self._size(self.previous.concentration), self._wet, 1.0)
        self._see(harmonic.potential[np.newaxis], self._field, 1.0)

    def _weight(self, step: Step) -> float:
        """How far the run has come from its last break to its next save.

        Early on, layers are thinner than any saved time needs them to be, and diffusion forgets
        them. A travelling front, though, must be resolved all along its way, and so must a curve.
        """
        plan = self._plan
        if not isinstance(plan, Transient):
            return 1.0
        weight = plan.way_to_next_save(step.time) if step.time else 0.0
        if weight <= _LEAST_WEIGHT:
            return 0.0
        return 1.0 if self._is_traced else weight

    def _size(self, concentration: Floats) -> Floats:
        """As the error is judged: the largest that was given, or the local value if higher."""
        levels = self._levels
        typical = np.clip(concentration.max(axis=1), levels.given, levels.ceiling)[:, np.newaxis]
        return np.asarray(np.maximum(concentration, typical + 1e-300))

    def _see_concentration(self, concentration: Floats, size: Floats, weight: float) -> None:
        faintest = self._faintest * np.minimum.reduce(size, 1, keepdims=True)
        spread = np.maximum(_spread(concentration, self._wet), faintest)
        self._note(concentration, weight / np.minimum(size, spread + 1e-300), self._wet)

    def _see(self, fields: Numbers, cells: Mask | None, weight: float) -> None:
        self._note(fields, weight / np.maximum(_spread(fields, cells), self._faintest), cells)

    def _note(self, fields: Numbers, weights: Floats, cells: Mask | None) -> None:
        """Arrays are (field, cell). Small ones are taken together, which saves calls."""
        weights = weights * (self._everywhere if cells is None else cells)
        count = max(BLOCK // fields.shape[1], 1)
        for first in range(0, len(fields), count):
            part = [a[first : first + count].reshape(-1, *self._shape) for a in (fields, weights)]
            for axis, bending in self._axes.items():
                lines = (a.transpose(self._with_last[axis]) for a in part)
                np.maximum(self.by_axis[axis], bending(*lines), out=self.by_axis[axis])


def _spread(fields: Numbers, cells: Mask | None) -> Floats:
    """(field, 1): the range over those cells, or over all."""
    if fields.dtype.kind == "c":
        return np.maximum(_spread(fields.real, cells), _spread(fields.imag, cells))
    inside = fields if cells is None else fields[:, cells]
    spread: Floats = np.maximum.reduce(inside, 1) - np.minimum.reduce(inside, 1)
    return spread[:, np.newaxis]


class _Bending:
    """Second differences along the last axis, over three cells with no interface between them."""

    def __init__(self, edges: Floats, anchors: Floats, material: Numbers) -> None:
        self._widths = widths = np.diff(edges)
        self._gaps = (widths[1:] + widths[:-1]) / 2
        cut = np.zeros(len(edges), bool)
        cut[cuts(edges, anchors)] = True
        smooth = (material[..., 1:] == material[..., :-1]) & ~cut[1:-1]
        self._factor = (smooth[..., 1:] & smooth[..., :-1]) * 2 / (self._gaps[1:] + self._gaps[:-1])
        self._after_cut, self._before_cut = np.flatnonzero(cut[:-2]), np.flatnonzero(cut[2:]) + 1

    def __call__(self, values: Numbers, weights: Floats) -> Floats:
        slope = (values[..., 1:] - values[..., :-1]) / self._gaps
        bend = np.abs(slope[..., 1:] - slope[..., :-1]) * self._factor * weights[..., 1:-1]
        curvature = np.zeros(len(self._widths))
        curvature[1:-1] = np.maximum.reduce(bend.reshape(-1, bend.shape[-1]))
        # A cell at a wall or an interface has no three of its own, and takes its neighbour's.
        curvature[self._after_cut] = curvature[self._after_cut + 1]
        beside = self._before_cut
        curvature[beside] = np.maximum(curvature[beside], curvature[beside - 1])
        return curvature * self._widths**2
