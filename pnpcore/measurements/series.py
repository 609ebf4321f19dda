"""A voltammogram or a transient from its columns, with oxidation positive."""

import numpy as np

from pnpcore.errors import CaseError
from pnpcore.measurements import waveforms
from pnpcore.measurements.choices import Choices
from pnpcore.measurements.curves import Curve, read_curve
from pnpcore.measurements.instruments import Instrument, cycle_of
from pnpcore.measurements.tables import Table

_SERIES = {"time", "potential", "current"}
_SAME_RATE = 0.02  # relative; an instrument rounds the rate to its clock
_ON_THE_STEP = 1e-6  # of its width: the row at the end of a step still belongs to it


def is_series(table: Table) -> bool:
    return len(table.quantities & _SERIES) > 1


def read_series(
    parts: list[Table], instrument: Instrument, choices: Choices
) -> tuple[Curve, float | None]:
    """The curve, and its scan rate if that is known."""
    curve = _joined(parts, choices)
    rate = _scan_rate(curve, instrument, choices)
    _complete(curve, instrument, rate)
    if choices.scan_rate is not None and rate is not None:
        _check_rate(curve, rate)
    if "current" in curve.values and _is_reversed(curve, instrument, choices):
        curve.values["current"] = 0.0 - curve.values["current"]
    return curve, rate


def _joined(parts: list[Table], choices: Choices) -> Curve:
    curves = [read_curve(part, {*_SERIES, "cycle", "scan_rate"}, choices.decimal) for part in parts]
    whole = Curve({}, {}, [warning for curve in curves for warning in curve.warnings])
    for part, curve in zip(parts, curves, strict=True):
        whole.units |= curve.units
        if numbered := cycle_of(part):
            rows = len(next(iter(curve.values.values())))
            curve.values["cycle"] = np.full(rows, float(numbered[1]))
    if len({frozenset(curve.values) for curve in curves}) == 1:  # cycles, one after another
        for name in curves[0].values:
            whole.values[name] = np.concatenate([curve.values[name] for curve in curves])
    elif all(np.array_equal(curve.values["time"], curves[0].values["time"]) for curve in curves):
        whole.values = {name: values for curve in curves for name, values in curve.values.items()}
    else:
        raise CaseError("its current and potential have different times; choose with --columns")
    return whole


def _scan_rate(curve: Curve, instrument: Instrument, choices: Choices) -> float | None:
    """NOVA writes the rate in the first row of a column of its own."""
    column = curve.values.pop("scan_rate", np.empty(0))
    rates = set(np.abs(column[np.isfinite(column)]).tolist()) - {0.0}
    in_column = rates.pop() if len(rates) == 1 and curve.units["scan_rate"] == "V s-1" else None
    stated, given = in_column or instrument.scan_rate, choices.volts_per_second()
    if stated and given and abs(given - stated) > _SAME_RATE * stated:
        curve.warnings.append(f"it states {stated:g} V/s, but --scan-rate is {given:g} V/s")
    return given or stated


def _complete(curve: Curve, instrument: Instrument, rate: float | None) -> None:
    values = curve.values
    if "time" not in values and rate:
        values["time"] = waveforms.sweep_time(values["potential"], rate)
    elif "time" not in values and instrument.time_step:
        values["time"] = np.arange(len(values["potential"]), dtype=np.float64)
        values["time"] *= instrument.time_step
    if "potential" not in values and (steps := instrument.steps):
        count = np.maximum(np.ceil(values["time"] / steps.width - _ON_THE_STEP), 1)
        values["potential"] = np.where(count % 2 == 1, steps.level, steps.rest)
    if "cycle" not in values and "potential" in values:
        is_swept = np.ptp(values["potential"]) > waveforms.SMALLEST_RANGE
        values |= {"cycle": waveforms.cycles(values["potential"])} if is_swept else {}
    curve.units = {"time": "s", "potential": "V"} | curve.units
    if "time" in values and (back := np.flatnonzero(np.diff(values["time"]) < 0)).size:
        curve.warnings.append(
            f"its time runs backwards after {values['time'][back[0]]:g} s; "
            "if it holds several runs, choose one with --cycle or save them apart"
        )


def _check_rate(curve: Curve, rate: float) -> None:
    if "potential" not in curve.values:
        raise CaseError("has no potential, so --scan-rate does not apply; leave it out")
    taken = np.ptp(curve.values["time"])
    if abs(waveforms.sweep_time(curve.values["potential"], rate)[-1] - taken) > _SAME_RATE * taken:
        raise CaseError(f"has its own times, which do not match {rate:g} V/s; drop --scan-rate")


def _is_reversed(curve: Curve, instrument: Instrument, choices: Choices) -> bool:
    shown = 0
    if "potential" in curve.values:
        rest = instrument.steps.rest if instrument.steps else None
        shown = waveforms.sign_of_oxidation(
            curve.values["potential"], curve.values["current"], rest
        )
    known = choices.positive or ("oxidation" if instrument.positive == "oxidation" else None)
    if known:
        other = "reduction" if known == "oxidation" else "oxidation"
        if shown == (1 if other == "oxidation" else -1):
            curve.warnings.append(
                f"it is read with {known} positive, but its current runs against its potential; "
                f"if the sign is wrong, give --positive {other}"
            )
        return known == "reduction"
    if shown < 0:
        curve.warnings.append(
            "its current falls as its potential rises, so it counts reduction as positive and "
            "the sign is reversed; --positive oxidation keeps it as written"
        )
    elif not shown and instrument.positive == "either":
        raise CaseError(
            f"the sign of the current is a setting in {instrument.maker}'s program, and these data "
            "do not show it; give --positive oxidation or --positive reduction"
        )
    elif not shown:
        curve.warnings.append(
            "the data do not show which sign is oxidation, so the current is kept as written; "
            "settle it with --positive oxidation or --positive reduction"
        )
    return shown < 0
