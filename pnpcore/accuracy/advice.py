"""The warning for a result that misses its accuracy: by how much, where, and what to change."""

import math
from collections.abc import Sequence

from pnpcore.accuracy.companions import TIME
from pnpcore.accuracy.curves import CURVES
from pnpcore.accuracy.estimate import NOISE, Estimate, Worst
from pnpcore.output.quantities import shown_in
from pnpcore.output.units import percent
from pnpcore.settings import EnergyRule, FixedStep, Impedance, Transient


def shortfall(estimate: Estimate, free: Sequence[str], obstacle: str | None) -> list[str]:
    """`free` are the directions that refinement may change, and `obstacle` is what ended it."""
    worst, target = estimate.worst(), estimate.record.case.accuracy
    assert target is not None
    if worst.error <= target:
        return []
    errors = {direction: estimate.worst(direction).error for direction in estimate.relative}
    share = target / len(errors)
    at_fault = sorted((d for d in errors if errors[d] > share), key=lambda d: -errors[d])
    advice = [_cure(estimate, d, errors[d] / share) for d in at_fault if d not in free]
    if obstacle:
        is_march = isinstance(estimate.record.case.analysis, Transient)
        cures = "save fewer early times, " * is_march + "simplify the cell, give a grid of your own"
        advice += [f"refinement ended because {obstacle}", cures]
    start = (
        f"the estimated error is {percent(worst.error)}, in {describe(estimate, worst)}, "
        f"and misses the accuracy of {percent(target)}"
    )
    return ["; ".join([start, *advice, "or ask for a looser 'accuracy'"])]


def describe(estimate: Estimate, worst: Worst) -> str:
    case = estimate.record.case
    shown, plan, (first, *others) = shown_in(case), case.analysis, worst.place
    if worst.quantity == "impedance":
        assert isinstance(plan, Impedance)
        return f"the impedance at {shown(plan.frequencies[first], 'frequency')}"
    text = f"the {worst.quantity.removeprefix('boundary_').replace('_', ' ')}"
    if worst.quantity == "outflow":
        text += f" of {case.species[others[0]]}"
    if others:
        text += f" at {case.problem.boundaries[others[-1]]}"
    if worst.quantity in CURVES.values():
        return f"{text} before t = {shown(estimate.save_times[first], 'time')}"
    if isinstance(plan, Transient):
        text += f" at t = {shown(estimate.save_times[first], 'time')}"
    return text


def _cure(estimate: Estimate, direction: str, excess: float) -> str:
    case = estimate.record.case
    if direction == NOISE:
        return "round-off or solver.tolerance limits so small a value"
    if direction != TIME:
        cells = case.shape["xyz".index(direction)]
        needed = _rounded_up(cells * math.sqrt(excess))
        return (
            f"leave the cells of grid.{direction} to the automatic grid, or use at least "
            f"{needed:.0f} in place of {cells}"
        )
    plan = case.analysis
    assert isinstance(plan, Transient)
    if isinstance(plan.step, FixedStep | EnergyRule):
        shorter = _rounded_up(excess ** (1 / plan.order))
        return f"leave out transient.step, or make the steps at least {shorter:g} times shorter"
    tighter = plan.step.tolerance / excess
    return f"leave out transient.step.tolerance, or lower it to {tighter:.1g} or less"


def _rounded_up(number: float) -> float:
    """To two digits."""
    unit = 10.0 ** (math.floor(math.log10(number)) - 1)
    return math.ceil(number / unit) * unit
