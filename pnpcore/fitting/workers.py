"""Solves side by side in other processes, once a fit has shown that it is worth starting them."""

import logging
import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from threading import Thread
from time import perf_counter
from typing import Any, TypeVar

from pnpcore.linear.threads import using

T = TypeVar("T")

_WORTH_A_PROCESS = 0.08  # seconds for a solve; a fit of quicker ones ends before a process starts
_log = logging.getLogger(__name__)


class Workers:
    def __init__(self, cores: int, threads: int) -> None:
        """A solve that runs alone has all the `threads`, and those side by side share them."""
        self._cores, self._threads = cores, threads
        self._pool: ProcessPoolExecutor | None = None
        self._others = set(multiprocessing.active_children())
        self._seconds: list[float] = []

    def map(self, function: Callable[..., T], tasks: Sequence[tuple[Any, ...]]) -> Iterator[T]:
        """In order."""
        done = 0
        while done < len(tasks):
            if len(tasks) - done > 1 and (pool := self._started()):
                share = max(self._threads // self._cores, 1)
                try:
                    futures = [pool.submit(_call, function, task, share) for task in tasks[done:]]
                    for future in futures:
                        yield future.result()
                        done += 1
                except BrokenProcessPool:
                    _log.warning("a process of the fit has died; going on with one core")
                    self.close()
                continue
            start = perf_counter()
            outcome = _call(function, tasks[done], self._threads)
            self._seconds.append(perf_counter() - start)
            yield outcome
            done += 1

    def close(self) -> None:
        """Without waiting for the solves in hand."""
        if self._pool is not None:
            for process in set(multiprocessing.active_children()) - self._others:
                process.kill()
            self._pool.shutdown(cancel_futures=True)
        self._cores, self._pool = 1, None

    def _started(self) -> ProcessPoolExecutor | None:
        # The first solve also loads the compiled code, so it is no guide.
        is_slow = len(self._seconds) > 1 and min(self._seconds[-2:]) > _WORTH_A_PROCESS
        if self._pool is None and self._cores > 1 and is_slow:
            context = multiprocessing.get_context("spawn")
            self._pool = ProcessPoolExecutor(self._cores, context, _serve_the_parent)
        return self._pool


def _call(function: Callable[..., T], arguments: tuple[Any, ...], threads: int) -> T:
    with using(threads):
        return function(*arguments)


def _serve_the_parent() -> None:
    """Ctrl-C is the parent's to handle, and a worker ends with it however that dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def end_with_the_parent() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    Thread(target=end_with_the_parent, daemon=True).start()
