"""From a file, whatever its name, to the rows of its sheets."""

import codecs
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from pnpcore.errors import CaseError
from pnpcore.measurements import limits
from pnpcore.measurements.cells import Row, Sheet, split_lines

_BINARY = {
    b"BIO-LOGIC MODULAR FILE": "is a binary EC-Lab file (.mpr); export it as text (.mpt) in EC-Lab",
    b"\xd0\xcf\x11\xe0": "is an old or encrypted Excel workbook; save it as .xlsx or CSV",
    b"\x89HDF": "is a NetCDF file, such as a result, and not a measurement",
    b"\x1f\x8b": "is compressed; unpack it first",
}
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
}
_STRAY_ZEROS = 8  # bytes, as a note can hold; more make a binary file
_INVISIBLE = re.compile("[\x1a\xad\u200b\u200e\u200f\u2060\ufeff]")
_DASHES = re.compile("[\u2010-\u2013\u2212]")


def read_sheets(path: Path) -> list[Sheet]:
    try:
        with path.open("rb") as file:
            content = file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise CaseError(f"cannot be read ({reason}); check the path") from None
    for signature, fault in _BINARY.items():
        if content.startswith(signature):
            raise CaseError(fault)
    _limit(len(content), limits.FILE_BYTES, "bytes")
    if content.startswith(b"PK\x03\x04"):
        return _workbook(content)
    text = _plain(_decode(content)).rstrip("\0")
    if text.count("\0") > _STRAY_ZEROS:
        raise CaseError("is a binary file; export it as text in the instrument's program")
    text = re.sub("\r\r?\n|\r", "\n", text)
    _limit(text.count("\n"), limits.ROWS, "rows")
    rows = list(_within_limits(split_lines(text)))
    return [Sheet("", rows, ends_in_mid_line=not text.endswith("\n"))]


def _decode(content: bytes) -> str:
    """Never fails: a note in another code page must not keep the numbers from being read."""
    for marks, encoding in _MARKS.items():
        if content.startswith(marks):
            return content.decode(encoding, errors="replace")
    if b"\0" in content[:2]:
        return content.decode("utf-16-be" if content[0] == 0 else "utf-16-le", errors="replace")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")


def _plain(text: str) -> str:
    if text.isascii():
        return text.replace("\x1a", "")
    return _DASHES.sub("-", _INVISIBLE.sub("", unicodedata.normalize("NFKC", text)))


def _workbook(content: bytes) -> list[Sheet]:
    import openpyxl

    try:
        # A member is never unpacked beyond the size that it declares, so that size can be trusted.
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        _limit(unpacked, limits.FILE_BYTES, "bytes when unpacked")
        with warnings.catch_warnings(action="ignore"):  # of styles and charts that it passes over
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            _limit(len(book.worksheets), limits.TABLES, "sheets")
            sheets = [Sheet(sheet.title, []) for sheet in book.worksheets]

            def rows() -> Iterator[Row]:
                for sheet, source in zip(sheets, book.worksheets, strict=True):
                    source.reset_dimensions()  # they are often stated wrongly
                    for line, values in enumerate(source.iter_rows(values_only=True), 1):
                        sheet.rows.append(Row(line, [_as_text(value) for value in values]))
                        yield sheet.rows[-1]

            for _ in _within_limits(rows()):
                pass
    except (CaseError, MemoryError):
        raise
    except Exception as error:  # a damaged archive can raise nearly anything
        raise CaseError("is damaged, or is not an .xlsx workbook; save it again as one") from error
    return [_split_if_pasted(sheet) for sheet in sheets]


def _as_text(value: object) -> str:
    return "" if value is None else " ".join(_plain(str(value)).split())


def _split_if_pasted(sheet: Sheet) -> Sheet:
    """A text file that was opened with the wrong separator has each line in one cell."""
    if any(any(row.cells[1:]) for row in sheet.rows):
        width = max(len(row.cells) for row in sheet.rows)
        _limit(width * len(sheet.rows), limits.CELLS, "cells")
        for row in sheet.rows:
            row.cells.extend([""] * (width - len(row.cells)))
        return sheet
    text = "\n".join("".join(row.cells) for row in sheet.rows)
    return Sheet(sheet.name, list(_within_limits(split_lines(text))))


def _within_limits(rows: Iterable[Row]) -> Iterator[Row]:
    cells = 0
    for count, row in enumerate(rows, 1):
        cells += len(row.cells)
        _limit(count, limits.ROWS, "rows")
        _limit(len(row.cells), limits.COLUMNS, "columns")
        _limit(cells, limits.CELLS, "cells")
        yield row


def _limit(size: int, limit: int, of: str) -> None:
    if size > limit:
        raise CaseError(f"is beyond the limit of {limit:,} {of}; save only the part that you need")
