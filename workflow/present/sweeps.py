"""What a sweep's summary says beyond its values: the errors, and the points that warned."""

import re

import pandas as pd

from pnpcore.toolkit.results import percent

_MOST_LISTED = 10


def heading(name: str, unit: str) -> str:
    return name if unit in ("", "1") else f"{name} [{unit}]"


def name_and_unit(text: str) -> tuple[str, str]:
    parts = re.fullmatch(r"(.*) \[([^\[\]]*)\]", text)
    return (parts[1], parts[2]) if parts else (text, "1")


def error_of(column: str) -> str:
    return f"error of {column}"


def warned(summary: pd.DataFrame) -> pd.Series:
    return summary["warnings"].fillna("") != ""


def findings(name: str, summary: pd.DataFrame, points: list[dict[str, str]]) -> list[str]:
    """Lines for the terminal. `points` are the rows' values, as they were typed."""
    largest = summary.estimated_error.max()
    errors = "unchecked" if pd.isna(largest) else f"estimated error up to {percent(largest)}"
    lines = [f"{name}: {len(summary)} point{'s' * (len(summary) != 1)}, {errors}"]
    flagged = summary.warnings[warned(summary)]
    for row, warnings in flagged.head(_MOST_LISTED).items():
        values = "".join(f", {key} = {value}" for key, value in points[int(str(row))].items())
        lines += [f"warning: {name}{values}: {text}" for text in warnings.split(" | ")]
    if len(flagged) > _MOST_LISTED:
        lines.append(f"warning: {name}: {len(flagged) - _MOST_LISTED} more points warned")
    return lines
