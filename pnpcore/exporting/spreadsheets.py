"""Tables as CSV with every digit, or as a workbook. Text stays text in both."""

import csv
import math
from collections.abc import Mapping
from pathlib import Path

from pnpcore.exporting.tables import Table
from pnpcore.output.delimited import inert

SHEET_ROWS, SHEET_COLUMNS = 2**20 - 1, 2**14  # Excel's limits, less the header
_LONGEST_TITLE = 31
_NARROWEST_COLUMN = 14  # characters; it shows a number with an exponent


def write_csv(table: Table, path: Path, separator: str) -> None:
    # Excel reads anything but ASCII wrongly without the byte-order mark.
    encoding = "utf-8" if "".join(table.headers).isascii() else "utf-8-sig"
    has_text = any(column.values.dtype.kind not in "fiu" for column in table.columns)
    with path.open("w", encoding=encoding, newline="") as file:
        writer = csv.writer(file, delimiter=separator, lineterminator="\n")
        writer.writerow(map(inert, table.headers))
        writer.writerows((map(inert, row) for row in table.rows()) if has_text else table.rows())


def fits_a_sheet(table: Table) -> bool:
    return table.length <= SHEET_ROWS and len(table.columns) <= SHEET_COLUMNS


def write_workbook(tables: Mapping[str, Table], notes: list[str], path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)

    def cell(value: object) -> object:
        if isinstance(value, float) and math.isinf(value):
            value = str(value)
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value))
        text.data_type = "s"  # and not a formula, however it begins
        return text

    for kind, table in tables.items():
        sheet = book.create_sheet(kind[:_LONGEST_TITLE])
        sheet.freeze_panes = "A2"
        for place, header in enumerate(table.headers, 1):
            width = max(len(header) + 1, _NARROWEST_COLUMN)
            sheet.column_dimensions[get_column_letter(place)].width = width
        sheet.append([cell(header) for header in table.headers])
        for row in table.rows():
            sheet.append([cell(value) for value in row])
    if notes:
        sheet = book.create_sheet("warnings")
        for note in notes:
            sheet.append([cell(note)])
    book.save(path)
