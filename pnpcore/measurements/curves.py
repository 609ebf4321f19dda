"""The numbers of one table, by quantity and in SI."""

import math
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from pnpcore.arrays import Floats, Mask
from pnpcore.errors import CaseError
from pnpcore.measurements.cells import Row
from pnpcore.measurements.columns import Column
from pnpcore.measurements.numbers import decimal_mark, is_missing, is_number, read_number
from pnpcore.measurements.tables import Table, text_of
from pnpcore.measurements.units import Unit

_CUSTOMARY = {"frequency": "Hz", "real": "ohm", "imaginary": "ohm", "modulus": "ohm"}
_EXAMPLES = {"time": "s", "potential": "V", "current": "mA", "phase": "deg"} | _CUSTOMARY
_OPTIONAL = {"cycle", "scan_rate"}
_LARGEST = 1e30  # beyond it lie the marks that instruments write for an overload
_EC_LAB_CLOCK = "%m/%d/%Y %H:%M:%S.%f"


@dataclass
class Curve:
    values: dict[str, Floats]
    units: dict[str, str]
    warnings: list[str]

    def keep(self, rows: Mask) -> None:
        self.values = {name: values[rows] for name, values in self.values.items()}


def read_curve(table: Table, wanted: set[str], decimal: str | None) -> Curve:
    chosen = {name: _choose(table, name) for name in sorted(wanted & table.quantities)}
    curve = Curve({}, {}, [])
    rows = _whole_rows(table, [p for n, (p, _) in chosen.items() if n not in _OPTIONAL], curve)
    for name, (place, column) in chosen.items():
        source = table.rows if name == "scan_rate" else rows  # it may stand in a row left out
        others = (cell for row in rows for cell in row.cells)
        mark = decimal or decimal_mark([_cell(row, place) for row in source], others)
        values = np.array([_value(row, place, column, mark) for row in source])
        if name == "time" and not is_number(rows[0].cells[place]):
            values = np.round(values - values[0], 6)  # a clock, which has microseconds at most
        unit = _unit(table, column, values)
        if unit.factor != 1:  # without the round-off, so that 25.3 µA is written as 2.53e-05 A
            values = np.array([float(f"{value:.15g}") for value in (values * unit.factor).tolist()])
        curve.values[name], curve.units[name] = column.sign * values + 0.0, unit.si
    if assumed := [c.label for n, (_, c) in chosen.items() if not c.unit and n in _CUSTOMARY]:
        curve.warnings.append(
            f"{', '.join(assumed)}: no unit is given, so Hz and ohm are taken; "
            "give others with --columns"
        )
    for name, (_, column) in chosen.items():
        if column.is_known_by_unit_alone and name not in _OPTIONAL:
            curve.warnings.append(f"{column.label} is read as the {name}; --columns names another")
    if table.remarks:
        remark = table.remarks[0]
        curve.warnings.append(
            f"line {remark.line}: the rows before and after {text_of(remark)[:40]!r} are read as "
            "one measurement; if they are two, repeat the header there"
        )
    return curve


def suggested_columns(table: Table, **changed: str) -> str:
    """The option that restates a table's header, for the user to adjust."""
    best = sorted(table.columns.items(), key=lambda item: (-item[1].rank, -item[0]))
    places = {column.quantity: (place, column) for place, column in best}
    items = (
        f"{place + 1}={changed.get(name, '-' * (column.sign < 0) + name)}"
        f"/{column.unit_text if column.unit else _EXAMPLES[name]}"
        for name, (place, column) in sorted(places.items(), key=lambda item: item[1][0])
        if name in _EXAMPLES
    )
    return f'--columns "{",".join(items)}"'


def _choose(table: Table, quantity: str) -> tuple[int, Column]:
    found = [(p, column) for p, column in table.columns.items() if column.quantity == quantity]
    rank = min(column.rank for _, column in found)
    best = [(place, column) for place, column in found if column.rank == rank]
    if len(best) > 1 and quantity not in _OPTIONAL:
        listed = " and ".join(f"{place + 1} ({column.label})" for place, column in best[:4])
        raise CaseError(
            f"columns {listed} could each be the {quantity}; "
            f"choose as in {suggested_columns(table)}"
        )
    return best[0]


