"""What a run has computed so far, as rows of doubles in the solver's units.

Rows are only ever appended, to memory or to plain files, so that a row costs microseconds and a
killed process leaves every earlier row intact.
"""

import math
import os
import struct
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import BinaryIO

import numpy as np

from pnpcore.analyses.impedance import Harmonic
from pnpcore.analyses.step import Step
from pnpcore.arrays import Floats, Numbers
from pnpcore.case import Case
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.flux import SCHEMES
from pnpcore.discrete.state import State
from pnpcore.discrete.surfaces import Surfaces
from pnpcore.output.derived import cell_velocity, metal_shift
from pnpcore.output.variables import (
    COLUMNS,
    COUNTERS,
    SNAPSHOTS,
    SPECTRUM,
    STEPS,
    TABLES,
    TOTALS,
    Table,
    Variable,
)
from pnpcore.settings import BREAK_NUDGE, Transient

BLOCK_BYTES = 1 << 20

_scalars = attrgetter("time", "size", "free_energy", *(f"work.{v.name}" for v in COUNTERS))
_pack_scalars = struct.Struct(f"{3 + len(COUNTERS)}d").pack
_totals = attrgetter(*(variable.name for variable in TOTALS))


@dataclass
class Stream:
    """Bytes that grow at the end, with their running length and checksum."""

    file: BinaryIO
    size: int = 0
    checksum: int = 0

    def append(self, data: bytes) -> None:
        self.file.write(data)
        self.size += len(data)
        self.checksum = zlib.crc32(data, self.checksum)

    def read(self, start: int, size: int) -> bytes:
        self.file.seek(start)
        data = self.file.read(size)
        self.file.seek(0, os.SEEK_END)
        return data


def row_type(case: Case, variables: Sequence[Variable]) -> np.dtype[np.void]:
    shapes = {
        "species": (len(case.species),),
        "boundary": (len(case.problem.boundaries),),
        "reaction": (len(case.problem.chemistry.electron_transfers),),
        "component": (len(case.shape) * (case.problem.flow is not None),),
        "cell": tuple(case.shape),
    }
    return np.dtype([(v.name, float, sum((shapes[dim] for dim in v.dims), ())) for v in variables])


def snapshot_bytes(case: Case) -> int:
    """The size of all the snapshots that the case asks for; builds no array."""
    saves = len(case.analysis.saves) if isinstance(case.analysis, Transient) else 1
    return 8 * saves * math.prod(case.shape) * (len(case.species) + 1)


class Record:
    def __init__(
        self,
        case: Case,
        streams: Mapping[str, Stream],
        columns: Mapping[str, Sequence[str]] = COLUMNS,
    ) -> None:
        """`streams` and `columns` have an entry for each table, under the name of its dimension.

        Rows that an earlier version wrote have fewer columns.
        """
        self.case = case
        self.streams = streams
        self._columns = columns
        self._row_types = {table.dim: row_type(case, self.variables(table)) for table in TABLES}
        self._breaks = np.array(
            case.analysis.breaks if isinstance(case.analysis, Transient) else ()
        )
        self._append_step = streams[STEPS.dim].append

    def variables(self, table: Table) -> list[Variable]:
        by_name = {variable.name: variable for variable in table.variables}
        return [by_name[name] for name in self._columns[table.dim]]

    def add_step(self, step: Step) -> None:
        totals = [values.tobytes() for values in _totals(step)]
        self._append_step(_pack_scalars(*_scalars(step)) + b"".join(totals))

    def add_snapshot(self, step: Step) -> None:
        self.add_fields(step.time, step.state)

    def add_fields(self, time: float, state: State) -> None:
        problem, when = self.case.problem, self.time_of_data(time)
        drive, surfaces = Drive.at(problem, when), Surfaces(problem)
        potential = state.potential.copy()
        potential[problem.metal] = problem.metal_potential.at(when)
        potential += metal_shift(problem, surfaces.shift(state))
        row = {
            "time": np.array(time, float),
            "concentration": np.where(problem.fluid, state.concentration, np.nan),
            "potential": potential,
            "surface_concentration": surfaces.concentration(state, drive),
            "velocity": cell_velocity(problem, drive),
            "gross_charge": problem.by_boundary(np.abs(surfaces.charges(state, drive))),
            "gross_outflow": surfaces.gross_outflow(state, drive, SCHEMES[self.case.solver.flux]),
        }
        for name in self._columns[SNAPSHOTS.dim]:
            self.streams[SNAPSHOTS.dim].append(row[name].tobytes())

    def add_impedance(self, frequency: float, response: Harmonic) -> None:
        row = frequency, response.impedance.real, response.impedance.imag, response.noise
        self.streams[SPECTRUM.dim].append(struct.pack("4d", *row))

    def rows(self, table: Table) -> int:
        return self.streams[table.dim].size // self._row_types[table.dim].itemsize

    def blocks(self, table: Table) -> Iterator[tuple[slice, Numbers]]:
        """The table a few rows at a time, each block with its place in the whole."""
        dtype, rows = self._row_types[table.dim], self.rows(table)
        stride = max(1, BLOCK_BYTES // dtype.itemsize)
        for start in range(0, rows, stride):
            stop = min(start + stride, rows)
            data = self.streams[table.dim].read(
                start * dtype.itemsize, (stop - start) * dtype.itemsize
            )
            yield slice(start, stop), np.frombuffer(data, dtype)

    def each(self, table: Table) -> Iterator[Numbers]:
        for _, rows in self.blocks(table):
            yield from rows

    def column(self, table: Table, name: str) -> Floats:
        return np.concatenate([rows[name].copy() for _, rows in self.blocks(table)])

    def time_of_data(self, time: float) -> float:
        """The time whose data the state at `time` has seen."""
        if time == 0 and isinstance(self.case.analysis, Transient):
            return self.case.analysis.start_of_data
        on_a_break = (np.abs(self._breaks - time) <= BREAK_NUDGE * time).any()
        return time * (1 - BREAK_NUDGE) if on_a_break else time
