"""What the course of the potential tells: the time, the cycles, and the sign of the current."""

from itertools import pairwise

import numpy as np

from pnpcore.arrays import Floats

_REVERSAL = 0.05  # of the potential's range; a smaller move back is noise
SMALLEST_RANGE = 0.005  # V; within it the potential is held
_HELD = 0.1  # a current that varies by a smaller share was set, and is no response
_CLEAR, _DOUBT = 0.3, 0.15  # for and against a sign, where 1 is perfect agreement


def vertices(potential: Floats) -> list[int]:
    """The first row, those at which the sweep turns, and the last."""
    values, margin = potential.tolist(), _REVERSAL * float(np.ptp(potential))
    found, farthest, direction = [0], 0, 0
    for row, value in enumerate(values):
        move = value - values[farthest]
        if move * direction > 0:
            farthest = row
        elif abs(move) > margin:
            found += [farthest] if direction else []
            farthest, direction = row, 1 if move > 0 else -1
    return [*found, len(values) - 1]


def sweep_time(potential: Floats, rate: float) -> Floats:
    """From 0. Where noise or rounding hides the steps of a sweep, they are taken to be equal."""
    steps = np.diff(potential)
    for start, end in pairwise(vertices(potential)):
        span = potential[end] - potential[start]
        if (steps[start:end] * span <= 0).any():
            steps[start:end] = span / (end - start)
    time = np.concatenate([[0], np.cumsum(np.abs(steps))]) / rate
    return np.array([float(f"{value:.12g}") for value in time.tolist()])


def cycles(potential: Floats) -> Floats:
    """From 1. Each ends where the potential passes its first value in its first direction."""
    number = np.ones_like(potential)
    for start, end in list(pairwise(vertices(potential)))[2::2]:
        leg = potential[start : end + 1]
        beyond = (leg - potential[0]) * (leg[-1] - leg[0]) >= 0
        if beyond[:-1].any():
            number[start + int(beyond.argmax()) :] += 1
    return number


def sign_of_oxidation(potential: Floats, current: Floats, rest: float | None) -> int:
    """+1 or -1, or 0 if the data do not show it. `rest` is the potential before the first row.

    A cell is passive: its anodic current is larger at a higher potential, and after a rise than
    after a fall. One of the two has to be clear, and the other must not speak against it.
    """
    before = potential[0] if rest is None else rest
    span = float(np.ptp(np.append(potential, before)))
    if span < SMALLEST_RANGE or np.ptp(current) <= _HELD * np.abs(current).max():
        return 0
    moves = np.sign(np.diff(np.round((potential - before) / (_REVERSAL * span)), prepend=0))
    direction = moves[np.maximum.accumulate(np.where(moves != 0, np.arange(len(moves)), 0))]
    with_motion = _agreement(current, direction)
    if np.ptp(potential) < SMALLEST_RANGE:  # a single step, after which the current decays
        with_level = _agreement(current - current[-1], direction)
    else:
        with_level = _agreement(current - current.mean(), np.sign(potential - potential.mean()))
    weaker, stronger = sorted((with_motion, with_level), key=abs)
    sign = 1 if stronger > 0 else -1
    return sign if abs(stronger) > _CLEAR and weaker * sign > -_DOUBT else 0


def _agreement(values: Floats, signs: Floats) -> float:
    return float(np.sum(values * signs) / np.sum(np.abs(values)))
