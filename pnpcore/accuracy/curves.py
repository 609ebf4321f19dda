"""Voltammograms and potential curves, which are read all along and not only at the saved times."""

import numpy as np

from pnpcore.analyses.control import swept_walls
from pnpcore.analyses.transient import landings
from pnpcore.arrays import Floats, Indices
from pnpcore.case import Case
from pnpcore.output.record import Record
from pnpcore.output.variables import STEPS
from pnpcore.settings import Transient

CURVES = {"current": "current_curve", "boundary_potential": "potential_curve"}
_OF_THE_PEAK = 0.5  # a current counts as at least this much of the curve's highest
_EARLY = 0.02  # of the time from one jump to the next: until then a current may be singular
_LEAST_RANGE = 1.0  # kT/e
_NOISE_IN_A_CURVE = 1e-4  # a current with more than this is too faint to be judged


def traced(case: Case) -> dict[str, Indices]:
    """The boundaries whose current, and those whose potential, is judged at every step."""
    problem = case.problem
    if not isinstance(case.analysis, Transient):
        return {}
    swept = swept_walls(problem)
    found = {
        "current": [] if swept is None else np.unique(problem.walls.boundary[swept]).tolist(),
        "boundary_potential": [c.boundary for c in problem.circuits if c.current is not None],
    }
    return {name: np.array(boundaries) for name, boundaries in found.items() if boundaries}


def is_settled(plan: Transient, times: Floats) -> np.ndarray:
    """Whether each time is clear of the start, and of the last jump in the data."""
    jumps = np.array([0.0, *sorted(landings(plan)[1] - {plan.end}), plan.end])
    after = np.maximum(np.searchsorted(jumps, times), 1)
    return np.asarray(times - jumps[after - 1] > _EARLY * (jumps[after] - jumps[after - 1]))


class Curves:
    def __init__(self, record: Record, saves: Indices) -> None:
        self._boundaries, self._sizes = traced(record.case), {}
        times, plan = record.column(STEPS, "step_time"), record.case.analysis
        # The steps after the last save count towards it.
        self._save = np.minimum(np.searchsorted(saves, np.arange(len(times))), len(saves) - 1)
        for name, boundaries in self._boundaries.items():
            assert isinstance(plan, Transient)
            settled = is_settled(plan, times)[:, np.newaxis]
            if name == "current":
                values = np.abs(record.column(STEPS, "instantaneous_current")[:, boundaries])
                size = np.maximum(values, _OF_THE_PEAK * (values * settled).max(axis=0))
            else:
                values = record.column(STEPS, name)[:, boundaries]
                size = np.maximum(np.ptp(values[settled[:, 0]], axis=0), _LEAST_RANGE)
            self._sizes[name] = np.where(settled, size, np.inf)

    def relative(self, errors: dict[str, Floats], noise: dict[str, Floats]) -> dict[str, Floats]:
        """(save, boundary): the largest of the errors since the save before."""
        found = {}
        for name, boundaries in self._boundaries.items():
            size = self._sizes[name] + 1e-300
            if name in noise:
                size = np.maximum(size, noise[name][:, boundaries] / _NOISE_IN_A_CURVE)
            worst = np.zeros((self._save.max() + 1, errors[name].shape[1]))
            steps = self._save[:, np.newaxis]
            np.maximum.at(worst, (steps, boundaries), errors[name][:, boundaries] / size)
            found[CURVES[name]] = worst
        return found
