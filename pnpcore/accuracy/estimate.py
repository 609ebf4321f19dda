"""The errors of a reported solve, added up over the directions in which it is discrete."""

from typing import NamedTuple

import numpy as np

from pnpcore.accuracy.companions import Variation
from pnpcore.accuracy.fields import field_gaps
from pnpcore.accuracy.sizes import Sizes
from pnpcore.accuracy.totals import noise, total_gaps
from pnpcore.arrays import Floats
from pnpcore.output.record import Record
from pnpcore.output.variables import STEPS
from pnpcore.settings import Transient

FLOWS = ("outflow", "current")


class Worst(NamedTuple):
    error: float
    quantity: str
    place: tuple[int, ...]  # the save or frequency, then any species and boundary


class Estimate:
    """Gaps are added as magnitudes, so that errors of grid and steps cannot hide each other."""

    def __init__(self, record: Record) -> None:
        self.record = record
        self._sizes, self._noise = Sizes(record), noise(record)
        self.times = record.column(STEPS, "step_time")
        self.save_times = self.times[self._sizes.saves]
        self.absolute = dict(self._noise)  # by quantity, shaped like it
        self.relative: dict[str, dict[str, Floats]] = {}  # by direction and quantity; as judged

    def add(self, variation: Variation, one: Record, other: Record) -> None:
        gaps = total_gaps(one, other, self.times)
        for name, gap in gaps.items():
            self.absolute[name] = self.absolute.get(name, 0) + variation.weight * gap
        relative = field_gaps(one, other, self._sizes.fields)
        for name, size in self._sizes.totals.items():
            rows = slice(None) if name == "impedance" else self._sizes.saves
            beyond_noise = np.maximum(gaps[name] - 2 * self._noise[name], 0)[rows]
            relative[name] = beyond_noise / np.maximum(size + self._noise[name][rows], 1e-300)
        if isinstance(self.record.case.analysis, Transient):
            for name in FLOWS:  # infinite, where a reservoir differs from the solution beside it
                relative[name][self.save_times == 0] = 0
        self.relative[variation.direction] = {
            name: variation.weight * values for name, values in relative.items()
        }

    def worst(self, *directions: str) -> Worst:
        """The largest relative error from those directions together, or from all."""
        parts = [self.relative[direction] for direction in directions or self.relative]
        found = []
        for name in parts[0]:
            errors = np.sum([part[name] for part in parts], axis=0)
            index = np.unravel_index(errors.argmax(), errors.shape)
            found.append(Worst(float(errors[index]), name, tuple(map(int, index))))
        return max(found)

    def by_save(self, direction: str, quantities: tuple[str, ...]) -> Floats:
        part, saves = self.relative[direction], len(self.save_times)
        return np.asarray(np.max([part[name].reshape(saves, -1).max(1) for name in quantities], 0))
