"""A sweep's summary, and the formats in which any table is written."""

from pnpcore.exporting import latex
from pnpcore.exporting.reports import (
    as_csv,
    as_html,
    as_latex,
    as_markdown,
    read_table,
    write_table,
)
from pnpcore.exporting.tables import tables_of
from pnpcore.sweeps.summary import findings, summarise

__all__ = [
    "as_csv",
    "as_html",
    "as_latex",
    "as_markdown",
    "findings",
    "latex",
    "read_table",
    "summarise",
    "tables_of",
    "write_table",
]
