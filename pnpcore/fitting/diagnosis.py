"""What a user should know before trusting the fitted values."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.optimize import lsq_linear

from pnpcore.arrays import Floats
from pnpcore.fitting.experiment import Experiment
from pnpcore.fitting.search import Optimum
from pnpcore.fitting.uncertainty import Uncertainty
from pnpcore.fitting.unknowns import Unknown
from pnpcore.output.units import percent

POOR = 0.05  # a relative residual
_AT_A_BOUND = 2e-3  # in the coordinates
_VAGUE = 0.5  # an error in the coordinates: half the value, or 25 mV
# Singular values. The first is a correlation of 0.9996; the second, 0.94, counts with vague errors.
_ALIKE, _SIMILAR = 0.02, 0.25
_TAKES_PART = 0.15  # of a singular vector
_NEARBY = 0.5  # in the coordinates: as far as the Jacobian is trusted to look for a better fit
_STILL_TO_GAIN, _EXACT = 4.0, 1e-3  # in variances of one point; and a residual that needs no more


def root_mean_square(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))


def diagnose(
    experiments: Sequence[Experiment],
    unknowns: Sequence[Unknown],
    optimum: Optimum,
    found: Uncertainty,
) -> Iterator[str]:
    for experiment, residuals in zip(experiments, found.residuals, strict=True):
        if (size := root_mean_square(residuals)) > POOR:
            is_noise = root_mean_square(np.diff(residuals)) > size  # by 1.4, in white noise
            yield (
                f"poor fit: the residual of {experiment.name} is {percent(size)} of "
                f"{experiment.yardstick}"
            ) + (
                ", though most of it looks like noise"
                if is_noise
                else ", so the values may mean little; the model lacks something, or the search "
                "needs other starting values. `pnpcore plot` shows where it misses"
            )
    yield from _of_the_search(unknowns, optimum, found)
    yield from _of_the_information(unknowns, found)


def _of_the_search(
    unknowns: Sequence[Unknown], optimum: Optimum, found: Uncertainty
) -> Iterator[str]:
    ends = np.array([[u.coordinate(u.lower), u.coordinate(u.upper)] for u in unknowns]).T
    room, residuals = ends - optimum.at, np.concatenate(found.residuals)
    step = lsq_linear(optimum.jacobian, -residuals, tuple(room.clip(-_NEARBY, _NEARBY)), "bvls")
    for index, unknown in enumerate(unknowns):
        for side, word, bound in ((0, "lower", unknown.lower), (1, "upper", unknown.upper)):
            gap, is_pressed = abs(room[side, index]), step.active_mask[index] == 2 * side - 1
            near = min(found.errors[index], _NEARBY) if is_pressed else 0
            if gap < max(near, _AT_A_BOUND * min(np.ptp(ends[:, index]), 1)):
                yield (
                    f"{unknown.name} is at its {word} bound, {unknown.shown(bound)}, so the data "
                    "did not set it and its error does not hold; widen the bound, or fix it there"
                )
    variance = np.mean(residuals**2) * found.widening**2 + _EXACT**2
    if residuals @ residuals - 2 * step.cost > _STILL_TO_GAIN * variance:
        failures = optimum.failures
        cause = f"{len(failures)} trials failed, the last with: {failures[-1]}" if failures else ""
        yield (
            f"the search ended short of the best fit ({cause or 'it made too little headway'}); "
            "give bounds or other starting values, or fit again from this result"
        )
    elif not optimum.settled:
        yield (
            "the values still moved with the grid and the steps when the fit ended; "
            "ask for a tighter 'accuracy'"
        )


def _of_the_information(unknowns: Sequence[Unknown], found: Uncertainty) -> Iterator[str]:
    names, is_vague = np.array([each.name for each in unknowns]), found.errors > _VAGUE
    named = np.zeros(len(names), bool)
    for singular, vector in reversed(found.directions):
        group = np.abs(vector) > _TAKES_PART
        is_tied = singular < _ALIKE or (singular < _SIMILAR and is_vague[group].sum() > 1)
        if is_tied and group.sum() > 1 and not named[group].all():
            named |= group
            *others, last = names[group]
            yield (
                f"the data cannot tell {', '.join(others)} and {last} apart: a change in one is "
                "made up by the rest; fix one of them, or add data of another kind"
            )
    for name, error in zip(names[is_vague & ~named], found.errors[is_vague & ~named], strict=True):
        if np.isinf(error):
            yield f"{name} has no effect on the model here, so no data can set it; do not vary it"
        else:
            yield f"the data hardly determine {name}; fix it, or add data that depend on it more"
