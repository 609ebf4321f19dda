"""The errors of a reported solve, added up over the directions in which it is discrete."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pnpcore.accuracy.companions import TIME, Pair
from pnpcore.accuracy.fields import field_gaps
from pnpcore.accuracy.sizes import Sizes
from pnpcore.accuracy.totals import noise, total_gaps
from pnpcore.arrays import Floats
from pnpcore.case import AxisRule
from pnpcore.output.record import Record
from pnpcore.output.variables import STEPS
from pnpcore.settings import Transient

NOISE = "noise"  # beside the directions: from the solver's tolerance, and round-off
_KNOWN = 5.0  # noises: a smaller value counts as zero
FLOWS = ("outflow", "current")
_NOISES_IN_A_GAP = 2.0  # one from each solve


class Worst(NamedTuple):
    error: float
    quantity: str
    place: tuple[int, ...]  # the save or frequency, then any species and boundary


class Estimate:
    """Gaps are added as magnitudes, so that errors of grid and steps cannot hide each other."""

    def __init__(self, record: Record, pairs: Sequence[Pair], rules: Sequence[AxisRule]) -> None:
        self.record, sizes, noises = record, Sizes(record), noise(record)
        self.times = record.column(STEPS, "step_time")
        self.save_times = self.times[sizes.saves]
        errors: dict[str, dict[str, Floats]] = {}  # by direction and quantity
        self.relative: dict[str, dict[str, Floats]] = {}  # likewise, as they are judged
        for variation, one, other in pairs:
            gaps, weight = total_gaps(one, other, self.times), variation.weight
            for direction in variation.points:
                _add(errors.setdefault(direction, {}), gaps, weight / len(variation.points))
                if variation.field_weight:
                    of_fields = field_gaps(one, other, sizes.fields, rules)
                    _add(self.relative.setdefault(direction, {}), of_fields, variation.field_weight)
        self.absolute = {  # by quantity, and shaped like it
            name: np.sum([part[name] for part in errors.values()], axis=0) + noises.get(name, 0)
            for name in errors["x"]
        }
        self.relative[NOISE] = {name: 0 * values for name, values in self.relative["x"].items()}
        for name, size in sizes.totals.items():
            rows = slice(None) if name == "impedance" else sizes.saves
            parts = {direction: part[name][rows] for direction, part in errors.items()}
            # Steps that are too long make a decayed flow look like nothing but error. It is not.
            doubt = [error for d, error in parts.items() if d != TIME or name not in FLOWS]
            scale = np.maximum(size.given(np.sum(doubt, axis=0)) + noises[name][rows], 1e-300)
            if name in FLOWS and isinstance(record.case.analysis, Transient):
                # Infinite at the start, where a reservoir differs from the solution beside it.
                scale[self.save_times == 0] = np.inf
            is_known = size.value > _KNOWN * noises[name][rows]
            self.relative[NOISE][name] = is_known * noises[name][rows] / scale
            for direction, error in parts.items():
                beyond_noise = np.maximum(error - _NOISES_IN_A_GAP * noises[name][rows], 0)
                self.relative[direction][name] = beyond_noise / scale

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
        return np.asarray(np.max([part[name].reshape(saves, -1).max(1) for name in quantities], 0))


def _add(errors: dict[str, Floats], gaps: dict[str, Floats], weight: float) -> None:
    for name, gap in gaps.items():
        errors[name] = errors.get(name, 0) + weight * gap
