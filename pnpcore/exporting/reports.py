"""A table as CSV with every digit, and rounded as LaTeX, HTML or Markdown. Text stays text."""

import math
import re
from pathlib import Path

import numpy as np
import pandas as pd

from pnpcore.exporting import latex
from pnpcore.output.delimited import inert
from pnpcore.output.files import replacing

_HTML_HEAD = """<!doctype html>
<meta charset="utf-8">
<style>
body { font: 14px sans-serif; margin: 2em }
table { border-collapse: collapse }
th, td { padding: 0.3em 0.8em; border-bottom: 1px solid #ddd; text-align: left }
</style>
"""


def write_table(table: pd.DataFrame, path: Path) -> None:
    render = {".csv": as_csv, ".tex": as_latex, ".html": as_html}[path.suffix]
    with replacing(path) as draft:
        draft.write_text(render(table), encoding="utf-8")


def read_table(path: Path) -> pd.DataFrame:
    """What `as_csv` was given: without the apostrophes that guard a spreadsheet."""

    def as_typed(cell: object) -> object:
        return cell[1:] if isinstance(cell, str) and inert(cell[1:]) == cell else cell

    table = pd.read_csv(path, keep_default_na=False, na_values=[""])
    return table.map(as_typed).rename(columns=as_typed)


def as_csv(table: pd.DataFrame) -> str:
    return table.map(inert).rename(columns=inert).to_csv(index=False, lineterminator="\n")


def as_latex(table: pd.DataFrame) -> str:
    """Needs no package. The writer in pandas needs Jinja, which a plain install lacks."""
    rounded = _rounded(table)
    header, *body = (
        " & ".join(map(latex.escape, row)) + r" \\"
        for row in [rounded.columns.tolist(), *rounded.to_numpy().tolist()]
    )
    opening = rf"\begin{{tabular}}{{{''.join(_aligned(table, 'l', 'r'))}}}"
    lines = [opening, r"\hline", header, r"\hline", *body, r"\hline", r"\end{tabular}"]
    return "".join(f"{line}\n" for line in lines)


def as_html(table: pd.DataFrame) -> str:
    return _HTML_HEAD + _rounded(table).to_html(index=False, border=0) + "\n"


def as_markdown(table: pd.DataFrame) -> str:
    rounded = _rounded(table)
    header, *body = (
        [re.sub(r"([\\|*<`])", r"\\\1", cell) for cell in row]
        for row in [rounded.columns.tolist(), *rounded.to_numpy().tolist()]
    )
    rows = [header, _aligned(table, "---", "--:"), *body]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def _aligned(table: pd.DataFrame, text: str, numbers: str) -> list[str]:
    return [numbers if dtype.kind in "iuf" else text for dtype in table.dtypes]


def _rounded(table: pd.DataFrame) -> pd.DataFrame:
    cells = table.map(_show).reset_index(drop=True)
    return cells.rename(columns=lambda name: str(name).replace("_", " "))


def _show(cell: object) -> str:
    if isinstance(cell, bool | np.bool_):
        return "yes" if cell else "no"
    if not isinstance(cell, float):
        return str(cell)
    if math.isnan(cell):
        return ""
    if cell.is_integer() and abs(cell) < 1e6:
        return str(int(cell))
    return f"{cell:.4g}" if 0.1 <= abs(cell) < 1e4 else f"{cell:.2e}"
