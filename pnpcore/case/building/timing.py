"""The analysis in the solver's units, with the moments that error control must not step over."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from pnpcore import settings
from pnpcore.arrays import Floats
from pnpcore.case.building.regions import boundary_names
from pnpcore.case.building.sampling import formulas
from pnpcore.case.description.kinds import Formula
from pnpcore.case.description.schema import (
    AXES,
    SIDES,
    FrequencyRange,
    Spec,
    StepRule,
    TransientSection,
)
from pnpcore.case.report import Fault, Key, Report
from pnpcore.case.text.formula.evaluation import Variables, substitute
from pnpcore.case.text.formula.landmarks import Landmarks, find_landmarks
from pnpcore.case.text.formula.pieces import Line
from pnpcore.case.text.formula.tables import vertices

_PROBES = (0.17, 0.5, 0.89)  # where along the axes a formula in both space and time is followed
_ACCURACY_OVER_TOLERANCE = 10  # a first guess, which leaves most of the error to the grid
_IRREGULAR = np.append(np.arange(32) * 0.618034 % 1, 1)  # of the run; in step with no period
_MOST_TIMES = 256
_SAME = settings.BREAK_NUDGE / 2  # so that the solver's nudge still reaches past the jump


def plan_analysis(spec: Spec, time_unit: float, report: Report) -> settings.Analysis:
    if spec.transient:
        return _transient(spec, spec.transient, time_unit, report)
    if not spec.impedance:
        return settings.Steady()
    given = spec.impedance.frequencies
    if isinstance(given, FrequencyRange):
        given = np.geomspace(given.start, given.to, given.points).tolist()
    boundary = boundary_names(spec).index(spec.impedance.boundary)
    frequencies = tuple(f * time_unit for f in dict.fromkeys(given))
    return settings.Impedance(boundary, frequencies, (1 / time_unit, "Hz" if spec.physical else ""))


def moments(spec: Spec, formula: Formula, key: Key) -> Landmarks:
    """The times at which a formula jumps or turns, in the case's units."""
    assert spec.transient
    trees = [formula.tree]
    if len(formula.tree.names) > 1:
        ends = {name: axis.ends for name, axis in zip(AXES, spec.axes, strict=False)}
        if key[0] == "boundaries":
            side = spec.boundaries[str(key[1])].side or str(key[1])
            ends[side[0]] = (ends[side[0]][SIDES.index(side) % 2],) * 2
        for fraction in _PROBES:
            point = {n: np.float64(a + fraction * (b - a)) for n, (a, b) in ends.items()}
            trees.append(substitute(formula.tree, Variables(point)))
    # A little further, for a jump at the very end.
    return find_landmarks(trees, Line("t", 0.0, spec.transient.end * (1 + 1e-11)))


def telling_times(spec: Spec, formula: Formula, key: Key) -> Floats:
    """A few hundred times at most, among which a formula takes its extremes."""
    if not (spec.transient and "t" in formula.tree.names):
        return np.zeros(1)
    times = _IRREGULAR * spec.transient.end
    known = vertices(formula.tree, spec.transient.end)
    if known is not None and len(known) < _MOST_TIMES:  # as for a sweep, which needs no search
        return np.append(times, known)
    with suppress(Fault):  # too many to list, and then the irregular times do well
        jumps, turns = moments(spec, formula, key)
        marks = np.concatenate([jumps * (1 - 1e-12), jumps * (1 + 1e-12), turns])
        times = np.append(times, marks[:: 1 + 2 * (len(marks) // _MOST_TIMES)])
    return np.asarray(times)


def save_times(given: TransientSection) -> Floats:
    saves, end = given.save, given.end
    if isinstance(saves, int):
        saves = [end * k / (saves - 1) for k in range(saves - 1)] + [end]
    return _merged(np.minimum(saves, end), [end])


def _transient(
    spec: Spec, given: TransientSection, unit: float, report: Report
) -> settings.Transient:
    end, rule = given.end, given.step
    saves = save_times(given)
    breaks = _merged(given.breaks, saves, [end])

    step: settings.FixedStep | settings.EnergyRule | settings.ErrorControl
    if not isinstance(rule, StepRule):
        step = settings.FixedStep(rule / unit)
    elif rule.min is not None and rule.alpha is not None:
        step = settings.EnergyRule(rule.min / unit, rule.max / unit, rule.alpha)
    else:
        jumps, turns = _all_moments(spec, report)
        breaks = _merged([*breaks, *_merged(jumps, breaks, saves, [end])])
        turns = _merged(turns, breaks, saves, [end], closeness=1e-11)
        turns = turns[(turns < end) & ~np.isin(turns, breaks)]
        tolerance = rule.tolerance
        if rule.is_automatic and spec.accuracy:
            tolerance = spec.accuracy / _ACCURACY_OVER_TOLERANCE
        step = settings.ErrorControl(tolerance, rule.max / unit, _scaled(turns, unit))
    order = given.order or (2 if isinstance(step, settings.ErrorControl) else 1)
    return settings.Transient(
        end=end / unit,
        step=step,
        order=2 if order == 2 else 1,
        saves=_scaled(saves, unit),
        breaks=_scaled(breaks[(breaks > 0) & (breaks <= end)], unit),
        time_unit=(unit, "s" if spec.physical else ""),
        rest=given.rest / unit,
    )


def _all_moments(spec: Spec, report: Report) -> Landmarks:
    found = [Landmarks(np.empty(0), np.empty(0))]
    for formula, key in formulas(spec):
        if "t" in formula.tree.names:
            with report.collecting(key):
                found.append(moments(spec, formula, key))
    # Rounded to what the search can tell, which restores a time typed as a decimal.
    jumps, turns = (
        [float(f"{t:.14g}") for t in np.concatenate(c)] for c in zip(*found, strict=True)
    )
    return Landmarks(np.array(jumps), np.array(turns))


def _merged(
    times: Sequence[float] | Floats, *known: Sequence[float] | Floats, closeness: float = _SAME
) -> Floats:
    """In order and without doubles; a time next to a known one becomes that one."""
    if not len(times):
        return np.empty(0)
    result = np.sort(np.asarray(times, dtype=float))
    for others in known:
        padded = np.concatenate([[-np.inf], others, [np.inf]])
        after = np.searchsorted(padded, result)
        for neighbour in (padded[after - 1], padded[after]):
            result = np.where(abs(neighbour - result) <= closeness * result, neighbour, result)
    return np.compress(np.diff(result, prepend=-np.inf) > closeness * result, result)


def _scaled(times: Floats, unit: float) -> tuple[float, ...]:
    return tuple((times / unit).tolist())
