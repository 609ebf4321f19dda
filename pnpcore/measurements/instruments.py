"""What each maker's files say beside their columns, and what they leave unsaid."""

import math
import re
from dataclasses import dataclass, field, replace
from typing import Literal

from pnpcore.measurements.cells import Row, Sheet
from pnpcore.measurements.choices import read_rate
from pnpcore.measurements.numbers import is_number
from pnpcore.measurements.tables import Table, find_tables, text_of

_ZPLOT_LABELS = ["frequency/Hz", "", "", "", "Re Z/ohm", "Im Z/ohm"]
_MARKS = {
    "BioLogic": r"^EC-Lab ASCII|^BT-Lab ASCII|Ewe>?/V|-Im\(Z\)/Ohm",
    "Gamry": r"^EXPLAIN$|^\w*CURVE[0-9]* TABLE",
    "ZPlot": r"^ZPLOT2? ASCII|^(ZPlotW?|Z60W|ZView\w*) .*File|Z'\(a\) +Z''\(b\)",
    "CH Instruments": r"^Instrument Model: *CHI|^Init E \(V\) =",
    "PalmSens": r"Date and time measurement|neg\. Phase",
    "Autolab NOVA": r"WE\(1\)\.|Potential applied \(V\)",
}
_NUMBER = r"([-+]?[0-9]*[.,]?[0-9]+(?:[eE][-+]?[0-9]+)?)"
_RATE_UNIT = r"(m?V ?/ ?s|m?V ?s\^?-1)"
_SCAN_RATE = re.compile(
    rf"(?:scan|sweep)[ _]?rate\W{{0,4}}(?:{_RATE_UNIT}\W{{1,5}}{_NUMBER}|{_NUMBER} ?{_RATE_UNIT})",
    re.IGNORECASE,
)
_MAKERS_SCAN_RATES = (
    rf"^SCANRATE QUANT {_NUMBER} .*\({_RATE_UNIT}\)",
    rf"^dE/dt +{_NUMBER}\ndE/dt unit +{_RATE_UNIT}",
)
_TIME_STEP = re.compile(
    rf"(?:sampl(?:e|ing) (?:interval|period)|time step)\W{{0,4}}"
    rf"(?:s(?:ec)?\W{{1,5}}{_NUMBER}|{_NUMBER} ?s\b)",
    re.IGNORECASE,
)
_SAMPLING_RATE = re.compile(rf"^FREQ QUANT {_NUMBER} Acquisition Frequency \(Hz\)", re.M)
_LONGEST_LINE = 400  # of a setting


@dataclass(frozen=True)
class Steps:
    """The potential leaves `rest` for `level` at time 0, and they alternate every `width`."""

    rest: float
    level: float
    width: float


@dataclass(frozen=True)
class Instrument:
    maker: str = ""
    # Where the sign of the current is a setting, "either"; where nothing is known, "presumed".
    positive: Literal["oxidation", "either", "presumed"] = "presumed"
    scan_rate: float | None = None
    time_step: float | None = None
    steps: Steps | None = None
    warnings: list[str] = field(default_factory=list)


def recognise(sheet: Sheet) -> Instrument:
    lines = (text_of(row) for row in sheet.rows if not is_number(next(filter(None, row.cells), "")))
    text = "\n".join(line[:_LONGEST_LINE] for line in lines if line)
    maker = next((name for name, mark in _MARKS.items() if re.search(mark, text, re.M)), "")
    steps = {_float(a or b) for a, b in _TIME_STEP.findall(text)}
    steps |= {1 / (_float(rate) or math.inf) for rate in _SAMPLING_RATE.findall(text)}
    found = Instrument(maker, scan_rate=_scan_rate(text), time_step=_sole(steps))
    if re.search(r"^EXPERIMENTABORTED TOGGLE T", text, re.M):
        found.warnings.append("the run was aborted; it is read as far as it went")
    if re.search(r"square[ _]wave|(differential|normal|diff)[ _]pulse", text, re.IGNORECASE):
        found.warnings.append("it seems to be pulse voltammetry, whose pulses are not in its rows")
    if maker == "Gamry":
        is_anodic = not re.search(r"^CONVENTION IQUANT 0", text, re.M)
        return replace(found, positive="oxidation" if is_anodic else "either")
    if maker == "CH Instruments":
        return replace(found, positive="either", steps=_chi_steps(text))
    return replace(found, positive="oxidation") if maker else found


