"""Which of a file's tables is the measurement."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from pnpcore.errors import CaseError
from pnpcore.measurements.cells import Sheet
from pnpcore.measurements.choices import Choices
from pnpcore.measurements.columns import read_label
from pnpcore.measurements.instruments import (
    Instrument,
    cycle_of,
    is_incidental,
    recognise,
    tables_of,
)
from pnpcore.measurements.numbers import is_number
from pnpcore.measurements.series import is_series
from pnpcore.measurements.spectra import is_spectrum, label_spectrum
from pnpcore.measurements.tables import Table, side_by_side, text_of

_LISTED = 12  # tables in one message
_SIZEABLE = 0.2  # of the longest table; numbers in fewer rows than that are taken for settings
_HOW_TO_NAME = (
    'name them in order, as in --columns "potential/V,current/mA" or "frequency/Hz,Re Z/ohm,'
    '-Im Z/ohm"'
)


@dataclass(frozen=True)
class Run:
    """One measurement, which may have been saved as several tables."""

    parts: list[Table]
    instrument: Instrument


def select_run(sheets: list[Sheet], choices: Choices) -> Run:
    labels = _checked(choices.labels())
    runs: list[Run] = []
    unnamed: list[Run] = []
    for sheet in sheets:
        instrument = recognise(sheet)
        tables = tables_of(sheet, instrument.maker)
        numeric = [table for table in tables if _has_numbers(table)]
        if labels:
            longest = max((len(table.rows) for table in numeric), default=0)
            named = [table for table in tables if table.labels] or [
                table for table in numeric if len(table.rows) >= _SIZEABLE * longest
            ]
            parts = [replace(t, labels=labels + [""] * len(t.rows[0].cells)) for t in named]
        else:
            parts = [part for table in tables for part in side_by_side(table)]
        readable = [part for part in parts if _is_readable(part) and _is_filled(part)]
        runs += [Run(group, instrument) for group in _grouped(readable)]
        unnamed += [Run([table], instrument) for table in numeric if not _is_readable(table)]
    if not runs:
        return _without_labels(unnamed, choices)
    run = _chosen(runs, choices.table)
    rows = sum(len(part.rows) for part in run.parts)
    for other in unnamed if not labels else ():
        if len(other.parts[0].rows) >= _SIZEABLE * rows and not run.instrument.maker:
            run.instrument.warnings.append(
                f"the table at {_place(other.parts[0])} has no known header, and is left out"
            )
    return run


def _checked(labels: list[str]) -> list[str]:
    for label in filter(None, labels):
        if not read_label(label):
            raise CaseError(
                f"--columns: {label!r} is none of time, potential, current, cycle, frequency, "
                "Re Z, Im Z, modulus and phase; leave a column's place empty to skip it"
            )
    if labels and not _is_readable(Table(Sheet("", []), [], [], labels)):
        raise CaseError(
            "--columns: name two of time, potential and current; or frequency with Re Z and Im Z, "
            "or with modulus and phase"
        )
    return labels


def _is_readable(table: Table) -> bool:
    return is_spectrum(table) or is_series(table)


def _is_filled(table: Table) -> bool:
    """Words that only look like a header have no numbers under them."""
    places = table.columns.keys()
    return any(
        sum(is_number(cell) for place, cell in enumerate(row.cells) if place in places) > 1
        for row in table.rows
    )


def _has_numbers(table: Table) -> bool:
    return sum(sum(map(is_number, row.cells)) > 1 for row in table.rows[-10:]) > 1


def _grouped(tables: Iterable[Table]) -> list[list[Table]]:
    groups: list[list[Table]] = []
    for table in tables:
        if groups and is_series(table) and not is_spectrum(table) and _belongs(table, groups[-1]):
            groups[-1].append(table)
        else:
            groups.append([table])
    return groups


def _belongs(table: Table, group: list[Table]) -> bool:
    """As the next cycle, or as the potential beside the current of one transient."""
    last = group[-1]
    if (cycle := cycle_of(table)) and table.quantities == last.quantities:
        return cycle_of(last) == (cycle[0], cycle[1] - 1)
    is_beside = len(group) == 1 and table.rows is last.rows
    return is_beside and table.quantities & last.quantities == {"time"}


def _chosen(runs: list[Run], number: int | None) -> Run:
    main = [run for run in runs if not is_incidental(run.parts[0])]
    runs = main + [run for run in runs if is_incidental(run.parts[0])]
    if number is None and len(main) == 1:
        return main[0]
    if number is not None and 1 <= number <= len(runs):
        return runs[number - 1]
    fault = f"has {len(runs)} tables" if main else "ends before its measurement begins"
    fault = fault if number is None else f"has no table {number}"
    lines = [f"{fault}; choose one of these with --table NUMBER"]
    for count, run in enumerate(runs[:_LISTED], 1):
        table = run.parts[0]
        labels = ", ".join(column.label for column in list(table.columns.values())[:4])
        lines.append(
            f"  {count}: {table.title[:60]} ({labels}) at {_place(table)}".replace(":  ", ": ")
        )
    raise CaseError("\n".join(lines + ["  and so on"] * (len(runs) > _LISTED)))


def _without_labels(unnamed: list[Run], choices: Choices) -> Run:
    if not unnamed:
        raise CaseError("has no table of numbers; give the text or .xlsx export of a measurement")
    run = max(unnamed, key=lambda run: len(run.parts[0].rows))
    table = run.parts[0]
    if (
        len(unnamed) == 1
        and choices.table in (None, 1)
        and (spectrum := label_spectrum(table, choices))
    ):
        run.instrument.warnings.append(
            "it has no header, and is read as frequency [Hz], Re Z [ohm] and Im Z [ohm]; "
            "--columns names them otherwise"
        )
        return replace(run, parts=[spectrum])
    header = f"under {text_of(table.above[-1])[:80]!r}" if table.above else "without a header"
    raise CaseError(
        f"cannot tell what the columns {header} at {_place(table)} hold; {_HOW_TO_NAME}"
    )


def _place(table: Table) -> str:
    sheet = f" of sheet {table.sheet.name!r}" if table.sheet.name else ""
    return f"line {table.rows[0].line}{sheet}"
