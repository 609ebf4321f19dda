"""Sharing work among threads, with the same numbers for any count of them.

`over` shares one kernel's pass at little cost. `each` and `in_pieces` share tasks in Python, which
should spend their time in a few long calls of NumPy or of kernels. Those release the interpreter's
lock, but a thread that then finds it taken goes to sleep, and is slow to wake.
"""

import math
import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar, copy_context
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

PIECE = 2**17  # values: long against a call, and short enough to stay in cache
FEWEST_TO_SHARE = 2**17  # values, below which waking a thread costs what it saves
_KERNEL_PIECE = 2**14  # values: so few that the threads finish a pass together

_CONTAINER_QUOTA = Path("/sys/fs/cgroup/cpu.max")

_count: ContextVar[int] = ContextVar("threads", default=1)
_in_a_task: ContextVar[bool] = ContextVar("in a task", default=False)


def default_count() -> int:
    """The cores that the process may use, or fewer if its job has set `OMP_NUM_THREADS`."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    limits = [cores or 1]
    with suppress(ValueError):
        limits.append(int(os.environ.get("OMP_NUM_THREADS", "").partition(",")[0]))
    with suppress(OSError, ValueError):  # absent, or "max"
        quota, period = map(int, _CONTAINER_QUOTA.read_text().split())
        limits.append(math.ceil(quota / period))
    return min(limit for limit in limits if limit > 0)


def per_job(jobs_at_a_time: int, in_all: int | None) -> int:
    """The threads that each may use without crowding the others."""
    return max((in_all or default_count()) // max(jobs_at_a_time, 1), 1)


@contextmanager
def using(count: int | None) -> Iterator[None]:
    """Lets the calling thread's solves use this many, or the default."""
    token = _count.set(count or default_count())
    try:
        yield
    finally:
        _count.reset(token)


def each(task: Callable[[Item], Result], items: Sequence[Item], size: int) -> list[Result]:
    """The results of independent tasks, which go through `size` values in all.

    A thread that has no task left joins the passes of the others' kernels.
    """
    if size < FEWEST_TO_SHARE or _in_a_task.get() or (count := min(_count.get(), len(items))) < 2:
        return [task(item) for item in items]
    # Each thread starts on a share of its own, which its cache still holds from the last task,
    # and then takes from the far ends of the others'.
    shares = [deque(range(len(items))[part]) for part in _cut(len(items), count)]
    results: dict[int, Result] = {}
    failures: dict[int, Exception] = {}

    def work(own: int) -> None:
        _in_a_task.set(True)
        for take in (shares[own].popleft, *(share.pop for share in shares)):
            for index in _until_empty(take):
                try:
                    if not failures or index < min(failures):
                        results[index] = task(items[index])
                except Exception as error:
                    failures[index] = error

    from pnpcore.linear.team import member_of_a_team  # only now, as Numba is slow to import

    member = member_of_a_team(_count.get())
    jobs = [member.offer(partial(copy_context().run, work, k), k) for k in range(1, count)]
    try:
        copy_context().run(work, 0)
    finally:
        for share in shares:
            share.clear()  # after an interrupt
        for job in jobs:
            job.call_off_or_wait()
    if failures:
        raise failures[min(failures)]  # the one that a single thread would have met
    return [results[index] for index in range(len(items))]


def in_pieces(
    task: Callable[[slice], Result], length: int, weight: int = 1, grain: int = 1
) -> list[Result]:
    """The results for slices of `length` entries that each have `weight` values.

    They are cut by the size alone, at multiples of the `grain`, and so are alike for any count.
    They are a power of two in number, which the usual counts of threads share evenly.
    """
    if length * weight < FEWEST_TO_SHARE:
        return [task(slice(0, length))]
    count = 2 ** (length * weight // PIECE).bit_length()
    return each(task, _cut(length, count, grain), length * weight)


def over(
    kernel: Callable[..., Any], length: int, *arguments: Any, weight: int = 1, grain: int = 1
) -> float:
    """Calls `kernel(*arguments, start, stop)` on short pieces, which are alike for any count too.

    If the kernel gives a size, the largest is returned, which is NaN if any is.
    """
    if length * weight < FEWEST_TO_SHARE:
        size: float = kernel(*arguments, 0, length)
        return size
    from pnpcore.linear import team

    piece = grain * max(_KERNEL_PIECE // (weight * grain), 1)
    if team.CAN_STAND_BY:
        return team.member_of_a_team(_count.get()).lead(kernel, length, piece, arguments)
    sizes = in_pieces(lambda p: kernel(*arguments, p.start, p.stop) or 0.0, length, weight, grain)
    return math.nan if any(map(math.isnan, sizes)) else max(sizes)


def _until_empty(take: Callable[[], int]) -> Iterator[int]:
    with suppress(IndexError):
        while True:
            yield take()


@lru_cache(maxsize=64)
def _cut(length: int, count: int, grain: int = 1) -> list[slice]:
    """Into at most `count` even slices, at multiples of the `grain`."""
    count = max(min(count, length // grain), 1)
    cuts = [grain * round(k * length / (count * grain)) for k in range(count)]
    return list(map(slice, cuts, [*cuts[1:], length]))
