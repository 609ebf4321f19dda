"""Turns formulas into arrays and signals in the solver's units, checking every value."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from pydantic import BaseModel

from pnpcore.arrays import Floats, Indices, Mask
from pnpcore.case.formula.evaluation import Variables, evaluate, substitute
from pnpcore.case.quantities import Formula, has_sign
from pnpcore.case.report import Key, Report
from pnpcore.case.scales import Scales
from pnpcore.case.schema import AXES, Spec
from pnpcore.discrete.problem import Signal
from pnpcore.errors import CaseError
from pnpcore.geometry.grid import Points


def formulas(value: object, key: Key = ()) -> Iterator[tuple[Formula, Key]]:
    """All formulas in a case, or in a part of one."""
    if isinstance(value, Formula):
        yield value, key
    elif isinstance(value, BaseModel | dict):
        for name, item in dict(value).items():
            yield from formulas(item, (*key, name))


class Sampler:
    """A faulty value goes into the report and is replaced, so that other faults are found too."""

    def __init__(self, spec: Spec, scales: Scales, report: Report) -> None:
        self.spec = spec
        self.scales = scales
        self.report = report
        self.keys = dict(formulas(spec))
        self._reach = {n: max(map(abs, a.ends)) for n, a in zip(AXES, spec.axes, strict=False)}

    def values(
        self, formula: Formula, points: Points, used: Mask | None = None, time: Any = 0.0
    ) -> Floats:
        """An array that broadcasts against the points; 0 where it is not `used`."""
        values = np.asarray(evaluate(formula.tree, self._variables(points, t=time)))
        values = values if used is None else np.where(used, values, 0.0)
        faulty = ~has_sign(values, formula.sign) & (True if used is None else used)
        if faulty.any():
            complaint = self._complaint(formula, values, faulty, points, time)
            self.report.add(self.keys[formula], complaint)
            values = np.where(faulty, float(formula.sign == "positive"), values)
        return np.asarray(values / self.scales.unit(formula.quantity))

    def holds(self, condition: Formula, points: Points) -> Mask:
        values = self.values(condition, points)
        if ((values != 0) & (values != 1)).any():
            self.report.add(self.keys[condition], "must be a condition, such as x > 0")
        return np.broadcast_to(values != 0, np.broadcast_shapes(*(p.shape for p in points)))

    def region(self, condition: Formula, points: Points) -> Mask:
        """As `holds`, for points off the grid, where a condition need not be defined."""
        values = evaluate(condition.tree, self._variables(points, t=0.0))
        return np.broadcast_to(values > 0, np.broadcast_shapes(*(p.shape for p in points)))

    def signal(
        self, formula: Formula, points: Points, weight: Floats, used: Mask | None = None
    ) -> Signal:
        """The formula times the weight, flattened."""
        at_start = self.values(formula, points, used)
        if "t" not in formula.tree.names:
            return Signal.constant((at_start * weight).ravel())
        tree = substitute(formula.tree, self._variables(points))
        factor = weight / self.scales.unit(formula.quantity)
        factor = factor if used is None else factor * used

        def at(time: float) -> Floats:
            values = evaluate(tree, Variables({"t": np.float64(time * self.scales.time)}))
            if not np.isfinite(values).all():
                values = np.where(True if used is None else used, values, 0.0)
                if (faulty := ~np.isfinite(values)).any():
                    complaint = self._complaint(formula, values, faulty, points, time)
                    raise CaseError(self.report.describe(self.keys[formula], complaint))
            return np.asarray(values * factor).ravel()

        return Signal(at, varies=True)

    def _variables(self, points: Points, t: Any = None) -> Variables:
        values = {n: p * self.scales.length for n, p in zip(AXES, points, strict=False)}
        if t is not None:
            values["t"] = np.float64(self.scales.time) * t
        return Variables(values, self._reach)

    def _complaint(
        self, formula: Formula, values: Floats, faulty: Mask, points: Points, time: Any
    ) -> str:
        variables = self._variables(points, time).values
        names = [name for name in variables if name in formula.tree.names]
        faulty, *arrays = np.broadcast_arrays(faulty, values, *(variables[n] for n in names))
        value, *place = (array.flat[faulty.argmax()] for array in arrays)
        unit = str(formula.quantity.dimension)
        shown = (
            f"{name} = {self._show(number, 's' if name == 't' else 'm')}"
            for name, number in zip(names, place, strict=True)
        )
        return f"must be {formula.sign}, but is {self._show(value, unit)} at {', '.join(shown)}"

    def _show(self, value: Any, unit: str) -> str:
        return f"{value:.6g} {unit if self.spec.physical and np.isfinite(value) else ''}".strip()


Part = tuple[slice | int | Indices, Signal]


def total(shape: int | tuple[int, int], parts: Sequence[Part]) -> Signal:
    """The sum of signals that each cover a part of an array."""

    def add(values: Floats, time: float, varying: bool) -> Floats:
        for place, signal in parts:
            if signal.varies != varying:
                continue
            if isinstance(place, np.ndarray):
                np.add.at(values, place, signal.at(time))
            else:
                values[place] += signal.at(time)
        return values

    fixed = add(np.zeros(shape), 0.0, varying=False)
    if not any(signal.varies for _, signal in parts):
        return Signal.constant(fixed)
    return Signal(lambda time: add(fixed.copy(), time, varying=True), varies=True)
