"""Evaluates a case's formulas at points of a grid, and checks every value."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from pydantic import BaseModel

from pnpcore.arrays import Floats, Mask
from pnpcore.case.building.scales import length_scale, section_scale
from pnpcore.case.description.kinds import Formula, has_sign
from pnpcore.case.description.schema import AXES, Spec
from pnpcore.case.report import Key, Report
from pnpcore.case.text.formula.evaluation import Variables, evaluate, substitute
from pnpcore.case.text.formula.scalars import of_time
from pnpcore.case.text.formula.tree import Tree
from pnpcore.errors import CaseError
from pnpcore.geometry.grid import Grid, Points


def formulas(value: object, key: Key = ()) -> Iterator[tuple[Formula, Key]]:
    """All formulas in a case, or in a part of one."""
    if isinstance(value, Formula):
        yield value, key
    elif isinstance(value, BaseModel | dict):
        for name, item in value.items() if isinstance(value, dict) else value:
            if item is not None:
                yield from formulas(item, (*key, name))


class Sampler:
    """Points are in units of the length scale. Times and values are in the case's own units.

    A faulty value is replaced, so that other faults are found too, and goes into `report` if given.
    """

    def __init__(self, spec: Spec) -> None:
        self.spec = spec
        self.length = length_scale(spec)
        self.keys = dict(formulas(spec))
        self._reach = {n: max(map(abs, a.ends)) for n, a in zip(AXES, spec.axes, strict=False)}

    def grid(self, edges: Sequence[Floats]) -> Grid:
        """Cells with the case's geometry and cross-section."""
        has_section = self.spec.area or self.spec.depth
        return Grid(tuple(edges), self.spec.geometry, self._section if has_section else None)

    def _section(self, x: Floats) -> Floats:
        values = self.values(self.spec.area, (x,)) if self.spec.area else self.spec.depth
        return np.full(x.shape, np.asarray(values) / self._section_scale)

    @cached_property
    def _section_scale(self) -> float:
        return section_scale(self.spec)

    def at_places(self, tree: Tree, points: Points) -> Tree:
        """With the coordinates put in."""
        return substitute(tree, self._variables(points))

    def values(
        self,
        formula: Formula,
        points: Points,
        used: Mask | None = None,
        report: Report | None = None,
        time: Any = 0.0,
    ) -> Floats:
        """An array that broadcasts against the points; 0 where it is not `used`."""
        values = np.asarray(evaluate(formula.tree, self._variables(points, t=time)))
        values = values if used is None else np.where(used, values, 0.0)
        faulty = ~has_sign(values, formula.sign) & (True if used is None else used)
        if not faulty.any():
            return values
        if report:
            report.add(self.keys[formula], self._complaint(formula, values, faulty, points, time))
        return np.where(faulty, float(formula.sign == "positive"), values)

    def holds(self, condition: Formula, points: Points, report: Report) -> Mask:
        values = self.values(condition, points, report=report)
        if ((values != 0) & (values != 1)).any():
            report.add(self.keys[condition], "must be a condition, such as x > 0")
        return np.broadcast_to(values != 0, np.broadcast_shapes(*(p.shape for p in points)))

    def region(self, condition: Formula, points: Points) -> Mask:
        """As `holds`, for points off the grid, where a condition need not be defined."""
        values = evaluate(condition.tree, self._variables(points, t=0.0))
        return np.broadcast_to(values > 0, np.broadcast_shapes(*(p.shape for p in points)))

    def in_time(
        self, formula: Formula, points: Points, used: Mask | None, report: Report
    ) -> Callable[[float], Floats]:
        """For use during a run, which a faulty value ends with `CaseError`."""
        tree = self.at_places(formula.tree, points)

        def at(time: float) -> Floats:
            values: Floats = evaluate(tree, Variables({"t": np.float64(time)}))
            if not np.isfinite(values).all():
                values = np.where(True if used is None else used, values, 0.0)
                if (faulty := ~np.isfinite(values)).any():
                    complaint = self._complaint(formula, values, faulty, points, time)
                    raise CaseError(report.describe(self.keys[formula], complaint))
            return values

        def quickly(time: float) -> Floats:
            assert plain is not None
            try:
                value = plain(time)
            except (ArithmeticError, ValueError):
                return at(time)
            return np.array(value) if math.isfinite(value) else at(time)

        plain = of_time(tree)
        return at if plain is None else quickly

    def _variables(self, points: Points, t: Any = None) -> Variables:
        values = {n: p * self.length for n, p in zip(AXES, points, strict=False)}
        if t is not None:
            values["t"] = np.asarray(t, dtype=float)
        return Variables(values, self._reach)

    def _complaint(
        self, formula: Formula, values: Floats, faulty: Mask, points: Points, time: Any
    ) -> str:
        variables = self._variables(points, time).values
        names = [name for name in variables if name in formula.tree.names]
        faulty, *arrays = np.broadcast_arrays(faulty, values, *(variables[n] for n in names))
        value, *place = (array.flat[faulty.argmax()] for array in arrays)
        unit = str(formula.kind.dimension)
        shown = (
            f"{name} = {self._show(number, 's' if name == 't' else 'm')}"
            for name, number in zip(names, place, strict=True)
        )
        return f"must be {formula.sign}, but is {self._show(value, unit)} at {', '.join(shown)}"

    def _show(self, value: Any, unit: str) -> str:
        return f"{value:.6g} {unit if self.spec.physical and np.isfinite(value) else ''}".strip()
