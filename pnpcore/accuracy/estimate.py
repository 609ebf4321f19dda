"""The errors of a reported solve, added up over the directions in which it is discrete."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pnpcore.accuracy.companions import TIME, Pair
from pnpcore.accuracy.curves import Curves
from pnpcore.accuracy.fields import field_gaps
from pnpcore.accuracy.sizes import Sizes
from pnpcore.accuracy.totals import noise, total_gaps
from pnpcore.arrays import Floats
from pnpcore.case import AxisRule
from pnpcore.output.record import Record
from pnpcore.output.variables import STEPS
from pnpcore.settings import Transient

NOISE = "noise"  # beside the directions: from the solver's tolerance, and round-off
FLOWS = ("outflow", "current")
_NOISES_IN_A_ZERO = 5.0  # a value and a gap that are both smaller are not judged
_MOST_UNDERSTATED = 20.0

ByQuantity = dict[str, Floats]


class Worst(NamedTuple):
    error: float
    quantity: str
    place: tuple[int, ...]  # the save or frequency, then any species and boundary


class Estimate:
    """Gaps are added as magnitudes, so that errors of grid and steps cannot hide each other.

    `relative` holds what is judged, by direction, at the saves. `absolute` is at every step.
    """

    def __init__(self, record: Record, pairs: Sequence[Pair], rules: Sequence[AxisRule]) -> None:
        self.record, self._sizes, self._noise = record, Sizes(record), noise(record)
        self.times = record.column(STEPS, "step_time")
        self.save_times = self.times[self._sizes.saves]
        self._errors: dict[str, ByQuantity] = {}
        self._weights: dict[str, float] = {}
        self.relative: dict[str, ByQuantity] = {}
        for pair in pairs:
            self._add(pair, rules)
        curves = Curves(record, self._sizes.saves)
        for direction, errors in self._errors.items():
            self.relative[direction] |= curves.relative(errors, self._noise)
        self.relative[NOISE] = {name: 0 * values for name, values in self.relative["x"].items()}
        for name in self._sizes.totals:
            self._judge(name)
        self.absolute = {
            name: np.sum([part[name] for part in self._errors.values()], axis=0)
            + self._noise.get(name, 0)
            for name in self._errors["x"]
        }

    def worst(self, *directions: str, without: tuple[str, ...] = ()) -> Worst:
        """The largest relative error from those directions together, or from all."""
        parts = [self.relative[direction] for direction in directions or self.relative]
        found = []
        for name in parts[0].keys() - set(without):
            errors = np.sum([part[name] for part in parts], axis=0)
            index = np.unravel_index(errors.argmax(), errors.shape)
            found.append(Worst(float(errors[index]), name, tuple(map(int, index))))
        return max(found)

    def by_save(self, direction: str, quantities: tuple[str, ...]) -> Floats:
        part, saves = self.relative[direction], len(self.save_times)
        found = [part[name].reshape(saves, -1).max(1) for name in quantities if name in part]
        return np.asarray(np.max(found, axis=0))

    def _add(self, pair: Pair, rules: Sequence[AxisRule]) -> None:
        variation, one, other = pair
        gaps, weight = total_gaps(one, other, self.times), variation.weight / len(variation.points)
        for direction in variation.points:
            errors = self._errors.setdefault(direction, {})
            errors |= {name: errors.get(name, 0) + weight * gap for name, gap in gaps.items()}
            self._weights[direction] = self._weights.get(direction, 0) + weight
            if variation.field_weight:
                fields = field_gaps(one, other, self._sizes.fields, rules).items()
                self.relative[direction] = {
                    name: variation.field_weight * _understatement(direction, gap) * gap
                    for name, gap in fields
                }

    def _judge(self, name: str) -> None:
        size, rows = (
            self._sizes.totals[name],
            slice(None) if name == "impedance" else self._sizes.saves,
        )
        parts = {direction: errors[name][rows] for direction, errors in self._errors.items()}
        noises = self._noise[name][rows]
        # Steps that are too long make a decayed flow look like nothing but error. It is not.
        telling = [
            part for direction, part in parts.items() if direction != TIME or name not in FLOWS
        ]
        scale = np.maximum(size.given(np.sum(telling, axis=0)) + noises, 1e-300)
        if name in FLOWS and isinstance(self.record.case.analysis, Transient):
            # Infinite at the start, where a reservoir differs from the solution beside it.
            scale[self.save_times == 0] = np.inf
        is_zero = size.value <= _NOISES_IN_A_ZERO * noises
        self.relative[NOISE][name] = np.where(is_zero, 0, noises / scale)
        for direction, part in parts.items():
            relative = np.where(is_zero & (part <= _NOISES_IN_A_ZERO * noises), 0, part / scale)
            factor = _understatement(direction, relative / self._weights[direction])
            self.relative[direction][name] = factor * relative
            self._errors[direction][name] *= factor


def _understatement(direction: str, gaps: Floats) -> float:
    """A cell that is wider than its layer limits the flux itself, like a resistor in series.

    Doubling it then opens a relative gap that tends to a half, however large the error is.
    """
    if direction == TIME:
        return 1.0
    return 1 / max(1 - 2 * float(gaps.max()), 1 / _MOST_UNDERSTATED)
