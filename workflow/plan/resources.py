"""Memory and time to ask a scheduler for, estimated from the cases."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from pnpcore import CaseError
from pnpcore.toolkit.cases import outline_case, run_cost
from workflow.plan.solves import Run

_SAMPLE = 16
_INTERPRETER_MB = 600  # Snakemake beside the solver, and the compiler of its kernels
_START_MINUTES = 5
_ATTEMPTS = 3  # as the profiles allow; each asks for twice as much as the one before
_MOST_PIECES = 100
_ILU_SLOWNESS = 300  # over the default solvers, where many of a study's runs fail to converge


@dataclass(frozen=True)
class Cost:
    bytes: float
    seconds: float

    def mem_mb(self, attempt: int) -> int:
        return math.ceil((_INTERPRETER_MB + 1.5 * self.bytes / 1e6) * _growth(attempt))

    def minutes(self, attempt: int) -> int:
        return math.ceil((_START_MINUTES + 3 * self.seconds / 60) * _growth(attempt))

    def extra_pieces(self, max_minutes: int) -> int:
        """The further attempts that give a job under the cap the time that it would have had."""
        asked = (self.minutes(attempt) for attempt in range(1, _ATTEMPTS + 1))
        lost = sum(max(minutes - max_minutes, 0) for minutes in asked)
        return math.ceil(lost / max_minutes)


def retries_in_pieces(costs: Sequence[Cost], max_minutes: int) -> int:
    most = max((cost.extra_pieces(max_minutes) for cost in costs), default=0)
    return min(_ATTEMPTS + most, _MOST_PIECES) - 1


def _growth(attempt: int) -> float:
    return 2.0 ** (min(attempt, _ATTEMPTS) - 1)


def in_turn(runs: Sequence[Run]) -> Cost:
    """Of one job that does all the runs."""
    costs = _sampled(runs)
    return Cost(max(c.bytes for c in costs), len(runs) * fmean(c.seconds for c in costs))


def dearest(runs: Sequence[Run]) -> Cost:
    """Of a job that does any one of the runs."""
    costs = _sampled(runs)
    return Cost(max(c.bytes for c in costs), max(c.seconds for c in costs))


def _sampled(runs: Sequence[Run]) -> list[Cost]:
    """Reading thousands of cases would hold up planning; a retry makes up for a miss."""
    picks = {round(k * (len(runs) - 1) / (_SAMPLE - 1)) for k in range(_SAMPLE)}
    return [_of(runs[pick]) for pick in picks]


def _of(run: Run) -> Cost:
    try:
        outline = outline_case(run.source, run.parameters)
    except CaseError:
        return Cost(0, 0)  # its own job reports the fault, and the other jobs still run
    size = outline.shape, outline.species_count, outline.analysis
    peak, seconds = run_cost(*size, outline.accuracy, outline.block)
    uses_ilu = run.changes.get("solver.linear") == "bicgstab_ilu"
    return Cost(peak, seconds * (_ILU_SLOWNESS if uses_ilu else 1))
