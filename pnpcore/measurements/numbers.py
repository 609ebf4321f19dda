"""Numbers as they are written here and there: with a decimal comma, or in groups of three."""

import re
from collections.abc import Iterable, Iterator

from pnpcore.errors import CaseError

_EXPONENT = r"(?:[eEdD][-+]?[0-9]{1,4})?"
_WITH = {
    name: re.compile(
        rf"[-+]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{group} '\u2019][0-9]{{3}})+)"
        rf"(?:[{mark}][0-9]*(?<!,))?|[{mark}][0-9]+){_EXPONENT}"
    )
    for name, mark, group in (("point", ".", ","), ("comma", ",", "."))
}
_NUMBER = re.compile("|".join(pattern.pattern for pattern in _WITH.values()))
_PLAIN = {
    "point": str.maketrans("dD", "ee", ", '\u2019"),
    "comma": str.maketrans(",dD", ".ee", ". '\u2019"),
}
_MISSING = re.compile(r"|-+|[-+]?(nan|inf(inity)?|∞)|n/?a|null|none|#[A-Z/0]+[!?]?", re.IGNORECASE)


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell) is not None


def decimal_mark(column: list[str], table: Iterable[str]) -> str:
    """By the column's first number that can be read in one way only, or else by the table's."""
    if mark := next(_marks(column), None):
        return mark
    open_to_both = next((cell for cell in column if {*cell} & {*",."} and is_number(cell)), None)
    marks = set(_marks(table)) if open_to_both else set()
    if len(marks) == 1:
        return marks.pop()
    if open_to_both and (marks or "," in open_to_both):
        raise CaseError(
            f"{open_to_both} may have decimals or thousands after its mark; "
            "say which is the decimal mark with --decimal comma or --decimal point"
        )
    return "point"


def _marks(cells: Iterable[str]) -> Iterator[str]:
    for cell in cells:
        marks = [mark for mark, pattern in _WITH.items() if pattern.fullmatch(cell)]
        if len(marks) == 1:
            yield marks[0]


def read_number(cell: str, mark: str) -> float | None:
    return float(cell.translate(_PLAIN[mark])) if _WITH[mark].fullmatch(cell) else None
