"""Sharing work among threads, with the same numbers for any count of them.

The work is cut into pieces by its size alone, and their results come back in order. A piece should
spend its time in NumPy or in a kernel, which both release the interpreter's lock.
"""

import math
import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from contextvars import ContextVar, copy_context
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

PIECE = 2**16  # values: long against a call, and short enough to stay in a core's own cache
FEWEST_TO_SHARE = 2**17  # values, below which waking a thread costs what it saves

_CONTAINER_QUOTA = Path("/sys/fs/cgroup/cpu.max")

_count: ContextVar[int] = ContextVar("threads", default=1)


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
    """The results of independent tasks, which go through `size` values in all."""
    if size < FEWEST_TO_SHARE or (count := min(_count.get(), len(items))) < 2:
        return [task(item) for item in items]
    # Each thread starts on a share of its own, which its cache still holds from the last task,
    # and then takes from the far ends of the others'.
    shares = [deque(range(len(items))[part]) for part in _cut(len(items), count)]
    results: dict[int, Result] = {}
    failures: dict[int, Exception] = {}

    def work(own: int) -> None:
        _count.set(1)  # a task that waited for others in the same pool could wait for ever
        for take in (shares[own].popleft, *(share.pop for share in shares)):
            for index in _until_empty(take):
                try:
                    if not failures or index < min(failures):
                        results[index] = task(items[index])
                except Exception as error:
                    failures[index] = error

    pool = _pool(os.getpid(), _count.get() - 1)
    helpers = [pool.submit(copy_context().run, work, own) for own in range(1, count)]
    try:
        copy_context().run(work, 0)
    finally:
        for share in shares:
            share.clear()  # after an interrupt
        wait([helper for helper in helpers if not helper.cancel()])
    if failures:
        raise failures[min(failures)]  # the one that a single thread would have met
    return [results[index] for index in range(len(items))]


def in_pieces(task: Callable[[slice], Result], length: int, weight: int = 1) -> list[Result]:
    """The results for consecutive slices of `length` entries, each of `weight` values."""
    if length * weight < FEWEST_TO_SHARE:
        return [task(slice(0, length))]
    return each(task, _pieces(length, weight), length * weight)


def in_shares(task: Callable[[slice], Result], length: int, weight: int) -> list[Result]:
    """One slice for each thread, where the numbers do not depend on the cuts."""
    count = min(_count.get(), length) if length * weight >= FEWEST_TO_SHARE else 1
    return each(task, _cut(length, count), length * weight)


def _until_empty(take: Callable[[], int]) -> Iterator[int]:
    with suppress(IndexError):
        while True:
            yield take()


@lru_cache(maxsize=64)
def _pieces(length: int, weight: int) -> list[slice]:
    return _cut(length, min(-(-length * weight // PIECE), length))


def _cut(length: int, count: int) -> list[slice]:
    return [slice(k * length // count, (k + 1) * length // count) for k in range(count)]


@lru_cache(maxsize=1)
def _pool(process: int, helpers: int) -> ThreadPoolExecutor:
    """A forked process has none of its parent's threads, and so gets a pool of its own."""
    return ThreadPoolExecutor(helpers, "pnpcore")
