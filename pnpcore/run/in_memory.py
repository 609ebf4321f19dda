"""`pnpcore.solve`."""

import warnings
from io import BytesIO

import xarray as xr

from pnpcore.case import Case, memory_limit
from pnpcore.errors import CaseError
from pnpcore.output.dataset import to_dataset
from pnpcore.output.layout import Layout
from pnpcore.output.record import Record, Stream, snapshot_bytes
from pnpcore.output.units import show_bytes
from pnpcore.output.variables import TABLES
from pnpcore.run.computation import Computation


def solve(case: Case) -> xr.Dataset:
    """Solves a case from `load_case`, and returns what `pnpcore run` would write.

    Raises `ConvergenceError` if the solver fails, and `CaseError` if the case has no solution.
    """
    if not isinstance(case, Case):
        raise TypeError("solve takes a case, as in solve(load_case('cell.yaml'))")
    _refuse_unless_it_fits(case)
    for warning in case.warnings:
        warnings.warn(warning, stacklevel=2)
    record = Record(case, {table.dim: Stream(BytesIO()) for table in TABLES})
    computation = Computation(record)
    for _ in computation:
        pass
    return to_dataset(Layout(record, computation.seconds, made_by="pnpcore.solve"))


def _refuse_unless_it_fits(case: Case) -> None:
    needed = 2 * snapshot_bytes(case)  # as recorded, and again in SI units
    if needed > memory_limit():
        raise CaseError(
            f"transient.save: the snapshots need {show_bytes(needed)}, more than this machine's "
            "memory; save fewer, or use `pnpcore run`, which writes them to disk as it goes"
        )
