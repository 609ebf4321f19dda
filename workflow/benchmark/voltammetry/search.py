"""One search for every contender's cheapest setting.

A ladder is one grid with ever more steps. All are climbed together, a rung at a time, until each
meets the accuracy or takes longer than one that does. No rung is skipped, as errors can cancel.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

Setting = dict[str, float]

_DOUBLING = 3  # rungs that double the steps
_FINALISTS, _REPEATS = 4, 2  # one timing is too noisy to choose by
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


def cheapest(
    ladders: Sequence[Sequence[Setting]], attempt: Attempt, patience: float = math.inf
) -> tuple[Setting, int]:
    """The setting, and how many were tried.

    If none within `patience` seconds will do, it is the cheapest that took longer: any good
    setting costs at least as much.
    """
    trials: list[Trial] = []
    climbing = [iter(ladder) for ladder in ladders]
    while rungs := [(up, attempt(rung)) for up in climbing if (rung := next(up, None))]:
        trials += [trial for _, trial in rungs]
        best = min((trial.seconds for trial in trials if trial.is_good), default=math.inf)
        climbing = [up for up, trial in rungs if trial.seconds < min(best, patience)]
    if not (enough := [trial for trial in trials if trial.is_good or trial.seconds >= patience]):
        raise RuntimeError(f"none of {len(trials)} settings gets the peaks right; add finer ones")

    def retimed(trial: Trial) -> float:
        return min(trial.seconds, *(attempt(trial.setting).seconds for _ in range(_REPEATS)))

    finalists = sorted(enough, key=lambda trial: trial.seconds)[:_FINALISTS]
    return min(finalists, key=retimed).setting, len(trials)
