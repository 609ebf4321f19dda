"""A measurement that this machine cannot make leaves its rows blank, and the others are made."""

import sys
from collections.abc import Callable
from typing import Any


class SkippedError(Exception):
    """Says what is missing."""


def or_skipped(measure: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    try:
        return measure()
    except SkippedError as error:
        print(error, file=sys.stderr)
        return {"skipped": str(error)}
