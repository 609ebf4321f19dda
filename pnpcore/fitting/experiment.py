"""One measurement, and the case that repeats it."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
from scipy.interpolate import CubicSpline

from pnpcore.analyses.transient import landings
from pnpcore.arrays import Floats
from pnpcore.output import quantities
from pnpcore.output.record import Record
from pnpcore.output.variables import SPECTRUM, STEPS
from pnpcore.settings import Transient

Response = Literal["impedance", "current", "potential"]

_COLUMNS = {"current": "instantaneous_current", "potential": "boundary_potential"}
_AT_A_BREAK = 1e-9  # relative: a row this close to a break was measured before it


@dataclass(frozen=True)
class Experiment:
    """A spectrum's values are its real parts followed by its imaginary parts."""

    name: str
    response: Response
    case: dict[str, object]  # as written, with the data's frequencies or waveform
    boundary: str
    columns: dict[str, tuple[Floats, str]]  # the data as they were read, with their units
    places: Floats  # the frequencies, or the times on the case's clock
    measured: Floats
    weights: Floats
    warnings: tuple[str, ...]

    @property
    def yardstick(self) -> str:
        """What a weighted residual is relative to."""
        return {"impedance": "|Z|", "current": "the peak", "potential": "the range"}[self.response]

    def residuals(self, model: Floats) -> Floats:
        return np.asarray((model - self.measured) * self.weights)[self.weights > 0]

    def model(self, record: Record) -> Floats:
        """What the instrument would have recorded in that solve."""
        case = record.case
        kinds = quantities.of(case)
        scale = kinds[self.response].scale
        if not isinstance(case.analysis, Transient):
            solved = record.column(SPECTRUM, "frequency") * kinds["frequency"].scale
            order = np.argsort(solved)
            row = order[np.searchsorted(solved[order], self.places * (1 - 1e-14))]
            parts = (record.column(SPECTRUM, f"impedance_{part}") for part in ("real", "imag"))
            return scale * np.concatenate([part[row] for part in parts])
        values = record.column(STEPS, _COLUMNS[self.response])
        values = values[:, case.problem.boundaries.index(self.boundary)]
        times, wanted = record.column(STEPS, "step_time"), self.places / case.scales.time
        return scale * _between_breaks(times, values, sorted(landings(case.analysis)[1]), wanted)


def _between_breaks(times: Floats, values: Floats, breaks: list[float], wanted: Floats) -> Floats:
    """Interpolates each stretch by itself, since a current jumps at a corner of its potential."""
    found = np.full(len(wanted), values[0])
    for start, end in pairwise(np.unique([0, *breaks, times[-1]])):
        steps = (times > start) & (times <= end)
        rows = (wanted > start * (1 + _AT_A_BREAK)) & (wanted <= end * (1 + _AT_A_BREAK))
        if steps.sum() > 1:
            found[rows] = CubicSpline(times[steps], values[steps])(wanted[rows])
        else:
            found[rows] = values[steps]
    return found
