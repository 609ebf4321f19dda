"""The folder beside an output that holds a run in progress.

It has a file of rows for each table of each solve, and `state.npz`, which is replaced atomically
and says how much of each file counts. Rows written since then are dropped on resuming.
"""

import hashlib
import itertools
import json
import logging
import os
import shutil
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from pnpcore import provenance
from pnpcore.case import Case
from pnpcore.errors import CaseError
from pnpcore.output.files import draft_of, replacing
from pnpcore.output.record import BLOCK_BYTES, Stream
from pnpcore.output.variables import TABLES
from pnpcore.run.computation import SavedArrays
from pnpcore.run.procedure import Procedure
from pnpcore.run.salvage import description, from_format_1, salvage
from pnpcore.run.store import FIRST_SOLVE, Store

FORMAT = 2
_HEADER = "checkpoint_header"
_SALVAGED = "partial.nc"
_log = logging.getLogger(__name__)


class _UnusableError(Exception):
    """Completes the sentence "The checkpoint ..."."""


class Checkpoint(Store):
    def __init__(self, folder: Path, case: Case) -> None:
        super().__init__()
        self.folder, self._case = folder, case
        self._state_file = folder / "state.npz"
        self._is_open = False
        self._saved: set[str] = set()  # the solves whose rows the state file counts on
        self._identity = {
            "format": FORMAT,
            "code": f"{provenance.__version__} ({provenance.source_digest()})",
            "case": _case_digest(case),
        }

    def open(self) -> None:
        """Goes on from the checkpoint if there is a sound one, and otherwise begins afresh."""
        marks = {}
        if self._state_file.exists() or self.folder.is_file():
            try:
                header, state = self._load()
                self._refuse_if_foreign(header, state)
                self.notes, self.resume = header["notes"], (header["in_hand"], state)
                marks = header["marks"]
                _log.info("resuming from %s", self.folder)
            except _UnusableError as reason:
                aside = self._set_aside()
                _log.warning("the checkpoint %s; moved it to %s and starting afresh", reason, aside)
        self.folder.mkdir(exist_ok=True)
        self._is_open, self._saved = True, set(marks)
        for solve, tables in marks.items():
            self._streams[solve] = {dim: self._new(solve, dim, *at) for dim, at in tables.items()}
        if not marks:
            self.streams(FIRST_SOLVE)  # a folder that cannot be written shows now
        self._tidy()

    def save(self, procedure: Procedure) -> None:
        for stream in self._all_streams():
            stream.file.flush()
            os.fsync(stream.file.fileno())
        in_hand, state = procedure.solves.checkpoint()
        best, edges = procedure.best_so_far()
        header = self._identity | description(self._case, edges)
        header |= {"notes": self.notes, "in_hand": in_hand, "best": best}
        header["marks"] = {
            solve: {dim: (stream.size, stream.checksum) for dim, stream in streams.items()}
            for solve, streams in self._streams.items()
        }
        arrays: dict[str, Any] = {**state, _HEADER: np.array(json.dumps(header))}
        with replacing(self._state_file) as draft, draft.open("wb") as file:
            np.savez(file, **arrays)
        self._saved = set(self._streams)
        self._tidy()

    def release(self, solve: str) -> None:
        for stream in self._streams.pop(solve).values():
            stream.file.close()
        self._tidy()

    def room(self) -> float:
        return shutil.disk_usage(self.folder).free

    @property
    def size(self) -> int:
        return sum(stream.size for stream in self._all_streams())

    @property
    def is_saved(self) -> bool:
        return self._state_file.exists()

    def discard(self) -> None:
        self._state_file.unlink(missing_ok=True)

    def close(self) -> None:
        """Leaves the folder behind only if it can be resumed from."""
        for stream in self._all_streams():
            with suppress(OSError):  # rows that did not reach a full disk are past the checkpoint
                stream.file.close()
        if self._is_open and not self.is_saved:
            self._streams, self._saved = {}, set()
            with suppress(OSError):
                self._tidy()
                draft_of(self._state_file).unlink(missing_ok=True)
                self.folder.rmdir()

    def _new(self, solve: str, dim: str, size: int = 0, checksum: int = 0) -> Stream:
        file = self._rows_file(solve, dim).open("a+b")
        file.truncate(size)
        return Stream(file, size, checksum)

    def _all_streams(self) -> list[Stream]:
        return [stream for streams in self._streams.values() for stream in streams.values()]

    def _tidy(self) -> None:
        """Removes the rows that neither this run nor its last checkpoint needs."""
        solves = self._saved | self._streams.keys()
        needed = {self._rows_file(solve, table.dim) for solve in solves for table in TABLES}
        for table in TABLES:
            for path in set(self.folder.glob(f"*{table.dim}.rows")) - needed:
                path.unlink()

    def _load(self) -> tuple[dict[str, Any], SavedArrays]:
        try:
            with self._state_file.open("rb") as file, np.load(file) as archive:
                header = json.loads(str(archive[_HEADER]))
                if (found := header["format"]) > FORMAT:
                    raise _UnusableError(f"has format {found}, and this version reads {FORMAT}")
                state = {name: archive[name] for name in archive.files if name != _HEADER}
            header = from_format_1(header) if found == 1 else header
            for solve, tables in header["marks"].items():
                for dim, (size, checksum) in tables.items():
                    if _mark(self._rows_file(solve, dim), size) != (size, checksum):
                        raise _UnusableError("is damaged")
            return header, state
        except _UnusableError:
            raise
        except Exception as error:  # zipfile and NumPy raise a dozen kinds on damaged bytes
            raise _UnusableError("is damaged") from error

    def _refuse_if_foreign(self, header: dict[str, Any], state: SavedArrays) -> None:
        if header["code"] != self._identity["code"]:
            rows = {table.dim: self._rows_file(header["best"], table.dim) for table in TABLES}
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

    def _rows_file(self, solve: str, dim: str) -> Path:
        return self.folder / (f"{dim}.rows" if solve == FIRST_SOLVE else f"{solve}.{dim}.rows")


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
