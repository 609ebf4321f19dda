"""Runs one command, and turns each way it can end into a message and an exit status."""

import gc
import io
import logging
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType

from pnpcore.cli.arguments import parse
from pnpcore.cli.console import Messages
from pnpcore.errors import CaseError, ConvergenceError
from pnpcore.run.signals import Stopped

_log = logging.getLogger(__name__)


def main(words: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack µ or Ω
    # Many cluster file systems have no locks, and no result is ever read while being written.
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
    arguments = parse(sys.argv[1:] if words is None else words)
    with _messages_on_stderr():
        try:
            _command(arguments.command, own_process=words is None).execute(arguments)
            sys.stdout.flush()
        except CaseError as error:
            return _fail(2, str(error), error)
        except ConvergenceError as error:
            return _fail(1, str(error), error)
        except MemoryError as error:
            return _fail(1, "out of memory; `pnpcore check` estimates what the case needs", error)
        except BrokenPipeError:  # the reader, such as `head`, has seen enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except OSError as error:
            subject = getattr(arguments, "output", None) or "the output"
            return _fail(1, f"cannot write {subject}: {error.strerror or error}", error)
        except KeyboardInterrupt:
            return _die(Stopped(signal.SIGINT))
        except Stopped as stop:
            return _die(stop)
    return 0


def _command(name: str, own_process: bool) -> ModuleType:
    """Searching all that is imported for garbage would take a tenth of a short run."""
    if own_process:
        gc.disable()
    module = import_module(f"pnpcore.cli.{name}")
    if own_process:
        gc.freeze()
        gc.enable()
    return module


def _fail(status: int, message: str, error: BaseException) -> int:
    for line in message.splitlines():
        _log.error(line)
    for note in getattr(error, "__notes__", ()):
        _log.info(note)
    return status


def _die(stop: Stopped) -> int:
    """Ends by the signal itself, which is what stops a shell's loop over cases."""
    _log.info("\n".join([str(stop), *getattr(stop, "__notes__", ())]))
    signal.signal(stop.by, signal.SIG_DFL)
    signal.raise_signal(stop.by)
    return 128 + stop.by


@contextmanager
def _messages_on_stderr() -> Iterator[None]:
    logger, handler = logging.getLogger("pnpcore"), Messages()
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
