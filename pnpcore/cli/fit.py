"""`pnpcore fit`."""

import logging
import math
from argparse import Namespace
from pathlib import Path

import numpy as np
import xarray as xr

from pnpcore.analyses.cost import run_cost
from pnpcore.case import memory_limit, outline_case
from pnpcore.cli.console import print_table
from pnpcore.cli.progress import progress
from pnpcore.errors import CaseError
from pnpcore.fitting.on_disk import BestSoFar, best_path, write_result
from pnpcore.fitting.search import Search
from pnpcore.fitting.task import Task, standing
from pnpcore.fitting.workers import Workers
from pnpcore.linear.threads import default_count
from pnpcore.measurements.choices import Choices
from pnpcore.measurements.dataset import read
from pnpcore.output.files import claiming, refuse_to_overwrite
from pnpcore.output.units import percent, show_fitted
from pnpcore.reading import netcdf_name
from pnpcore.run.signals import stop_requests

_ITERATIONS_TO_COME = 4  # for the bar: no fit knows how far it has to go
_log = logging.getLogger(__name__)


def execute(arguments: Namespace) -> None:
    output = arguments.output
    task = Task(arguments.case, arguments.set, _read(arguments), arguments.vary, arguments.boundary)
    earlier = task.experiments[0].case.get("start_from")
    inputs = arguments.case, *arguments.data, Path(str(earlier)) if earlier else None
    refuse_to_overwrite(output, *inputs)
    known = [note for each in task.experiments for note in each.warnings]
    for warning in known:
        _log.warning(warning)
    with stop_requests(), claiming(output) as target:
        netcdf_name(target)  # refused now rather than after the fit
        best = BestSoFar(best_path(target), task)
        is_input = best.path.exists() and best.path.samefile(arguments.case)
        try:
            result = _fit(task, best, arguments)
            write_result(result, target)
        except BaseException as error:
            if best.read() is not None:
                error.add_note(f"{best.path} holds them, and the same command goes on from there")
            raise
        if not is_input:
            best.path.unlink(missing_ok=True)
    for warning in result.attrs["warnings"].splitlines():
        if warning not in known:
            _log.warning(warning)
    print_table(f"Wrote {output}", _summary(result, task))


def _read(arguments: Namespace) -> list[xr.Dataset]:
    files, rates = arguments.data, arguments.scan_rate or [None]
    if len(rates) not in (1, len(files)):
        raise CaseError(
            f"--scan-rate has {len(rates)} values for {len(files)} files; "
            "give one for each file, in their order, or one for all"
        )
    return [
        read(file, Choices.among(vars(arguments) | {"scan_rate": rates[index % len(rates)]}))
        for index, file in enumerate(files)
    ]


def _fit(task: Task, best: BestSoFar, arguments: Namespace) -> xr.Dataset:
    if (resume_at := best.read()) is not None:
        _log.info(f"going on from the values in {best.path}")
    to_come = _ITERATIONS_TO_COME * (len(task.unknowns) + 1) * len(task.experiments)
    threads = arguments.threads or default_count()
    cores = arguments.cores or _usable_cores(task, threads)
    with progress() as report:

        def on_solve(search: Search) -> None:
            best.keep(search)
            report(search.solves / (search.solves + to_come), lambda: _describe(search))

        return task.run(Workers(cores, threads), arguments.typed, on_solve, resume_at)


def _usable_cores(task: Task, threads: int) -> int:
    """Fewer than the threads if so many solves would not fit in memory together."""
    peak = max(run_cost(*outline_case(each.case))[0] for each in task.experiments)
    return max(min(threads, int(memory_limit() // peak)), 1)


def _describe(search: Search) -> str:
    if not math.isfinite(search.residual):
        return "solving for the starting values"
    stage = "checking the accuracy" if search.checking else f"{search.solves} solves"
    return f"{stage}: {standing(search)}"


def _summary(result: xr.Dataset, task: Task) -> list[tuple[str, str]]:
    names = ("parameter", "fitted_value", "fitted_error", "fitted_units")
    fitted = zip(*(result[name].values for name in names), strict=True)
    rows = [(str(name), show_fitted(*rest)) for name, *rest in fitted]
    parts = result[[name for name in result.data_vars if str(name).startswith("residual_")]]
    for number, experiment in enumerate(task.experiments, 1):
        own = parts.to_dataarray().values[:, result["data_file"].values == number]
        size = percent(float(np.sqrt(np.nanmean(own**2))))
        rows.append(("residual", f"{size} of {experiment.yardstick} in {experiment.name}"))
    if (widening := result.attrs["error_widening"]) > 1:
        rows.append(("errors", f"widened {widening:.2g} times, as the residuals are not random"))
    if "estimated_error" in result.attrs:
        rows.append(("estimated error", f"{percent(result.attrs['estimated_error'])} in the model"))
    failed = result.attrs["failed_trials"]
    work = f"{result.attrs['fit_solves']} solves" + f", of which {failed} failed" * bool(failed)
    return [*rows, ("work", work)]
