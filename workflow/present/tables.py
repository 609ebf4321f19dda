"""A table as CSV with every digit, and rounded as LaTeX, HTML or Markdown. Text stays text."""

import math
import re
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from pnpcore.toolkit.results import replacing
from workflow.job import Job, current_job
from workflow.present import latex

_HTML_HEAD = """<!doctype html>
<meta charset="utf-8">
<style>
body { font: 14px sans-serif; margin: 2em }
table { border-collapse: collapse }
th, td { padding: 0.3em 0.8em; border-bottom: 1px solid #ddd; text-align: left }
</style>
"""


def write_tables(tabulate: Callable[[Job], Mapping[str, pd.DataFrame]]) -> None:
    """Runs a script's function, which gives a table for the name of each of the rule's outputs."""
    job = current_job()
    tables = tabulate(job)
    job.require_outputs(tables)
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
    """Needs no package."""
    styler = _rounded(table).style.hide().format(latex.escape).format_index(latex.escape, axis=1)
    rules = ("toprule", "midrule", "bottomrule")
    styler.set_table_styles([{"selector": rule, "props": ":hline;"} for rule in rules])
    return styler.to_latex(column_format="".join(_aligned(table, "l", "r")))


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
