"""Refuses a run that would not fit in memory, before any large array is built."""

import math
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

import psutil

from pnpcore.analyses.cost import peak_bytes
from pnpcore.case.report import Fault
from pnpcore.settings import Analysis

_CGROUPS = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")


def require_memory(
    shape: tuple[int, ...], species_count: int, analysis: Analysis, block: int, even: bool
) -> None:
    needed = peak_bytes(shape, species_count, analysis, block, even)
    limit, origin = min(_limits())
    if needed > limit:
        raise Fault(
            f"{math.prod(shape):,} cells need about {needed / 1e9:,.1f} GB of memory, but "
            f"{origin} {limit / 1e9:.1f} GB; use fewer cells, or more memory",
            ("grid",),
        )


def memory_limit() -> int:
    """The bytes that this process may use, as its machine, its job and `ulimit -v` allow."""
    return min(_limits())[0]


def _limits() -> Iterator[tuple[int, str]]:
    yield _granted()
    if sys.platform != "win32":
        import resource

        limit, _ = resource.getrlimit(resource.RLIMIT_AS)
        if limit != resource.RLIM_INFINITY:
            # Libraries and thread stacks count against it, though they take no memory.
            used = psutil.Process().memory_info()
            yield max(limit - (used.vms - used.rss), 0), "`ulimit -v` leaves"


@cache  # reading it takes as long as ten steps in 1D
def _granted() -> tuple[int, str]:
    limits = [(psutil.virtual_memory().total, "this machine has")]
    for file in _cgroup_files():
        with suppress(OSError, ValueError):  # absent, or "max"
            limits.append((int(file.read_text()), "this job or container is limited to"))
    return min(limits)


def _cgroup_files() -> Iterator[Path]:
    """The limits of this process's control group and of all above it, in both versions.

    A container may see its own group as the root, so the root is always among them.
    """
    groups = {"": "/", "memory": "/"}  # by controller; version 2 names none
    with suppress(OSError, ValueError):
        for line in _MEMBERSHIP.read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            groups |= dict.fromkeys(controllers.split(","), group)
    for controller, name in (("", "memory.max"), ("memory", "memory.limit_in_bytes")):
        own = PurePosixPath(groups[controller].lstrip("/"))
        for folder in (own, *own.parents):
            yield _CGROUPS / controller / folder / name
