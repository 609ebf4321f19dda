"""`pnpcore.solve`."""

import warnings
from numbers import Integral

import xarray as xr

from pnpcore.accuracy.limits import room_needed
from pnpcore.case import Case, memory_limit
from pnpcore.errors import CaseError
from pnpcore.linear.threads import using
from pnpcore.output.dataset import to_dataset
from pnpcore.output.layout import Layout
from pnpcore.output.units import show_bytes
from pnpcore.run.procedure import Procedure
from pnpcore.run.store import Store


def solve(case: Case, *, threads: int | None = None) -> xr.Dataset:
    """Solves a case from `load_case`, and returns what `pnpcore run` would write.

    Large grids use `threads`, by default the cores that the process may use. The numbers are the
    same for any count.

    Raises `ConvergenceError` if the solver fails, and `CaseError` if the case has no solution.
    """
    if not isinstance(case, Case):
        raise TypeError("solve takes a case, as in solve(load_case('cell.yaml'))")
    if threads is not None:
        _require_a_count(threads)
    _refuse_unless_it_fits(case)
    for warning in case.warnings:
        warnings.warn(warning, stacklevel=2)
    procedure = Procedure(case, Store())
    with using(threads and int(threads)):
        for _ in procedure:
            pass
    for warning in procedure.findings.warnings[len(case.warnings) :]:
        warnings.warn(warning, stacklevel=2)
    return to_dataset(Layout(procedure.findings, made_by="pnpcore.solve"))


def _require_a_count(threads: object) -> None:
    advice = f"threads takes a whole number, 1 or more, or None for all cores; not {threads!r}"
    if isinstance(threads, bool) or not isinstance(threads, Integral):
        raise TypeError(advice)
    if int(threads) < 1:
        raise ValueError(advice)


def _refuse_unless_it_fits(case: Case) -> None:
    needed = room_needed(case)
    if needed > memory_limit():
        raise CaseError(
            f"transient.save: the snapshots need {show_bytes(needed)}, more than this machine's "
            "memory; save fewer, or use `pnpcore run`, which writes them to disk as it goes"
        )
