"""Finding the tables in a sheet: below titles and settings, one under another or side by side."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

from pnpcore.errors import CaseError
from pnpcore.measurements import limits
from pnpcore.measurements.cells import Row, Sheet, split
from pnpcore.measurements.columns import Column, quantities_in, read_label
from pnpcore.measurements.numbers import is_missing, is_number
from pnpcore.measurements.units import read_unit

_HEADER_ROWS = 3  # names, units, and a row of comments or an instrument's end mark
_SEGMENT = re.compile(r"(segment|step|scan|cycle) *[0-9]+:?", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    above: list[Row]  # the text since the table before, with the header
    rows: list[Row]
    labels: list[str]  # empty if no header is recognised
    title: str = ""
    remarks: list[Row] = field(default_factory=list)  # lines of text among the rows

    @property
    def columns(self) -> dict[int, Column]:
        found = enumerate(map(read_label, self.labels))
        return {place: column for place, column in found if column}

    @property
    def quantities(self) -> set[str]:
        return quantities_in(self.labels)


def find_tables(sheet: Sheet) -> list[Table]:
    tables: list[Table] = []
    above: list[Row] = []
    for row in sheet.rows:
        if _is_text(row):
            above.append(row)
        elif not any(row.cells):
            continue
        elif tables and not above:
            tables[-1].rows.append(row)
        else:
            labels = _header(above)
            if tables and not labels and _continues(tables[-1], above, row):
                tables[-1].rows.append(row)
                tables[-1].remarks.extend(r for r in above if not _SEGMENT.fullmatch(text_of(r)))
            else:
                tables.append(Table(sheet, above, [row], labels, sheet.name))
            above = []
            if len(tables) > limits.TABLES:
                raise CaseError(f"is beyond the limit of {limits.TABLES:,} tables; save fewer")
    return tables


def text_of(row: Row) -> str:
    return " ".join(filter(None, row.cells))


def _is_text(row: Row) -> bool:
    first = next((cell for cell in row.cells if cell), "")
    if is_number(first):
        return False
    if not any(map(is_number, row.cells)):
        return not all(map(is_missing, row.cells))
    leading = [read_label(cell) for cell in row.cells if cell][:2]
    return all(column and column.unit for column in leading)  # a header with a setting beside it


def _continues(table: Table, between: list[Row], row: Row) -> bool:
    is_remark = all(
        sum(map(bool, each.cells)) == 1 or text_of(each).startswith("#") for each in between
    )
    return bool(table.labels) and is_remark and len(row.cells) == len(table.rows[-1].cells)


def _header(above: list[Row]) -> list[str]:
    """Of the rows just above the numbers, each alone or over a row of units: the most telling."""
    rows = [_labels(row) for row in above[-_HEADER_ROWS:]]
    candidates = rows[::-1]
    for names, units in pairwise(rows):
        if not any(read_unit(unit.strip("()[]")) for unit in units):
            continue
        pairs = zip(names, units + [""] * len(names), strict=False)
        joined = [f"{name} [{unit.strip('()[]')}]" if unit else name for name, unit in pairs]
        candidates.append(joined)

    def told(labels: list[str]) -> tuple[int, int]:
        columns = [column for column in map(read_label, labels) if column]
        best = {column.quantity: column.rank for column in sorted(columns, key=lambda c: -c.rank)}
        return len(best), -sum(best.values())

    best = max(candidates, key=told, default=[])
    return best if told(best)[0] > 1 else []


def _labels(row: Row) -> list[str]:
    """A header in one cell has another separator than its numbers."""
    if len(row.cells) > 1:
        return row.cells
    separator = next((each for each in ",;\t" if each in row.cells[0]), " ")
    return split(row.cells[0], separator)


def side_by_side(table: Table) -> Iterator[Table]:
    """Cuts a table wherever its first quantity comes again, under as good a name."""
    columns = table.columns
    first = next(iter(columns.values()), None)
    starts = [
        place
        for place, column in columns.items()
        if first and (column.quantity, column.rank) == (first.quantity, first.rank)
    ]
    if len(starts) < 2 or any(place + 1 in starts for place in starts):
        yield table
        return
    titles = [row.cells for row in table.above[-_HEADER_ROWS:-1]]
    for start, end in zip(starts, [*starts[1:], len(table.labels)], strict=True):
        labels = [label if start <= place < end else "" for place, label in enumerate(table.labels)]
        title = next((cells[start] for cells in titles if any(cells[start : start + 1])), "")
        yield replace(table, labels=labels, title=title or table.title)
