"""A table as CSV with every digit, and rounded as LaTeX, HTML or Markdown. Text stays text."""

import html
import math
import re
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from pnpcore.output.files import replacing
from workflow.job import Job, current_job

_LATEX = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # or it would be an argument of the \\ before it
}
_PAGE = """<!doctype html>
<meta charset="utf-8">
<style>
body {{ font: 14px sans-serif; margin: 2em }}
table {{ border-collapse: collapse }}
th, td {{ padding: 0.3em 0.8em; border-bottom: 1px solid #ddd; text-align: left }}
</style>
<table>
{}
</table>
"""


def write_tables(tabulate: Callable[[Job], Mapping[str, pd.DataFrame]]) -> None:
    """Runs a script's function, which gives a table for the name of each of the rule's outputs."""
    job = current_job()
    tables = tabulate(job)
    for path in job.outputs:
        write_table(tables[path.stem], path)


def write_table(table: pd.DataFrame, path: Path) -> None:
    render = {".csv": as_csv, ".tex": as_latex, ".html": as_html}[path.suffix]
    with replacing(path) as draft:
        draft.write_text(render(table), encoding="utf-8")


def read_table(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, keep_default_na=False, na_values=[""])


def as_csv(table: pd.DataFrame) -> str:
    def inert(cell: object) -> object:
        """A spreadsheet takes text that starts like a formula for one."""
        return f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[=+\-@]", cell) else cell

    return table.map(inert).rename(columns=inert).to_csv(index=False, lineterminator="\n")


def as_latex(table: pd.DataFrame) -> str:
    header, *body = (
        " & ".join(cell.translate(str.maketrans(_LATEX)) for cell in row) + r" \\"
        for row in _rounded(table)
    )
    columns = "".join("r" if numeric else "l" for numeric in _numeric(table))
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", header, r"\hline", *body, r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", ""])


def as_html(table: pd.DataFrame) -> str:
    def line(row: list[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) + "</tr>"

    header, *body = _rounded(table)
    return _PAGE.format("\n".join([line(header, "th"), *(line(row, "td") for row in body)]))


def as_markdown(table: pd.DataFrame) -> str:
    header, *body = (
        [re.sub(r"([\\|*<`])", r"\\\1", cell) for cell in row] for row in _rounded(table)
    )
    rule = ["--:" if numeric else "---" for numeric in _numeric(table)]
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, rule, *body])


def _numeric(table: pd.DataFrame) -> list[bool]:
    return [dtype.kind in "iuf" for dtype in table.dtypes]


def _rounded(table: pd.DataFrame) -> list[list[str]]:
    header = [str(name).replace("_", " ") for name in table.columns]
    return [header, *([_show(cell) for cell in row] for row in table.itertuples(index=False))]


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
