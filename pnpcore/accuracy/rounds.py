"""The grid and the steps of each attempt at the accuracy, chosen from the attempt before."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pnpcore.accuracy.companions import TIME
from pnpcore.accuracy.estimate import FLOWS, Estimate
from pnpcore.accuracy.regridding import equidistributed, subdivided, typical
from pnpcore.accuracy.roughness import Roughness
from pnpcore.accuracy.sizes import last_break
from pnpcore.arrays import Floats
from pnpcore.case import AxisRule, Case
from pnpcore.output.units import show_shape
from pnpcore.settings import ErrorControl, Transient

# Of the error allowed, by the number of axes. A near miss costs a whole round more, but in 3D a
# wide margin costs more than that.
_AIM = {1: 0.5, 2: 0.6, 3: 0.75}
_MOST_LOOSENING = 5.0  # of the tolerance, which then aims at half of its share
_WORTH_IT = 1.1  # times its aim, from which a direction is refined
_HELPED = 0.7  # of the error before
_MOST_EVEN_SHRINKAGE = 3.0
_UNRESOLVED = 0.15  # roughness at which a layer lies within a cell or two
_FIRST_LEVEL = 1.0  # the roughness, over the accuracy, to aim at before any estimate
_MOST_UNJUDGED = 4  # rounds; a corner between two potentials stays rough on any grid
_GROWTH = {1: 0.1, 2: 0.25, 3: 0.35}  # from cell to cell, by the number of axes
_MOST_GAIN = 100.0  # that one round attempts, since a far-off estimate is a rough one
_FEWEST_STEPS = 60  # to a saved time at which the flows were far off


@dataclass(frozen=True)
class Round:
    edges: list[Floats]
    coarsest: list[Floats]  # no later round has wider cells than these
    number: int = 1
    tolerance: float | None = None  # of error control, if that is automatic
    ceilings: list[tuple[float, float]] = field(default_factory=list)
    # By direction, the error that this round set out to reduce.
    errors_before: dict[str, float] = field(default_factory=dict)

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

    @property
    def steps(self) -> object:
        """Equal for two rounds that choose their steps alike."""
        return self.tolerance, self.ceilings

    def applied_to(self, case: Case) -> Case:
        if not all(map(np.array_equal, self.edges, case.problem.edges)):
            case = case.on_grid(self.edges)
        if self.tolerance is None:
            return case
        plan = case.analysis
        assert isinstance(plan, Transient) and isinstance(plan.step, ErrorControl)
        step = replace(plan.step, tolerance=self.tolerance, ceilings=tuple(self.ceilings))
        return replace(case, analysis=replace(plan, step=step))

    def changes_to(self, following: "Round") -> str:
        changes = []
        if not all(map(np.array_equal, self.edges, following.edges)):
            changes.append(show_shape(following.shape))
        if following.ceilings != self.ceilings or (following.tolerance or 0) < (
            self.tolerance or 0
        ):
            changes.append("shorter steps")
        return " and ".join(changes)

    def as_plain(self) -> dict[str, Any]:
        grids = {name: [e.tolist() for e in getattr(self, name)] for name in ("edges", "coarsest")}
        return vars(self) | grids

    @classmethod
    def from_plain(cls, plain: dict[str, Any]) -> "Round":
        grids: dict[str, Any] = {
            name: list(map(np.array, plain[name])) for name in ("edges", "coarsest")
        }
        return cls(**plain | grids)


class Planner:
    def __init__(self, case: Case, rules: Sequence[AxisRule]) -> None:
        assert case.accuracy is not None
        self._target, self.rules = case.accuracy, rules
        self._aim = _AIM[len(rules)]
        self._plan, self._growth = case.analysis, _GROWTH[len(rules)]
        self.free = [name for name, rule in zip("xyz", rules, strict=False) if rule.automatic]
        self.free += [TIME] * case.automatic_steps

    def before_judging(self, current: Round, roughness: Roughness) -> Round | None:
        """A finer grid, if the solution alone shows that this one is not worth an estimate."""
        is_early = current.number <= _MOST_UNJUDGED and not current.errors_before
        if not is_early or max(values.max() for values in roughness.by_axis) < _UNRESOLVED:
            return None
        level, edges = _FIRST_LEVEL * self._target, list(current.edges)
        for axis, values in enumerate(roughness.by_axis):
            if values.max() > level:
                edges[axis] = self._regridded(current, roughness, axis, level)
        return replace(current, number=current.number + 1, edges=edges)

    def after_judging(
        self, current: Round, roughness: Roughness, estimate: Estimate
    ) -> Round | None:
        """None if the accuracy is reached, or if what is left of the error is the user's."""
        aims = self._aims(estimate)
        errors = {direction: estimate.worst(direction).error for direction in aims}
        errors = {name: error for name, error in errors.items() if error > _WORTH_IT * aims[name]}
        if not errors:
            return None
        edges, coarsest = list(current.edges), list(current.coarsest)
        for axis, name in enumerate("xyz"):
            if name not in errors:
                continue
            gain = min(errors[name] / aims[name], _MOST_GAIN)
            level = typical(roughness.by_axis[axis]) / gain
            # The roughness shows where most errors arise. If it did not help, all cells shrink.
            if not level or errors[name] > _HELPED * current.errors_before.get(name, math.inf):
                shrinkage = min(math.sqrt(gain), _MOST_EVEN_SHRINKAGE)
                edges[axis] = coarsest[axis] = subdivided(edges[axis], shrinkage, self.rules[axis])
            else:
                edges[axis] = self._regridded(current, roughness, axis, level)
        following = replace(
            current, edges=edges, coarsest=coarsest, number=current.number + 1, errors_before=errors
        )
        if TIME in errors:
            aim = max(aims[TIME], errors[TIME] / _MOST_GAIN)
            return self._with_shorter_steps(following, estimate, aim)
        if TIME in aims and following.tolerance:  # longer steps help to pay for the finer grid
            slack = 0.5 * aims[TIME] / max(estimate.worst(TIME).error, 1e-300)
            tolerance = min(following.tolerance * min(max(slack, 1), _MOST_LOOSENING), self._target)
            return replace(following, tolerance=tolerance)
        return following

    def _regridded(self, current: Round, roughness: Roughness, axis: int, level: float) -> Floats:
        excess, order = roughness.by_axis[axis] / level, roughness.orders[axis]
        edges, coarsest = current.edges[axis], current.coarsest[axis]
        return equidistributed(edges, excess, order, coarsest, self.rules[axis], self._growth)

    def _aims(self, estimate: Estimate) -> dict[str, float]:
        """The error to aim at in each direction that is free; none if there is no need."""
        if not self.free or estimate.worst().error <= self._target:
            return {}
        fixed = [direction for direction in estimate.relative if direction not in self.free]
        left = self._target - (estimate.worst(*fixed).error if fixed else 0)
        # Where the user's own choices miss the target, the rest need only be no worse than it.
        allowed = left if left > 0.1 * self._target else self._target
        if (total := estimate.worst(*self.free).error) <= allowed:
            return {}
        errors = {direction: estimate.worst(direction).error for direction in self.free}
        # The directions may be worst in different quantities, and then have more room each.
        room = self._aim * allowed * sum(errors.values()) / total
        for rank, error in enumerate(sorted(errors.values())):
            share = room / (len(errors) - rank)
            if error > share:
                break
            room -= error
        return dict.fromkeys(errors, share)

    def _with_shorter_steps(self, following: Round, estimate: Estimate, aim: float) -> Round:
        """Error control sees the state. A flow that has decayed needs even steps on top of that."""
        assert isinstance(self._plan, Transient) and following.tolerance is not None
        of_state = estimate.by_save(TIME, ("boundary_charge", "concentration", "potential")) / aim
        of_flows = estimate.by_save(TIME, FLOWS) / aim
        ceilings, order = list(following.ceilings), self._plan.order
        times, sizes = estimate.times[1:], np.diff(estimate.times)
        for time, gain in zip(estimate.save_times, np.maximum(of_flows, of_state), strict=True):
            if gain > 1:
                since = float(last_break(self._plan, time))
                steps = sizes[(times > since) & (times <= time)]
                error = np.average(steps**order, weights=steps)
                ceiling = (error / gain) ** (1 / order)
                if gain > _MOST_GAIN / 2:
                    ceiling = min(ceiling, (time - since) / _FEWEST_STEPS)
                ceilings.append((float(time), float(ceiling)))
        gain = max(of_state.max(), math.sqrt(of_flows.max()))
        return replace(following, tolerance=following.tolerance / gain, ceilings=ceilings)
