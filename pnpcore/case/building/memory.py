"""Refuses a run that would not fit in memory, before any large array is built."""

import math
from contextlib import suppress
from pathlib import Path

import psutil

from pnpcore.analyses.cost import peak_bytes
from pnpcore.case.report import Fault
from pnpcore.settings import Analysis

_CGROUPS = Path("/sys/fs/cgroup")


def require_memory(shape: tuple[int, ...], species_count: int, analysis: Analysis) -> None:
    needed = peak_bytes(shape, species_count, analysis)
    if needed > (limit := memory_limit()):
        raise Fault(
            f"{math.prod(shape):,} cells need about {needed / 1e9:,.1f} GB of memory, but there "
            f"are {limit / 1e9:.1f} GB; use fewer cells",
            ("grid",),
        )


def memory_limit() -> int:
    """The machine's memory, or the limit of the container if that is lower."""
    limits = [psutil.virtual_memory().total]
    for file in (_CGROUPS / "memory.max", _CGROUPS / "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):  # absent, or "max"
            limits.append(int(file.read_text()))
    return int(min(limits))
