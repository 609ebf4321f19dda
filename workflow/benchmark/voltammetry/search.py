"""One search for every contender's cheapest setting.

A ladder is one grid with ever more steps. Each is climbed until a rung is good enough, and then
descended while the rungs still are. No rung is tried that would take longer than the best so far.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

Setting = dict[str, float]

_DOUBLING = 3  # rungs that double the steps
# Even, so that a step ends on the vertex.
STEPS = [2 * round(30 * 2 ** (k / _DOUBLING)) for k in range(28)]


class Trial(NamedTuple):
    setting: Setting
    seconds: float
    misses: tuple[float, ...]  # each peak's error over the one allowed, with its sign

    @property
    def is_good(self) -> bool:
        return all(abs(miss) <= 1 for miss in self.misses)


Attempt = Callable[[Setting], Trial]


def cheapest(ladders: Sequence[Sequence[Setting]], attempt: Attempt) -> tuple[Setting, int]:
    """The setting, and how many were tried."""
    trials: list[Trial] = []
    for ladder in ladders:
        limit = min((trial.seconds for trial in trials if trial.is_good), default=math.inf)
        trials += _climb(ladder, attempt, limit)
    if not (good := [trial for trial in trials if trial.is_good]):
        raise RuntimeError(f"none of {len(trials)} settings gets the peaks right; add finer ones")
    return min(good, key=lambda trial: trial.seconds).setting, len(trials)


def _climb(ladder: Sequence[Setting], attempt: Attempt, limit: float) -> list[Trial]:
    trials, failed, rung = [attempt(ladder[0])], -1, 0
    while not trials[-1].is_good:
        if rung - failed >= _DOUBLING and _is_hopeless(*trials[-2:]):
            return trials
        room = _DOUBLING * math.log2(limit / trials[-1].seconds) if limit < math.inf else _DOUBLING
        failed, rung = rung, min(rung + round(room), len(ladder) - 1)
        if rung <= failed:
            return trials
        trials.append(attempt(ladder[rung]))
    while trials[-1].is_good and (rung := rung - 1) > failed:
        trials.append(attempt(ladder[rung]))
    return trials


def _is_hopeless(before: Trial, doubled: Trial) -> bool:
    """The error has settled outside the bounds, so it is the grid's own.

    At first order it has as far to go as the last doubling took it. Thrice that is allowed.
    """
    pairs = zip(before.misses, doubled.misses, strict=True)
    return any(abs(new) - 3 * abs(new - old) > 1 for old, new in pairs)
