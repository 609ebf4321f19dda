"""A run that writes its result to a file, and loses little however it ends."""

from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from time import monotonic

from pnpcore.accuracy.limits import room_needed
from pnpcore.case import Case
from pnpcore.errors import CaseError, ConvergenceError
from pnpcore.output.files import claiming
from pnpcore.output.findings import Findings
from pnpcore.output.layout import Layout
from pnpcore.output.netcdf import write_netcdf
from pnpcore.output.summary import Summary, summarise
from pnpcore.output.units import show_bytes
from pnpcore.output.variables import STEPS
from pnpcore.reading import netcdf_name
from pnpcore.run.checkpoint import Checkpoint
from pnpcore.run.procedure import Procedure
from pnpcore.run.signals import Stopped, StopRequest, stop_requests

OnProgress = Callable[[float, Callable[[], str]], None]  # the fraction done, and how to describe it


def partial_path(output: Path) -> Path:
    return Path(f"{output}.partial")


def solve_to_file(
    case: Case,
    output: Path,
    *,
    checkpoint_every: float,
    made_by: str,
    on_progress: OnProgress,
) -> tuple[tuple[str, ...], Summary]:
    """Gives the warnings and the summary. An exception's notes say what was kept."""
    with (
        stop_requests() as stop,
        claiming(output) as target,
        closing(Checkpoint(Path(f"{target}.checkpoint"), case)) as checkpoint,
    ):
        netcdf_name(target)  # refused now rather than after the solve
        try:
            procedure = _start(case, checkpoint, output)
            try:
                _compute(procedure, checkpoint, checkpoint_every, stop, on_progress)
            except (ConvergenceError, CaseError) as failure:
                if _keep_partial(procedure, partial_path(target), made_by, failure):
                    checkpoint.discard()  # resuming would only fail again
                raise
            _finish(procedure, checkpoint, target, made_by)
        except (Stopped, OSError, MemoryError) as error:
            if checkpoint.is_saved:
                error.add_note(f"The same command resumes from {checkpoint.folder}")
            raise
        checkpoint.discard()
        partial_path(target).unlink(missing_ok=True)
        return procedure.findings.warnings, summarise(procedure.findings)


def _start(case: Case, checkpoint: Checkpoint, output: Path) -> Procedure:
    try:
        checkpoint.open()
    except OSError as error:
        raise CaseError(f"cannot write {checkpoint.folder}: {error.strerror}") from error
    needed, free = room_needed(case) - checkpoint.size, checkpoint.room()
    if needed > free:
        raise CaseError(
            f"cannot write {output}: the snapshots need {show_bytes(needed)} and the disk has "
            f"{show_bytes(free)} free; make room or save fewer"
        )
    return Procedure(case, checkpoint)


def _compute(
    procedure: Procedure,
    checkpoint: Checkpoint,
    interval: float,
    stop: StopRequest,
    on_progress: OnProgress,
) -> None:
    due = monotonic() + interval
    for done in procedure:
        stop.can_wait = True
        on_progress(done, procedure.describe)
        if stop.by is not None:
            checkpoint.save(procedure)
            raise Stopped(stop.by)
        if monotonic() >= due:
            checkpoint.save(procedure)
            due = monotonic() + interval


def _finish(procedure: Procedure, checkpoint: Checkpoint, path: Path, made_by: str) -> None:
    try:
        write_netcdf(Layout(procedure.findings, made_by), path)
    except OSError:
        with suppress(OSError):  # with the draft gone there may be room for this
            checkpoint.save(procedure)
        raise


def _keep_partial(procedure: Procedure, path: Path, made_by: str, failure: Exception) -> bool:
    solve = procedure.solves.latest
    if solve is None or not solve.record.rows(STEPS):
        return False
    try:
        solve.save_last_state()
        record = solve.record
        findings = Findings(record, solve.seconds, record.case.warnings, failure=str(failure))
        write_netcdf(Layout(findings, made_by), path)
    except OSError as error:
        failure.add_note(f"The results so far could not be kept in {path}: {error.strerror}")
        return False
    failure.add_note(f"The results so far are in {path}")
    return True
