"""`pnpcore run`."""

import logging
import shlex
from argparse import Namespace
from pathlib import Path

from pnpcore.cli.console import print_table
from pnpcore.cli.progress import progress
from pnpcore.exporting import SUFFIXES
from pnpcore.linear.threads import using
from pnpcore.output.files import refuse_to_overwrite
from pnpcore.run.on_disk import partial_path, solve_to_file
from pnpcore.run.source import load_case

_log = logging.getLogger(__name__)


def execute(arguments: Namespace) -> None:
    case = load_case(arguments.case, arguments.set)
    for written in (arguments.output, partial_path(arguments.output)):
        refuse_to_overwrite(written, arguments.case, case.start_from)
    _warn_of_a_misleading_name(arguments.output)
    for warning in case.warnings:
        _log.warning(warning)
    with using(arguments.threads), progress() as report:
        warnings, summary = solve_to_file(
            case,
            arguments.output,
            checkpoint_every=arguments.checkpoint_every,
            made_by=arguments.typed,
            on_progress=report,
        )
    for warning in warnings[len(case.warnings) :]:
        _log.warning(warning)
    print_table(f"Wrote {arguments.output}", summary)


def _warn_of_a_misleading_name(output: Path) -> None:
    suffix = output.suffix.lower()
    if suffix in (*SUFFIXES, ".txt", ".dat", ".xls", ".ods", ".vtu"):
        result = shlex.quote(str(output.with_suffix(".nc")))
        wanted = shlex.quote(str(output if suffix in SUFFIXES else output.with_suffix(".csv")))
        _log.warning(
            f"{output} will be NetCDF, whatever its name; run with -o {result}, "
            f"and then `pnpcore export {result} -o {wanted}`"
        )
