"""A run that writes its result to a file, and loses little however it ends."""

import shutil
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from time import monotonic

from pnpcore.case import Case
from pnpcore.errors import CaseError, ConvergenceError
from pnpcore.output.files import claiming
from pnpcore.output.layout import Layout
from pnpcore.output.netcdf import write_netcdf
from pnpcore.output.record import snapshot_bytes
from pnpcore.output.summary import Summary, summarise
from pnpcore.output.units import show_bytes
from pnpcore.output.variables import STEPS
from pnpcore.reading import netcdf_name
from pnpcore.run.checkpoint import Checkpoint
from pnpcore.run.computation import Computation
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
) -> Summary:
    """If this raises, the exception's notes say what was kept."""
    with (
        stop_requests() as stop,
        claiming(output) as target,
        closing(Checkpoint(Path(f"{target}.checkpoint"), case)) as checkpoint,
    ):
        netcdf_name(target)  # refused now rather than after the solve
        try:
            computation = _start(case, checkpoint, output)
            try:
                _compute(computation, checkpoint, checkpoint_every, stop, on_progress)
            except (ConvergenceError, CaseError) as failure:
                if _keep_partial(computation, partial_path(target), made_by, failure):
                    checkpoint.discard()  # resuming would only fail again
                raise
            _finish(computation, checkpoint, target, made_by)
        except (Stopped, OSError, MemoryError) as error:
            if checkpoint.is_saved:
                error.add_note(f"The same command resumes from {checkpoint.folder}")
            raise
        checkpoint.discard()
        partial_path(target).unlink(missing_ok=True)
        return summarise(computation.record, computation.seconds)


def _start(case: Case, checkpoint: Checkpoint, output: Path) -> Computation:
    try:
        computation = checkpoint.start()
    except OSError as error:
        raise CaseError(f"cannot write {checkpoint.folder}: {error.strerror}") from error
    recorded = sum(stream.size for stream in computation.record.streams.values())
    needed = 2 * snapshot_bytes(case) - recorded  # as recorded, and again in the result
    free = shutil.disk_usage(checkpoint.folder).free
    if needed > free:
        raise CaseError(
            f"cannot write {output}: the snapshots need {show_bytes(needed)} and the disk has "
            f"{show_bytes(free)} free; make room or save fewer"
        )
    return computation


def _compute(
    computation: Computation,
    checkpoint: Checkpoint,
    interval: float,
    stop: StopRequest,
    on_progress: OnProgress,
) -> None:
    due = monotonic() + interval
    for done in computation:
        stop.can_wait = True
        on_progress(done, computation.describe)
        if stop.by is not None:
            checkpoint.save(computation)
            raise Stopped(stop.by)
        if monotonic() >= due:
            checkpoint.save(computation)
            due = monotonic() + interval


def _finish(computation: Computation, checkpoint: Checkpoint, path: Path, made_by: str) -> None:
    try:
        write_netcdf(Layout(computation.record, computation.seconds, made_by), path)
    except OSError:
        with suppress(OSError):  # with the draft gone there may be room for this
            checkpoint.save(computation)
        raise


def _keep_partial(computation: Computation, path: Path, made_by: str, failure: Exception) -> bool:
    if not computation.record.rows(STEPS):
        return False
    try:
        computation.save_last_state()
        write_netcdf(Layout(computation.record, computation.seconds, made_by, str(failure)), path)
    except OSError as error:
        failure.add_note(f"The results so far could not be kept in {path}: {error.strerror}")
        return False
    failure.add_note(f"The results so far are in {path}")
    return True
