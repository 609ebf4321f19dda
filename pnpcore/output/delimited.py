"""Text in a CSV file."""

import re


def inert(cell: object) -> object:
    """A spreadsheet takes text that starts like a formula for one."""
    return f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[=+\-@]", cell) else cell
