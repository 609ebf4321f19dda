"""Where along each axis the solution bends most between one cell and the next.

A cell's roughness is h^2 |u''| over the range of u: the largest over the fields, the other axes
and the run. Its square root says by how much the cell must shrink to be as good as another.
"""

from collections.abc import Sequence

import numpy as np

from pnpcore.accuracy.curves import traced
from pnpcore.accuracy.regridding import cuts
from pnpcore.accuracy.singular import beside_staircase, materials
from pnpcore.accuracy.sizes import given_concentrations
from pnpcore.analyses.impedance import Harmonic
from pnpcore.analyses.step import Step
from pnpcore.arrays import Floats, Mask, Numbers
from pnpcore.case import AxisRule, Case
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
        self._wet, self._field = problem.fluid, ~problem.metal
        self._given = given_concentrations(problem)[:, np.newaxis]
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
        size = self._size(step.concentration)
        self._see_concentration(step.concentration, size, weight)
        self._see(step.potential, self._field, weight)
        if previous is not None:
            # Flows follow the rate of change, which can be faint beside the fields themselves.
            for change in (step.concentration - previous.concentration) / size:
                self._see(change, self._wet, weight)
            self._see(step.potential - previous.potential, self._field, weight)

    def see_harmonic(self, harmonic: Harmonic) -> None:
        assert self.previous is not None
        for change in harmonic.concentration / self._size(self.previous.concentration):
            self._see(change, self._wet, 1.0)
        self._see(harmonic.potential, self._field, 1.0)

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
        highest = concentration.max(axis=1, keepdims=True)
        typical = np.where(self._given > 0, self._given, highest)
        return np.asarray(np.maximum(concentration, typical + 1e-300))

    def _see_concentration(self, concentration: Floats, size: Floats, weight: float) -> None:
        for values, sizes in zip(concentration, size, strict=True):
            spread = max(float(np.ptp(values[self._wet])), self._faintest * float(sizes.min()))
            self._note(values, weight / np.minimum(sizes, spread + 1e-300), self._wet)

    def _see(self, values: Numbers, cells: Mask, weight: float) -> None:
        inside = values[cells]
        spread = max(float(np.ptp(inside.real)), float(np.ptp(inside.imag)), self._faintest)
        self._note(values, np.array(weight / spread), cells)

    def _note(self, values: Numbers, weight: Floats, cells: Mask) -> None:
        weights = (weight * cells).reshape(self._shape)
        for axis, bending in self._axes.items():
            lines = (np.moveaxis(a, axis, -1) for a in (values.reshape(self._shape), weights))
            np.maximum(self.by_axis[axis], bending(*lines), out=self.by_axis[axis])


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
        bend = np.abs(np.diff(np.diff(values) / self._gaps)) * self._factor * weights[..., 1:-1]
        curvature = np.zeros(len(self._widths))
        curvature[1:-1] = bend.reshape(-1, bend.shape[-1]).max(axis=0)
        # A cell at a wall or an interface has no three of its own, and takes its neighbour's.
        curvature[self._after_cut] = curvature[self._after_cut + 1]
        beside = self._before_cut
        curvature[beside] = np.maximum(curvature[beside], curvature[beside - 1])
        return curvature * self._widths**2
