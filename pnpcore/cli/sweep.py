"""`pnpcore sweep`."""

import logging
from argparse import Namespace
from collections import Counter
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path

from pnpcore.case.description.document import Source
from pnpcore.case.description.rules import section
from pnpcore.case.report import Fault, suggest
from pnpcore.case.text import parse_yaml, read_yaml
from pnpcore.cli.progress import progress
from pnpcore.errors import CaseError, ConvergenceError
from pnpcore.exporting.reports import write_table
from pnpcore.linear.threads import per_job
from pnpcore.output.files import claiming, refuse_to_overwrite, replacing
from pnpcore.plotting.style import save, styled
from pnpcore.reading import is_netcdf, netcdf_name, open_result
from pnpcore.run.signals import Stopped, stop_requests
from pnpcore.sweeps.checking import bad_values
from pnpcore.sweeps.figure import draw_sweep
from pnpcore.sweeps.points import Point, Sweep, described, point_name, points, require_few_enough
from pnpcore.sweeps.solving import Task
from pnpcore.sweeps.summary import findings, summarise
from pnpcore.sweeps.values import typed_values
from pnpcore.sweeps.workers import solve_all, usable_cores

_TABLES, _FIGURES = ("csv", "tex", "html"), ("pdf", "png")
_log = logging.getLogger(__name__)


def execute(arguments: Namespace) -> None:
    source, fixed, folder = _source(arguments.case), arguments.set, arguments.output
    sweep = _checked_sweep(source, arguments.over, fixed)
    planned = {folder / f"{point_name(point)}.nc": point for point in points(sweep)}
    tasks = [
        Task(source, fixed | point, path, arguments.typed).with_its_case()
        for path, point in planned.items()
    ]
    for task in tasks:
        refuse_to_overwrite(task.output, arguments.case, task.start_from)
    _make(folder)
    with claiming(folder / "summary.csv"):  # keeps a second sweep out of the folder
        failed = _solve(_pending(tasks), planned, arguments.cores, arguments.threads)
        finished = {path: point for path, point in planned.items() if path not in failed}
        _write_summary(source, finished, fixed, folder, len(failed))
    if failed:
        rest = "the summary holds the others, and " * bool(finished)
        raise ConvergenceError(
            f"{len(failed)} of {len(planned)} points failed; {rest}the same command tries again"
        )


def _source(case: Path) -> Source:
    if not is_netcdf(case):
        return case
    with open_result(case) as result:
        return parse_yaml(str(result.attrs["case"]))


def _checked_sweep(source: Source, over: Mapping[str, str], fixed: Mapping[str, str]) -> Sweep:
    known = section(
        dict(source) if isinstance(source, Mapping) else read_yaml(source), "parameters"
    )
    sweep, faults = {}, {}
    for name, text in over.items():
        try:
            if name not in known:
                advice = suggest(name, known) if known else "list it there"
                raise Fault(f"{name} is not under 'parameters' in the case; {advice}")
            if name in fixed:
                raise Fault(f"--set gives {name} too; keep one")
            sweep[name] = typed_values(text)
        except Fault as fault:
            faults[name] = str(fault)
    faults = faults or {bad.name: bad.message for bad in bad_values(source, sweep, fixed)}
    if faults:
        raise CaseError("\n".join(f"--over {n}={over[n]}: {why}" for n, why in faults.items()))
    try:
        require_few_enough(sweep)
    except Fault as fault:
        raise CaseError(f"--over: the sweep {fault}") from None
    return sweep


def _make(folder: Path) -> None:
    netcdf_name(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        reason = "it is a file; name a folder" if folder.is_file() else error.strerror
        raise CaseError(f"cannot write {folder}: {reason}") from error


def _pending(tasks: list[Task]) -> list[Task]:
    reasons = {task.output: task.why_outdated() for task in tasks if task.output.exists()}
    for reason, count in Counter(reasons.values()).items():
        state = f"to solve again, since {reason}" if reason else "solved already"
        _log.info(f"{count} of {len(tasks)} points {state}")
    return [task for task in tasks if reasons.get(task.output) != ""]


def _solve(
    tasks: list[Task], planned: Mapping[Path, Point], cores: int | None, threads: int | None
) -> set[Path]:
    """Gives the outputs that failed."""
    failed = set()
    cores = cores or usable_cores(tasks)
    threads = per_job(min(cores, len(tasks)), threads)
    outcomes = solve_all([task._replace(threads=threads) for task in tasks], cores)
    try:
        with stop_requests(), progress() as report, closing(outcomes):
            for done, (task, failure) in enumerate(outcomes, start=1):
                if failure:
                    failed.add(task.output)
                    _log.error(f"{described(planned[task.output]) or task.output}: {failure}")
                report(done / len(tasks), f"{done} of {len(tasks)} points".format)
    except Stopped as stop:
        stop.__notes__ = ["The finished points are kept, and the same command solves the rest"]
        raise
    return failed


def _write_summary(
    source: Source, finished: Mapping[Path, Point], fixed: Point, folder: Path, failed: int
) -> None:
    paths = {suffix: folder / f"summary.{suffix}" for suffix in (*_TABLES, *_FIGURES)}
    for path in paths.values():  # an earlier sweep's must not pass for this one's
        path.unlink(missing_ok=True)
    if not finished:
        return
    table = summarise(source, finished, fixed)
    for suffix in _TABLES:
        write_table(table, paths[suffix])
    with styled():
        figure = draw_sweep(table, folder, failed)
        for suffix in _FIGURES:
            with replacing(paths[suffix]) as draft:
                save(figure, draft, suffix)
    headline, *warnings = findings(str(folder), table, list(finished.values()))
    for warning in warnings:
        _log.warning(warning.removeprefix("warning: "))
    print(f"Wrote {headline}; see summary.csv and summary.png there")
