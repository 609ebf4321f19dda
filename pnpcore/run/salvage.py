"""The results so far, from a checkpoint that a different version of the solver has made."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import asdict, replace
from pathlib import Path
from shutil import copyfileobj
from tempfile import TemporaryFile
from typing import Any

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case import Case, Scales, load_case
from pnpcore.case.text import parse_yaml
from pnpcore.discrete.state import restored
from pnpcore.output.findings import Findings
from pnpcore.output.layout import Layout
from pnpcore.output.netcdf import write_netcdf
from pnpcore.output.record import Record, Stream
from pnpcore.output.variables import COLUMNS, SNAPSHOTS
from pnpcore.run.computation import SavedArrays
from pnpcore.run.store import FIRST_SOLVE

# Format 1 does not list its columns.
_FORMAT_1_COLUMNS = {
    "time": ["time", "concentration", "potential"],
    "step_time": [
        *("step_time", "step_size", "free_energy", "iterations", "krylov_iterations"),
        *("nonlinear_solves", "step_cuts", "rejections", "fallbacks", "round_off_stops"),
        *("amount", "min_concentration", "production", "outflow", "boundary_charge", "current"),
    ],
    "frequency": ["frequency", "impedance_real", "impedance_imag"],
}


def description(case: Case, grid: Sequence[Floats]) -> dict[str, Any]:
    """What a checkpoint must say about itself for its rows to be read by any version."""
    edges = [axis.tolist() for axis in grid]
    scales = asdict(case.scales)
    return {"case_text": case.as_yaml(), "scales": scales, "edges": edges, "columns": COLUMNS}


def from_format_1(header: dict[str, Any]) -> dict[str, Any]:
    """That format knew one solve to a run."""
    return header | {
        "columns": _FORMAT_1_COLUMNS,
        "marks": {FIRST_SOLVE: header["marks"]},
        "notes": {"solves": {FIRST_SOLVE: {"seconds": header["seconds"]}}},
        "in_hand": FIRST_SOLVE,
        "best": FIRST_SOLVE,
    }


def salvage(
    header: Mapping[str, Any], state: SavedArrays, rows: Mapping[str, Path], path: Path
) -> None:
    """Writes a partial result that ends with the checkpoint's state, for `start_from`."""
    case, best = _case_of(header), header["best"]
    with ExitStack() as files:
        streams = {}
        for dim, (size, _) in header["marks"][best].items():
            copy = files.enter_context(TemporaryFile(dir=path.parent))  # the rows stay as they are
            with rows[dim].open("rb") as original:
                copyfileobj(original, copy)
            copy.truncate(size)
            copy.seek(size)
            streams[dim] = Stream(copy, size)
        record = Record(case, streams, header["columns"])
        if header["in_hand"] == best and "times" in state:  # a transient that was under way
            time = float(state["times"][0])
            if not any(time in block["time"] for _, block in record.blocks(SNAPSHOTS)):
                record.add_fields(time, restored(case.problem, state["difference_0"]))
        origin = f"from a checkpoint of pnpcore {header['code']}"
        seconds = header["notes"]["solves"][best]["seconds"]
        findings = Findings(record, seconds, case.warnings, failure=f"Interrupted; {origin}")
        write_netcdf(Layout(findings, origin), path)


def _case_of(header: Mapping[str, Any]) -> Case:
    case = replace(load_case(parse_yaml(header["case_text"])), scales=Scales(**header["scales"]))
    return case.on_grid([np.array(edges) for edges in header["edges"]])
