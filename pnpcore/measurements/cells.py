"""Cutting lines of text into cells, at whichever separator the file uses."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from pnpcore.measurements import limits
from pnpcore.measurements.numbers import is_number

_SEPARATORS = ("\t", ";", "|", ",", " ")  # a later one can also lie inside the cells of an earlier
_SAMPLED_LINES = 200
_LONGEST_SAMPLE = 2000  # characters of one line
_NEARLY_THE_BEST = 0.8  # share of the most digits that any separator leaves in whole numbers
_BROKEN_LABEL = re.compile(r'(?<![^\n,;\t])("[^"\n]{1,80})\n([^"\n]{1,80}")(?![^\n,;\t])')


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    name: str  # empty for a text file
    rows: list[Row]
    ends_in_mid_line: bool = False


def split_lines(text: str) -> Iterator[Row]:
    if '"' in text:
        text = _BROKEN_LABEL.sub("\\1\v\\2", text)
    lines = text.split("\n")
    filled = [line for line in lines if line.strip()]
    sample = [line[:_LONGEST_SAMPLE] for line in filled[:: len(filled) // _SAMPLED_LINES + 1]]
    scores = [sum(_digits_read(line, each) for line in sample) for each in _SEPARATORS]
    good = _NEARLY_THE_BEST * max(scores)
    separator = next(each for each, score in zip(_SEPARATORS, scores, strict=True) if score >= good)
    number = 0
    for line in lines:
        number += 1 + line.count("\v")
        yield Row(number, split(line, separator))


def split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [cell.strip('"') for cell in _split_at_spaces(line)]
    if '"' not in line or len(line) > csv.field_size_limit():
        return [cell.strip() for cell in line.split(separator, limits.COLUMNS)]
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    if len(cells) == 1:  # the whole line is quoted, as a spreadsheet does to a file it misread
        cells = cells[0].split(separator, limits.COLUMNS)
    return [cell.strip() for cell in cells]


def _split_at_spaces(line: str) -> list[str]:
    """Labels may hold single spaces where wider gaps part them, or before their units."""
    cells = line.split(maxsplit=limits.COLUMNS)
    if any(map(is_number, cells)):
        return cells
    text = line.strip().lstrip("#% ")
    gap = r"\s{2,}" if "  " in text else r"(?<!/)\s(?![(\[/])"
    return re.split(gap, text, maxsplit=limits.COLUMNS)


def _digits_read(line: str, separator: str) -> int:
    numbers = [cell for cell in split(line, separator) if is_number(cell)]
    return sum(map(str.isdigit, "".join(numbers))) if len(numbers) > 1 else 0