def _whole_rows(table: Table, places: list[int], curve: Curve) -> list[Row]:
    """Those with a value in every column that is read. Any other with a number is reported."""
    rows, lost = [], []
    for row in table.rows:
        cells = [_cell(row, place) for place in places]
        if not any(map(is_missing, cells)):
            rows.append(row)
        elif any(map(is_number, cells)):
            lost.append(row)
    while rows and not all(_is_value(_cell(rows[-1], place)) for place in places):
        lost.append(rows.pop())  # a total, a note, or a number that was cut off
    if len(rows) > 2 and rows[-1] == table.sheet.rows[-1] and _is_cut_short(table, rows):
        lost.append(rows.pop())
    if not rows:
        raise CaseError(f"the table at line {table.rows[0].line} has no whole row of numbers")
    if wide := next(
        (row for row in rows if any(map(is_number, row.cells[len(table.labels) :]))), None
    ):
        raise CaseError(
            f"line {wide.line} has more numbers than the header has labels; mend the header, or "
            f"name the columns as in {suggested_columns(table)}"
        )
    if lost:
        first = min(row.line for row in lost)
        more = f", and so are {len(lost) - 1} more" if len(lost) > 1 else ""
        curve.warnings.append(f"line {first} is not a whole row of numbers and is left out{more}")
    return rows


def _is_value(cell: str) -> bool:
    return is_number(cell) or _clock(cell) is not None


def _is_cut_short(table: Table, rows: list[Row]) -> bool:
    """A run that dies leaves a last line without its last cells, or without an exponent."""
    *before, last = (row.cells for row in rows[-20:])
    if not table.sheet.ends_in_mid_line:
        return False
    if len(last) < min(map(len, before)):
        return True
    return not any(last[-1:] and mark in last[-1] for mark in "eE") and all(
        is_number(cells[-1]) and "e" in cells[-1].lower() for cells in before
    )


def _cell(row: Row, place: int) -> str:
    return row.cells[place] if place < len(row.cells) else ""


def _value(row: Row, place: int, column: Column, mark: str) -> float:
    cell = _cell(row, place)
    value = read_number(cell, mark)
    if value is None and column.label == "time/s":
        value = _clock(cell)
    if value is not None and abs(value) < _LARGEST:
        return value
    if column.quantity in _OPTIONAL:
        return math.nan
    fault = f"has no decimal {mark}, as the rest have" if value is None else "is too large"
    fault = fault if is_number(cell) else "is not a number"
    raise CaseError(f"line {row.line}: {cell[:40]!r} under {column.label} {fault}; correct it")


def _clock(cell: str) -> float | None:
    """EC-Lab can write the date and the time of day in place of the seconds elapsed."""
    try:
        moment = datetime.strptime(cell.replace(",", "."), _EC_LAB_CLOCK)
    except ValueError:
        return None
    return (moment - datetime(2020, 1, 1)).total_seconds()


def _unit(table: Table, column: Column, values: Floats) -> Unit:
    if column.unit or column.quantity in _OPTIONAL:
        return column.unit or Unit(1.0, "1")
    is_unstated = column.unit_text in ("", "?", "\N{REPLACEMENT CHARACTER}")
    if is_unstated and column.quantity in _CUSTOMARY and not _is_angular(column):
        return Unit(1.0, _CUSTOMARY[column.quantity])
    if column.quantity == "phase" and np.abs(values).max() > 2 * math.pi:
        return Unit(math.pi / 180, "rad")
    fault = f"has the unknown unit {column.unit_text!r}" if column.unit_text else "has no unit"
    raise CaseError(f"the column {column.label} {fault}; give it as in {suggested_columns(table)}")


def _is_angular(column: Column) -> bool:
    return any(word in column.label.lower() for word in ("omega", "angular", "ω"))
