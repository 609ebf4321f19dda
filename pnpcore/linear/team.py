"""Threads that stay awake between jobs, and join the others' passes meanwhile.

A pass over a million cells takes about a millisecond, and a core that has gone idle can take half
of that to wake. So a thread that waits first stands by for a moment, without the interpreter's
lock. It then gives the sender time to let go of that lock, as finding it taken means sleep too.
"""

import os
import threading
import weakref
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Any

import numpy as np

from pnpcore.arrays import Indices
from pnpcore.linear import passes

Work = Callable[[], None]

CAN_STAND_BY = hasattr(os, "sched_yield")
_AFTER_OFFERING, _AFTER_FINISHING = 40, 12  # polls that the sender may keep the lock for

_own = threading.local()


class Mailbox:
    """A queue of work for one reader, which ends with None."""

    def __init__(self, reader: "Member", grace: int) -> None:
        self._reader, self._grace = reader, grace
        self._queue: SimpleQueue[Work | None] = SimpleQueue()
        self._posted = np.zeros(1, np.intp)  # only a hint, as the queue itself synchronises

    def put(self, work: Work | None) -> None:
        self._queue.put(work)
        self._posted[0] = 1

    def work_through(self) -> None:
        while work := self._next():
            work()

    def _next(self) -> Work | None:
        reader, self._posted[0] = self._reader, 0
        if CAN_STAND_BY and self._queue.empty():
            passes.stand_by(reader.board, reader.seat, self._posted, self._grace)
        reader.asleep_at = self
        work, reader.asleep_at = self._queue.get(), None
        return work


class Job:
    """Belongs to whoever takes it first."""

    def __init__(self, work: Work, sender: "Member") -> None:
        self._work, self._done = [work], Mailbox(sender, _AFTER_FINISHING)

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
            self._done.work_through()


class Member:
    """Of a `team`, whose first member is the thread that made it."""

    def __init__(self, team: list["Member"], board: Indices, seat: int) -> None:
        self.team, self.board, self.seat, self.process = team, board, seat, os.getpid()
        self.mail = Mailbox(self, _AFTER_OFFERING)
        self.asleep_at: Mailbox | None = None

    def offer(self, work: Work, seat: int) -> Job:
        """`work` must not raise."""
        job = Job(work, self)
        self.team[seat].mail.put(job.run)
        return job

    def lead(self, kernel: Any, length: int, piece: int, arguments: tuple[Any, ...]) -> float:
        for member in self.team:
            if mailbox := member.asleep_at:
                member.asleep_at = None
                mailbox.put(_nothing)
        return passes.leader(kernel)(self.board, self.seat, length, piece, arguments)

    def serve(self) -> None:
        _own.member = self
        self.mail.work_through()


class _Lease:
    """The helpers' threads end when it is no longer referred to."""

    def __init__(self, helpers: list[Member]) -> None:
        for helper in helpers:
            threading.Thread(target=helper.serve, name="pnpcore", daemon=True).start()
            weakref.finalize(self, helper.mail.put, None).atexit = False


def member_of_a_team(count: int) -> Member:
    """The calling thread. A forked process has none of its parent's threads, and gets new ones."""
    member: Member | None = getattr(_own, "member", None)
    if member is None or member.process != os.getpid() or len(member.team) != count:
        team: list[Member] = []
        board = passes.new_board(count)
        team += (Member(team, board, seat) for seat in range(count))
        _own.member, _own.lease = (member := team[0]), _Lease(team[1:])
    return member


def _nothing() -> None:
    pass
