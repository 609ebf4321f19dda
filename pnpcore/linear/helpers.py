"""Threads that stay awake between jobs.

A pass over a million cells takes about a millisecond, and a core that has gone idle can take half
of that to wake. So a thread that waits first polls for a moment, without the interpreter's lock.
It then gives the sender time to let go of that lock, as finding it taken would put it to sleep too.
"""

import os
import threading
import weakref
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Any

import numpy as np
from numba.core import types

from pnpcore.arrays import Indices
from pnpcore.linear.jit import kernel

_POLLS = 5000  # a few milliseconds
_AFTER_OFFERING, _AFTER_FINISHING = 40, 12  # polls that the sender may keep the lock for
_CAN_YIELD = hasattr(os, "sched_yield")
_yield_the_core: Any = types.ExternalFunction("sched_yield", types.intc())

_own = threading.local()


class Mailbox:
    """A queue with one reader."""

    def __init__(self, grace: int) -> None:
        self._grace = grace
        self._queue: SimpleQueue[Any] = SimpleQueue()
        self._posted = np.zeros(1, np.intp)  # only a hint, as the queue itself synchronises

    def put(self, item: object) -> None:
        self._queue.put(item)
        self._posted[0] = 1

    def get(self) -> Any:
        self._posted[0] = 0
        if _CAN_YIELD and self._queue.empty():
            _poll(self._posted, self._grace)
        return self._queue.get()


class Job:
    """Belongs to whoever takes it first."""

    def __init__(self, work: Callable[[], None]) -> None:
        self._work, self._done = [work], Mailbox(_AFTER_FINISHING)

    def run(self) -> None:
        with suppress(IndexError):  # it was called off
            work = self._work.pop()
            work()
            del work  # and with it the arrays that it holds
            self._done.put(None)

    def call_off_or_wait(self) -> None:
        try:
            self._work.pop()
        except IndexError:
            self._done.get()


class Helper:
    """Its thread ends when it is no longer referred to."""

    def __init__(self) -> None:
        self._jobs = Mailbox(_AFTER_OFFERING)
        threading.Thread(target=_serve, args=(self._jobs,), name="pnpcore", daemon=True).start()
        weakref.finalize(self, self._jobs.put, None).atexit = False

    def offer(self, work: Callable[[], None]) -> Job:
        """`work` must not raise."""
        self._jobs.put(job := Job(work))
        return job


def helpers(count: int) -> list[Helper]:
    """The calling thread's own. A forked process has none of its parent's, and gets new ones."""
    if getattr(_own, "process", None) != os.getpid():
        _own.process, _own.helpers = os.getpid(), []
    team: list[Helper] = _own.helpers
    team += (Helper() for _ in range(count - len(team)))
    return team[:count]


def _serve(jobs: Mailbox) -> None:
    while job := jobs.get():
        job.run()


@kernel()
def _poll(posted: Indices, grace: int) -> None:
    for _ in range(_POLLS):
        if posted[0]:
            break
        _yield_the_core()
    for _ in range(grace):
        _yield_the_core()
