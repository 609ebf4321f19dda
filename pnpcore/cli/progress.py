"""A bar on a terminal, and a plain line now and then in a log."""

import logging
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Thread
from time import monotonic

from pnpcore.run.on_disk import OnProgress

BAR_SECONDS = 0.1
LINE_SECONDS = 10.0
QUIET_SECONDS = 12.0  # a little longer, so that a run that reports is not interrupted
_log = logging.getLogger(__name__)


@contextmanager
def progress() -> Iterator[OnProgress]:
    if sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
        with _bar() as draw:
            yield _at_most_every(BAR_SECONDS, draw)
    else:
        with _lines() as draw:
            yield _at_most_every(LINE_SECONDS, draw)


def _at_most_every(seconds: float, draw: Callable[[float, str], None]) -> OnProgress:
    due = monotonic() + seconds

    def report(done: float, describe: Callable[[], str]) -> None:
        nonlocal due
        if (now := monotonic()) >= due:
            due = now + seconds
            draw(done, describe())

    return report


@contextmanager
def _lines() -> Iterator[Callable[[float, str], None]]:
    """A steady solve is one long step with nothing to report, so a timer fills the silence."""
    start = spoke = monotonic()
    ended = Event()

    def say(line: str) -> None:
        nonlocal spoke
        spoke = monotonic()
        _log.info(line)

    def keep_watch() -> None:
        while not ended.wait(spoke + QUIET_SECONDS - monotonic()):
            if monotonic() >= spoke + QUIET_SECONDS:
                say(f"still solving, after {monotonic() - start:.0f} s")

    watch = Thread(target=keep_watch, daemon=True)
    watch.start()
    try:
        yield lambda done, text: say(f"{done:4.0%}  {text}")
    finally:
        ended.set()
        watch.join()


@contextmanager
def _bar() -> Iterator[Callable[[float, str], None]]:
    from rich import progress as bars
    from rich.console import Console

    with bars.Progress(
        bars.BarColumn(bar_width=30),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
        bars.TextColumn("{task.description}", markup=False),
        console=Console(stderr=True, soft_wrap=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task("solving", total=None)
        yield lambda done, text: bar.update(task, total=1, completed=done, description=text)
