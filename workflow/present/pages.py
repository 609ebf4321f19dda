"""Where the README and the docs show a generated table or figure."""

import re
from collections.abc import Callable
from pathlib import Path

from workflow.paths import ROOT

_TABLE = re.compile(r"(<!-- table: (\w+) -->\n).*?(<!-- end table -->)", re.DOTALL)
_FIGURE = re.compile(r"figures/(\w+\.png)")


def pages() -> list[Path]:
    return [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def files_shown() -> set[str]:
    """By name, as in table1.csv and convergence.png."""
    text = "".join(page.read_text(encoding="utf-8") for page in pages())
    return {f"{match[2]}.csv" for match in _TABLE.finditer(text)} | set(_FIGURE.findall(text))


def with_tables(text: str, table: Callable[[str], str | None]) -> str:
    """Fills in between the markers; where `table` gives None, what is there stays."""

    def filled(match: re.Match[str]) -> str:
        rows = table(match[2])
        return match[0] if rows is None else f"{match[1]}\n{rows}\n{match[3]}"

    return _TABLE.sub(filled, text)