def tables_of(sheet: Sheet, maker: str) -> list[Table]:
    """With the labels and titles that their maker means."""
    if maker == "Gamry":
        tables = find_tables(replace(sheet, rows=[_gamry_row(row) for row in sheet.rows]))
        return [replace(table, title=_gamry_title(table)) for table in tables]
    tables = find_tables(sheet)
    if maker == "ZPlot":
        return [
            _with_zplot_labels(table) for table in [t for t in tables if t.labels] or tables[-1:]
        ]
    if maker == "BioLogic":  # the header ends in a tab, which would hide a missing label
        return [replace(t, labels=t.labels[:-1]) if t.labels[-1:] == [""] else t for t in tables]
    return tables


def is_incidental(table: Table) -> bool:
    """Gamry also saves the wait at open circuit, and the last sine wave of an aborted spectrum."""
    return table.title in ("OCVCURVE", "FRACURVE")


def cycle_of(table: Table) -> tuple[str, int] | None:
    """The run and the number of a cycle that was saved as a table of its own."""
    match = re.fullmatch(r"(CURVE|.*\bScan )([0-9]{1,9})", table.title)
    return (match[1], int(match[2])) if match else None


def _with_zplot_labels(table: Table) -> Table:
    """Its columns are fixed, and its own labels have no units or are left out."""
    if table.labels and "Z'(a)" not in table.labels[4:5]:  # someone has rearranged them
        return replace(table, labels=[re.sub(r"\([ab]\)$", "/ohm", each) for each in table.labels])
    return replace(table, labels=_ZPLOT_LABELS + [""] * len(table.rows[0].cells))


def _scan_rate(text: str) -> float | None:
    stated = [(b or c, a or d) for a, b, c, d in _SCAN_RATE.findall(text)]
    stated += [pair for pattern in _MAKERS_SCAN_RATES for pair in re.findall(pattern, text, re.M)]
    return _sole({read_rate(f"{number} {unit}".replace(",", ".")) for number, unit in stated})


def _gamry_row(row: Row) -> Row:
    """A setting loses its values, so that they are not taken for data."""
    is_setting = re.fullmatch(r"[A-Z][A-Z0-9_]+", "".join(row.cells[:1]))
    return Row(row.line, row.cells[:2]) if is_setting else row


def _gamry_title(table: Table) -> str:
    return next((row.cells[0] for row in reversed(table.above) if "TABLE" in row.cells), "")


def _chi_steps(text: str) -> Steps | None:
    """These two techniques save no potential, but their settings give it."""
    settings = dict(re.findall(r"^(.+?) = (\S+)$", text, re.M))
    try:
        rest = _float(settings["Init E (V)"])
        if re.search(r"^Amperometric i-t Curve", text, re.M):
            return Steps(rest, rest, math.inf)
        if re.search(r"^Chronoamperometry", text, re.M):
            level = settings["High E (V)" if settings["Init P/N"] == "P" else "Low E (V)"]
            width = _float(settings["Pulse Width (sec)"])
            return Steps(rest, _float(level), width) if width > 0 else None
    except (KeyError, ValueError):
        pass
    return None


def _float(text: str) -> float:
    return float(text.replace(",", "."))


def _sole(values: set[float] | set[float | None]) -> float | None:
    value = values.pop() if len(values) == 1 else None
    return value if value and 0 < value < math.inf else None
