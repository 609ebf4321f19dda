"""The formats in which any table is written."""

from pnpcore.exporting import latex
from pnpcore.exporting.reports import (
    as_csv,
    as_html,
    as_latex,
    as_markdown,
    read_table,
    write_table,
)

__all__ = ["as_csv", "as_html", "as_latex", "as_markdown", "latex", "read_table", "write_table"]
