"""Where a run keeps the rows of its solves and its notes on them: here, in memory."""

from io import BytesIO
from typing import Any

from pnpcore.case import memory_limit
from pnpcore.output.record import Stream
from pnpcore.output.variables import TABLES
from pnpcore.run.computation import SavedArrays

FIRST_SOLVE = "1"


class Store:
    def __init__(self) -> None:
        self.notes: dict[str, Any] = {}  # plain values, which JSON can hold
        self.resume: tuple[str, SavedArrays] | None = None  # the solve that was stopped
        self._streams: dict[str, dict[str, Stream]] = {}

    def streams(self, solve: str) -> dict[str, Stream]:
        """One for each table, with the rows that the solve has so far."""
        if solve not in self._streams:
            self._streams[solve] = {table.dim: self._new(solve, table.dim) for table in TABLES}
        return self._streams[solve]

    def release(self, solve: str) -> None:
        del self._streams[solve]

    def room(self) -> float:
        """For more rows, in bytes."""
        return memory_limit()

    def _new(self, solve: str, dim: str) -> Stream:
        return Stream(BytesIO())
