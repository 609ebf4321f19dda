"""The grid and the steps of one attempt at the accuracy."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case import Case
from pnpcore.output.units import show_shape
from pnpcore.settings import Ceiling, ErrorControl, Transient


@dataclass(frozen=True)
class Round:
    edges: list[Floats]
    coarsest: list[Floats]  # no later round has wider cells than these
    number: int = 1
    tolerance: float | None = None  # of error control, if that is automatic
    ceilings: list[Ceiling] = field(default_factory=list)
    solver_tolerance: float | None = None  # in place of the default
    # By direction, the error that this round set out to reduce.
    errors_before: dict[str, float] = field(default_factory=dict)
    stalls: int = 0  # rounds in a row before this one that hardly reduced theirs

    @classmethod
    def first(cls, case: Case) -> "Round":
        plan, edges = case.analysis, list(case.problem.edges)
        if not case.automatic_steps:
            return cls(edges, edges)
        assert isinstance(plan, Transient) and isinstance(plan.step, ErrorControl)
        return cls(edges, edges, tolerance=plan.step.tolerance)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(edges) - 1 for edges in self.edges)

    def applied_to(self, case: Case) -> Case:
        if not all(map(np.array_equal, self.edges, case.problem.edges)):
            case = case.on_grid(self.edges)
        if self.solver_tolerance:
            case = replace(case, solver=replace(case.solver, tolerance=self.solver_tolerance))
        if self.tolerance is None:
            return case
        plan = case.analysis
        assert isinstance(plan, Transient) and isinstance(plan.step, ErrorControl)
        step = replace(
            plan.step, tolerance=self.tolerance, ceilings=tuple(self.ceilings), sparing=True
        )
        return replace(case, analysis=replace(plan, step=step))

    def changes_to(self, following: "Round") -> str:
        """Empty if it is no finer in any way."""
        changes = []
        if not all(map(_much_the_same, self.edges, following.edges)):
            changes.append(show_shape(following.shape))
        if following.ceilings != self.ceilings or (following.tolerance or 0) < (
            self.tolerance or 0
        ):
            changes.append("shorter steps")
        if following.solver_tolerance != self.solver_tolerance:
            changes.append("a tighter solver tolerance")
        return " and ".join(changes)

    def as_plain(self) -> dict[str, Any]:
        grids = {name: [e.tolist() for e in getattr(self, name)] for name in ("edges", "coarsest")}
        return vars(self) | grids

    @classmethod
    def from_plain(cls, plain: dict[str, Any]) -> "Round":
        typed: dict[str, Any] = {"ceilings": [Ceiling(*ceiling) for ceiling in plain["ceilings"]]}
        typed |= {name: list(map(np.array, plain[name])) for name in ("edges", "coarsest")}
        return cls(**plain | typed)


def _much_the_same(one: Floats, other: Floats) -> bool:
    return len(one) == len(other) and np.allclose(np.diff(one), np.diff(other), rtol=0.05, atol=0)
