"""`pnpcore run`."""

import logging
from argparse import Namespace

from pnpcore.cli.console import print_table
from pnpcore.cli.progress import progress
from pnpcore.output.files import refuse_to_overwrite
from pnpcore.run.on_disk import partial_path, solve_to_file
from pnpcore.run.source import load_case

_log = logging.getLogger(__name__)


def execute(arguments: Namespace) -> None:
    case = load_case(arguments.case, arguments.set)
    for written in (arguments.output, partial_path(arguments.output)):
        refuse_to_overwrite(written, arguments.case, case.start_from)
    for warning in case.warnings:
        _log.warning(warning)
    with progress() as report:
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
