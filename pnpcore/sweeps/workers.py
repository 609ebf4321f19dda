"""Points solved side by side, in processes that can each die without harm to the others.

The standard library's pools give up, or hang, when the system kills one worker for its memory.
"""

import multiprocessing
import os
import signal
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait

from pnpcore.analyses.cost import run_cost
from pnpcore.case import memory_limit, outline_case
from pnpcore.errors import CaseError
from pnpcore.run.signals import Stopped
from pnpcore.sweeps.solving import Task

_THREADED_LIBRARIES = ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "NUMBA_NUM", "VECLIB_MAXIMUM")


def usable_cores(tasks: Sequence[Task]) -> int:
    """All that this process may use, unless the points would not fit in memory together."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    for task in (*tasks[:1], *tasks[-1:]):
        with suppress(CaseError):
            peak, _ = run_cost(*outline_case(task.source, task.parameters))
            cores = min(cores, int(memory_limit() // peak))
    return max(cores, 1)


def solve_all(tasks: Sequence[Task], cores: int) -> Generator[tuple[Task, str], None, None]:
    """Each task as it ends, with why it failed. Closing this checkpoints those in hand."""
    if min(cores, len(tasks)) <= 1:
        yield from ((task, task.solve()) for task in tasks)
        return
    waiting, workers = deque(tasks), list[_Worker]()
    try:
        while waiting or any(worker.task for worker in workers):
            workers = [worker for worker in workers if worker.task or worker.process.is_alive()]
            while waiting and sum(bool(worker.task) for worker in workers) < cores:
                if all(worker.task for worker in workers):
                    workers.append(_Worker())
                next(worker for worker in workers if not worker.task).give(waiting.popleft())
            ready = wait([worker.pipe for worker in workers if worker.task])
            yield from (worker.collect() for worker in workers if worker.pipe in ready)
    finally:
        _dismiss(workers)


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.task: Task | None = None
        self.process = context.Process(target=_serve, args=(theirs,))
        # The child inherits both: one thread, and no traceback from a Ctrl-C while it starts.
        unset = {f"{library}_THREADS" for library in _THREADED_LIBRARIES} - os.environ.keys()
        os.environ.update(dict.fromkeys(unset, "1"))
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            self.process.start()
        finally:
            signal.signal(signal.SIGINT, handler)
            theirs.close()
            for name in unset:
                del os.environ[name]

    def give(self, task: Task) -> None:
        self.task = task
        with suppress(OSError):  # if it has died, `collect` says so
            self.pipe.send(task)

    def collect(self) -> tuple[Task, str]:
        task, self.task = self.task, None
        assert task is not None
        try:
            return task, self.pipe.recv()
        except (EOFError, OSError):
            self.process.join()
            return task, "its process was killed; if memory ran out, use fewer --cores"


def _serve(pipe: Connection) -> None:
    with suppress(Stopped, EOFError, OSError):
        while True:
            pipe.send(pipe.recv().solve())


def _dismiss(workers: Sequence[_Worker]) -> None:
    try:
        for worker in workers:
            worker.pipe.close()
            if worker.task:
                worker.process.terminate()  # it saves a checkpoint first
        for worker in workers:
            worker.process.join()
    finally:  # after a second Ctrl-C
        for worker in workers:
            worker.process.kill()
