"""Writing the tables that a script makes, and reading them again."""

from collections.abc import Callable, Mapping

import pandas as pd

from pnpcore.toolkit.tables import as_csv, as_html, as_latex, as_markdown, read_table, write_table
from workflow.job import Job, current_job

__all__ = [
    "as_csv",
    "as_html",
    "as_latex",
    "as_markdown",
    "read_table",
    "write_table",
    "write_tables",
]


def write_tables(tabulate: Callable[[Job], Mapping[str, pd.DataFrame]]) -> None:
    """Runs a script's function, which gives a table for the name of each of the rule's outputs."""
    job = current_job()
    tables = tabulate(job)
    job.require_outputs(tables)
    for path in job.outputs:
        write_table(tables[path.stem], path)
