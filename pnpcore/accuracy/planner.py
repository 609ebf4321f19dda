"""Chooses each round from the one before: the roughness says where, the estimate by how much."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pnpcore.accuracy.companions import AXES, TIME
from pnpcore.accuracy.curves import CURVES
from pnpcore.accuracy.estimate import FLOWS, NOISE, Estimate
from pnpcore.accuracy.regridding import equidistributed, subdivided, typical
from pnpcore.accuracy.roughness import Roughness
from pnpcore.accuracy.rounds import Round
from pnpcore.arrays import Floats
from pnpcore.case import AxisRule, Case
from pnpcore.settings import Ceiling, SolverSettings, Transient

# By the number of axes. The aim is a share of the error allowed: a near miss costs a whole round
# more, but in 3D a wide margin costs more than that. The growth is from one cell to the next.
_AIM = {1: 0.5, 2: 0.6, 3: 0.75}
_CLOSEST_AIM = 0.85  # where a limit leaves no room for a margin
_GROWTH = {1: 0.1, 2: 0.25, 3: 0.35}

_UNRESOLVED = 0.15  # roughness at which a layer lies within a cell or two
_MOST_UNJUDGED = 4  # rounds; a corner between two potentials stays that rough on any grid
_WORTH_IT = 1.1  # times its aim, from which a direction is refined
_HELPED = 0.7  # of the error before
_FAR_OFF = 0.3  # an error from which its estimate says only that it is large
_MOST_GAIN = 100.0  # that one round attempts, for the same reason
_MOST_EVEN_SHRINKAGE, _SMOOTH_SHRINKAGE = 3.0, 1.4
_FEWEST_STEPS = 100  # to a saved time at which the flows were far off
_MOST_LOOSENING = 5.0  # of error control's tolerance
_TIGHTEST, _AHEAD_OF_NOISE = 1e-14, 0.03  # the solver's tolerance is cheap to tighten


class Planner:
    def __init__(self, case: Case, rules: Sequence[AxisRule]) -> None:
        assert case.accuracy is not None
        self._target, self.rules = case.accuracy, rules
        self.free = [name for name, rule in zip(AXES, rules, strict=False) if rule.automatic]
        self.free += [TIME] * case.automatic_steps
        self._may_tighten = case.solver.tolerance == SolverSettings.tolerance

    def before_judging(self, current: Round, roughness: Roughness) -> Round | None:
        """A finer grid, if the solution alone shows that this one is not worth an estimate."""
        is_early = current.number <= _MOST_UNJUDGED and not current.errors_before
        if not is_early or max(values.max() for values in roughness.by_axis) < _UNRESOLVED:
            return None
        edges = list(current.edges)
        for axis, values in enumerate(roughness.by_axis):
            if values.max() > self._target:  # the error is of the order of the roughness
                edges[axis] = self._regridded(current, roughness, axis, self._target)
        return replace(current, number=current.number + 1, edges=edges)

    def after_judging(
        self, current: Round, roughness: Roughness, estimate: Estimate, margin: bool = True
    ) -> Round | None:
        """None if the accuracy is reached, or if what is left of the error is the user's."""
        tolerance = estimate.record.case.solver.tolerance
        free = self.free + [NOISE] * (self._may_tighten and tolerance > _TIGHTEST)
        aim = self._aim(estimate, free, _AIM[len(self.rules)] if margin else _CLOSEST_AIM)
        # Steps that are far too long for a decayed flow spoil the grid's estimate for it too.
        spoilt = FLOWS if TIME in free and estimate.worst(TIME).error > _FAR_OFF else ()
        errors = {d: estimate.worst(d, without=spoilt if d in AXES else ()).error for d in free}
        too_large = {name: error for name, error in errors.items() if error > _WORTH_IT * aim}
        if not too_large:
            return None
        following = self._with_finer_cells(current, roughness, too_large, aim)
        noise = errors.get(NOISE, 0)
        if TIME in too_large:
            following = _with_shorter_steps(
                following, estimate, max(aim, errors[TIME] / _MOST_GAIN)
            )
            noise *= math.sqrt(min(errors[TIME] / aim, _MOST_GAIN))  # a slope's, over shorter steps
        elif TIME in errors and following.tolerance:  # longer steps help to pay for the finer grid
            looser = min(max(0.5 * aim / max(errors[TIME], 1e-300), 1), _MOST_LOOSENING)
            following = replace(
                following, tolerance=min(following.tolerance * looser, self._target)
            )
        if noise > aim:
            tighter = max(_AHEAD_OF_NOISE * tolerance * aim / noise, _TIGHTEST)
            following = replace(following, solver_tolerance=tighter)
        before = max(current.errors_before.values(), default=math.inf)
        now = max(too_large.values())
        # While the cells close in on a thin layer, its error stays far off for a round or two.
        stalled = _HELPED * before < now and (now < _FAR_OFF or current.number > 2 * _MOST_UNJUDGED)
        return replace(
            following,
            number=current.number + 1,
            errors_before=too_large,
            stalls=current.stalls + 1 if stalled else 0,
        )

    def _aim(self, estimate: Estimate, free: list[str], share: float) -> float:
        """The error that each free direction should keep to; infinite if there is no need."""
        if not free or estimate.worst().error <= self._target:
            return math.inf
        fixed = [direction for direction in estimate.relative if direction not in free]
        left = self._target - (estimate.worst(*fixed).error if fixed else 0)
        # Where the user's own choices miss the target, the rest need only be no worse than it.
        allowed = left if left > 0.1 * self._target else self._target
        if (total := estimate.worst(*free).error) <= allowed:
            return math.inf
        errors = sorted(estimate.worst(direction).error for direction in free)
        # The directions may be worst in different quantities, and then have more room each.
        room = share * allowed * sum(errors) / total
        while errors[0] < room / len(errors):  # it keeps what it has, and the others share the rest
            room -= errors.pop(0)
        return room / len(errors)

    def _with_finer_cells(
        self, current: Round, roughness: Roughness, errors: dict[str, float], aim: float
    ) -> Round:
        edges, coarsest = list(current.edges), list(current.coarsest)
        for axis, name in enumerate(AXES):
            if name not in errors:
                continue
            gain = min(errors[name] / aim, _MOST_GAIN)
            level = typical(roughness.by_axis[axis]) / gain
            # The roughness shows where most errors arise. If it did not help, all cells shrink.
            in_vain = errors[name] > _HELPED * current.errors_before.get(name, math.inf)
            if not level or (in_vain and roughness.by_axis[axis].max() < _UNRESOLVED):
                shrinkage = min(math.sqrt(gain), _MOST_EVEN_SHRINKAGE)
                edges[axis] = coarsest[axis] = subdivided(edges[axis], shrinkage, self.rules[axis])
                continue
            if name in current.errors_before:  # what is left may come from the smooth parts
                shrinkage = min(math.sqrt(gain), _SMOOTH_SHRINKAGE)
                coarsest[axis] = subdivided(coarsest[axis], shrinkage, self.rules[axis])
            bounded = replace(current, coarsest=coarsest)
            edges[axis] = self._regridded(bounded, roughness, axis, level)
        return replace(current, edges=edges, coarsest=coarsest)

    def _regridded(self, current: Round, roughness: Roughness, axis: int, level: float) -> Floats:
        excess, order = roughness.by_axis[axis] / level, roughness.orders[axis]
        edges, coarsest, growth = (
            current.edges[axis],
            current.coarsest[axis],
            _GROWTH[len(self.rules)],
        )
        return equidistributed(edges, excess, order, coarsest, self.rules[axis], growth)


