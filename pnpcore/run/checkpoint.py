"""The folder beside an output that holds a run in progress.

It has a file of rows for each table, and `state.npz`, which is replaced atomically and says how
much of each file counts. Rows written after the last checkpoint are dropped on resuming.
"""

import hashlib
import itertools
import json
import logging
import os
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from pnpcore import provenance
from pnpcore.case import Case
from pnpcore.errors import CaseError
from pnpcore.output.files import draft_of, replacing
from pnpcore.output.record import BLOCK_BYTES, Record, Stream
from pnpcore.output.variables import TABLES
from pnpcore.run.computation import Computation, State
from pnpcore.run.salvage import description, salvage

FORMAT = 1
_HEADER = "checkpoint_header"
_SALVAGED = "partial.nc"
_log = logging.getLogger(__name__)


class _UnusableError(Exception):
    """Completes the sentence "The checkpoint ..."."""


class Checkpoint:
    def __init__(self, folder: Path, case: Case) -> None:
        self.folder = folder
        self._case = case
        self._state_file = folder / "state.npz"
        self._streams: dict[str, Stream] = {}
        self._identity = {
            "format": FORMAT,
            "code": f"{provenance.__version__} ({provenance.source_digest()})",
            "case": _case_digest(case),
        }

    def start(self) -> Computation:
        """Goes on from the checkpoint if there is a sound one, and otherwise begins afresh."""
        state, seconds = None, 0.0
        marks = {table.dim: (0, 0) for table in TABLES}
        if self._state_file.exists() or self.folder.is_file():
            try:
                header, saved = self._load()
                self._refuse_if_foreign(header, saved)
                state, seconds, marks = saved, header["seconds"], header["marks"]
                _log.info("resuming from %s", self.folder)
            except _UnusableError as reason:
                aside = self._set_aside()
                _log.warning("the checkpoint %s; moved it to %s and starting afresh", reason, aside)
        self.folder.mkdir(exist_ok=True)
        for dim, (size, checksum) in marks.items():
            self._streams[dim] = Stream(self._rows_file(dim).open("a+b"), size, checksum)
            self._streams[dim].file.truncate(size)
        return Computation(Record(self._case, self._streams), state, seconds)

    def save(self, computation: Computation) -> None:
        for stream in self._streams.values():
            stream.file.flush()
            os.fsync(stream.file.fileno())
        marks = {dim: (stream.size, stream.checksum) for dim, stream in self._streams.items()}
        header = self._identity | description(self._case)
        header |= {"seconds": computation.seconds, "marks": marks}
        arrays: dict[str, Any] = {**computation.state(), _HEADER: np.array(json.dumps(header))}
        with replacing(self._state_file) as draft, draft.open("wb") as file:
            np.savez(file, **arrays)

    @property
    def is_saved(self) -> bool:
        return self._state_file.exists()

    def discard(self) -> None:
        self._state_file.unlink(missing_ok=True)

    def close(self) -> None:
        """Leaves the folder behind only if it can be resumed from."""
        for stream in self._streams.values():
            with suppress(OSError):  # rows that did not reach a full disk are past the checkpoint
                stream.file.close()
        if self._streams and not self.is_saved:
            with suppress(OSError):
                for path in (*map(self._rows_file, self._streams), draft_of(self._state_file)):
                    path.unlink(missing_ok=True)
                self.folder.rmdir()

    def _load(self) -> tuple[dict[str, Any], State]:
        try:
            with self._state_file.open("rb") as file, np.load(file) as archive:
                header = json.loads(str(archive[_HEADER]))
                if (found := header["format"]) != FORMAT:
                    raise _UnusableError(f"has format {found}, and this version reads {FORMAT}")
                state = {name: archive[name] for name in archive.files if name != _HEADER}
            marks = {table.dim: tuple(header["marks"][table.dim]) for table in TABLES}
            if any(_mark(self._rows_file(dim), mark[0]) != mark for dim, mark in marks.items()):
                raise _UnusableError("is damaged")
            return header, state
        except _UnusableError:
            raise
        except Exception as error:  # zipfile and NumPy raise a dozen kinds on damaged bytes
            raise _UnusableError("is damaged") from error

    def _refuse_if_foreign(self, header: dict[str, Any], state: State) -> None:
        if header["code"] != self._identity["code"]:
            rows = {table.dim: self._rows_file(table.dim) for table in TABLES}
            try:
                salvage(header, state, rows, self.folder / _SALVAGED)
                kept = f"and now holds its results so far as {_SALVAGED}"
            except (CaseError, OSError) as error:
                kept = f"and could not be made a partial result ({error})"
            raise _UnusableError(f"is from another version of the solver, {header['code']}, {kept}")
        if header["case"] != self._identity["case"]:
            raise _UnusableError("is from another case")

    def _set_aside(self) -> Path:
        names = (Path(f"{self.folder}.set-aside-{number}") for number in itertools.count(1))
        return self.folder.rename(next(name for name in names if not name.exists()))

    def _rows_file(self, dim: str) -> Path:
        return self.folder / f"{dim}.rows"


def _case_digest(case: Case) -> str:
    digest = hashlib.sha256(case.as_yaml().encode())
    if case.start_from is not None:  # the file may have changed under the same name
        digest.update(case.problem.species.initial.tobytes())
    return digest.hexdigest()


def _mark(path: Path, size: int) -> tuple[int, int]:
    """The length and checksum of the file's first `size` bytes."""
    length = checksum = 0
    with path.open("rb") as file:
        while data := file.read(min(BLOCK_BYTES, size - length)):
            length, checksum = length + len(data), zlib.crc32(data, checksum)
    return length, checksum
