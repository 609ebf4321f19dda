"""A sheet of verdicts, counted. The Snakefile imports this, so it does without pandas."""

import csv
from pathlib import Path
from typing import Any

AS_PRINTED, CORRECTED, NOT_REPRODUCED = "as printed", "after a correction", "not reproduced"


def tally(sheet: str | Path) -> dict[str, Any]:
    """How many rows agree and which do not; on a sheet of claims, their names by status."""
    with Path(sheet).open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    claims = {
        status: [row["part_of"] for row in rows if row.get("status") == status]
        for status in (AS_PRINTED, CORRECTED, NOT_REPRODUCED)
    }
    return {
        "rows": len(rows),
        "misses": [row["claim"] for row in rows if row["agrees"] != "True"],
        "claims": claims if any(claims.values()) else {},
    }
