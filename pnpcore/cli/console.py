"""How messages and small tables look."""

import logging
import sys
from collections.abc import Sequence
from contextlib import suppress


class Messages(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        level = "" if record.levelno <= logging.INFO else f"{record.levelname.lower()}: "
        with suppress(OSError):  # a log on a full disk, or a closed pipe, must not end a run
            # Looked up each time, since the progress bar swaps sys.stderr for its own.
            print(level + record.getMessage(), file=sys.stderr, flush=True)


def print_table(title: str, rows: Sequence[tuple[str, str]]) -> None:
    width = max(len(label) for label, _ in rows)
    print(title, *(f"  {label:<{width}}  {text}" for label, text in rows), sep="\n")
