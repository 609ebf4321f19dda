"""Files that appear whole or not at all, and have one writer at a time."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from pnpcore.errors import CaseError

_LOCK_IS_TAKEN = (errno.EAGAIN, errno.EACCES)


def draft_of(path: Path) -> Path:
    """Always the same name, so that the next run clears away what a killed one left."""
    return path.with_name(f".{path.name}.tmp")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a draft to write, which takes the place of `path` if all goes well."""
    draft = draft_of(path)
    try:
        yield draft
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def claiming(output: Path) -> Iterator[Path]:
    """Checks that `output` can be written, keeps other runs off it, and yields it.

    A link is followed, so that the file it points to is replaced rather than the link.
    """
    try:
        target = Path(os.path.realpath(output)) if output.is_symlink() else output
        _refuse_unless_replaceable(target)
        lock = target.with_name(f".{target.name}.lock")
        held = _lock(lock)
    except OSError as error:
        raise CaseError(f"cannot write {output}: {error.strerror}") from error
    try:
        draft_of(target).unlink(missing_ok=True)  # a killed run's, which may be large
        yield target
    finally:
        with held, suppress(OSError):
            lock.unlink()


def refuse_to_overwrite(output: Path, *inputs: Path | None) -> None:
    for path in inputs:
        with suppress(OSError):
            if path is not None and output.samefile(path):
                raise CaseError(f"cannot write {output}: it is also an input; choose another name")


def _refuse_unless_replaceable(path: Path) -> None:
    if path.is_dir():
        raise OSError(errno.EISDIR, "it is a folder; add a file name")
    if not path.parent.is_dir():
        raise OSError(errno.ENOENT, f"there is no folder {path.parent}; create it first")
    if path.exists() and not path.is_file():
        raise OSError(errno.EINVAL, "it is not a regular file; choose another name")
    if path.exists() and not os.access(path, os.W_OK):
        raise OSError(errno.EACCES, "it is read-only; choose another name")


def _lock(path: Path) -> BinaryIO:
    """The system releases the lock however its holder dies, so none is ever stale."""
    while True:
        file = path.open("ab")
        try:
            _take(file)
        except OSError as error:  # some cluster file systems have no locks: go on without
            if error.errno in _LOCK_IS_TAKEN:
                file.close()
                reason = "another run is writing it; wait for that or choose another name"
                raise OSError(error.errno, reason) from error
        with suppress(FileNotFoundError):
            if os.path.samestat(os.fstat(file.fileno()), path.stat()):
                return file
        file.close()  # its last holder removed it in the meantime


def _take(file: BinaryIO) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
