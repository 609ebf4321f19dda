"""What ends a refinement short of its accuracy."""

import math

import numpy as np

from pnpcore.accuracy.rounds import Round
from pnpcore.analyses.cost import MOST_WORK, peak_bytes, step_work
from pnpcore.case import Case, memory_limit
from pnpcore.output.record import Record, snapshot_bytes
from pnpcore.output.units import show_shape
from pnpcore.output.variables import SPECTRUM, STEPS
from pnpcore.settings import Transient

MOST_ROUNDS, MOST_STALLS = 12, 2
_TO_START, _TO_A_FREQUENCY = 100, 30  # iterations' worth of work that no counter holds
_CELLS_OF_OVERHEAD = 2000  # what an iteration costs however few cells it has


def room_needed(case: Case) -> int:
    """Bytes for the snapshots: as recorded and in the result, and twice more for companions."""
    return snapshot_bytes(case) * (2 if case.accuracy is None else 4)


def obstacle(current: Round, following: Round, record: Record, room: float) -> str | None:
    """Completes "refinement ended because". `room` is in bytes, for the snapshots."""
    case, cells = record.case, math.prod(following.shape)
    if current.number == MOST_ROUNDS:
        return f"it had taken {MOST_ROUNDS} rounds, which is its limit"
    if not current.changes_to(following) or following.stalls == MOST_STALLS:
        return (
            "it no longer helped, as when 'finest' limits the cells, or two potentials or two "
            "reservoirs meet in a corner"
        )
    grid = show_shape(following.shape)
    iterations = _iterations(current, following, record)
    if (cells + _CELLS_OF_OVERHEAD) * step_work(
        len(case.species), case.block
    ) * iterations > MOST_WORK:
        return f"{current.changes_to(following)} would pass its limit on work"
    if peak_bytes(following.shape, len(case.species), case.analysis, case.block) > memory_limit():
        return f"{grid} would not fit in memory"
    if room_needed(case) * cells / math.prod(case.shape) > room:
        return f"there is no room for the saved fields on {grid}"
    return None


def _iterations(current: Round, following: Round, record: Record) -> float:
    """Newton's and Krylov's together: as many as before, and more for shorter steps."""
    plan = record.case.analysis
    counts = record.column(STEPS, "iterations") + record.column(STEPS, "krylov_iterations")
    if not isinstance(plan, Transient):
        return float(counts.sum()) + _TO_START + _TO_A_FREQUENCY * record.rows(SPECTRUM)
    times, sizes = record.column(STEPS, "step_time"), record.column(STEPS, "step_size")
    parts = np.ones(len(sizes))
    if current.tolerance and following.tolerance:
        parts *= (current.tolerance / following.tolerance) ** (1 / plan.order)
    for since, until, ceiling in following.ceilings:
        parts = np.where(
            (since < times) & (times <= until), np.maximum(parts, sizes / ceiling), parts
        )
    return float(parts @ (counts + 1)) + _TO_START