def _with_shorter_steps(following: Round, estimate: Estimate, aim: float) -> Round:
    """Error control sees the state. A flow that has decayed needs even steps on top of that."""
    plan, ceilings = estimate.record.case.analysis, list(following.ceilings)
    assert isinstance(plan, Transient) and following.tolerance is not None
    state = "boundary_charge", "concentration", "potential", *CURVES.values()
    of_state = estimate.by_save(TIME, state) / aim
    of_flows = estimate.by_save(TIME, FLOWS) / aim
    times, sizes = estimate.times[1:], np.diff(estimate.times)
    for time, gain in zip(
        estimate.save_times.tolist(), np.maximum(of_flows, of_state), strict=True
    ):
        if gain > 1 and time > 0:
            since = plan.last_break(time)
            steps = sizes[(times > since) & (times <= time)]
            ceiling = (np.average(steps**plan.order, weights=steps) / gain) ** (1 / plan.order)
            if gain > _MOST_GAIN / 2:
                ceiling = min(ceiling, (time - since) / _FEWEST_STEPS)
            ceilings.append(Ceiling(since, time, float(ceiling)))
    gain = max(of_state.max(), math.sqrt(of_flows.max()))
    return replace(following, tolerance=following.tolerance / gain, ceilings=_binding(ceilings))


def _binding(ceilings: list[Ceiling]) -> list[Ceiling]:
    """Without those that a lower one covers, since a run may have thousands of saves."""
    kept: list[Ceiling] = []
    for ceiling in sorted(ceilings, reverse=True):
        if not kept or kept[-1].since != ceiling.since or ceiling.step < kept[-1].step / _WORTH_IT:
            kept.append(ceiling)
    return kept[::-1]
