"""An impedance spectrum from its columns, with Im Z negative for a capacitor."""

from dataclasses import replace

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.errors import CaseError
from pnpcore.measurements.choices import Choices
from pnpcore.measurements.curves import Curve, read_curve, suggested_columns
from pnpcore.measurements.numbers import is_number
from pnpcore.measurements.tables import Table

_CARTESIAN, _POLAR = {"real", "imaginary"}, {"modulus", "phase"}
_PLAIN_LABELS = ["frequency/Hz", "Re Z/ohm", "Im Z/ohm"]
_MOST = 0.75  # of the points: a spectrum may be inductive at one end, and noisy near the axis
_FEWEST_UNLABELLED = 5  # rows, to tell a spectrum by its shape


def is_spectrum(table: Table) -> bool:
    return table.quantities >= _CARTESIAN or table.quantities >= _POLAR


def read_spectrum(table: Table, maker: str, choices: Choices) -> Curve:
    if "frequency" not in table.quantities:
        raise CaseError("has impedances but no column of frequencies; export it again with them")
    parts = _CARTESIAN if table.quantities >= _CARTESIAN else _POLAR
    curve = read_curve(table, {"frequency", "cycle", *parts}, choices.decimal)
    if (curve.values["frequency"] < 0).any():
        raise CaseError("has negative frequencies; give frequencies, and not their logarithms")
    curve.keep(curve.values["frequency"] > 0)  # EC-Lab logs the wait before a spectrum at 0 Hz
    values, units = curve.values, curve.units
    if parts == _POLAR:
        impedance = values.pop("modulus") * np.exp(1j * values.pop("phase"))
        values |= {"real": impedance.real, "imaginary": impedance.imag}
        units |= dict.fromkeys(_CARTESIAN, units["modulus"])
    elif units["real"] != units["imaginary"]:
        raise CaseError(f"has Re Z in {units['real']} and Im Z in {units['imaginary']}; mend one")
    if len(values["frequency"]) and not choices.columns:
        _settle_sign(curve, table, maker, choices)
    if "cycle" not in values:
        values["cycle"] = _sweeps(values["frequency"])
    return curve


def _settle_sign(curve: Curve, table: Table, maker: str, choices: Choices) -> None:
    """PalmSens labels -Im Z as Z'', and so do many people. A column of phases shows it up."""
    imaginary = curve.values["imaginary"]
    name = "imaginary" if table.quantities >= _CARTESIAN else "phase"
    sign = next(column.sign for column in table.columns.values() if column.quantity == name)
    reversal = suggested_columns(table, **{name: "-" * (sign > 0) + name})
    if name == "imaginary" and _phase_disagrees(table, choices):
        if maker == "PalmSens":
            curve.values["imaginary"] = -imaginary
            return
        if np.mean(imaginary < 0) < _MOST:
            raise CaseError(
                "its imaginary part and its phase have opposite signs; if the phase is right, "
                f"give {reversal}"
            )
    elif np.mean(imaginary > 0) > _MOST and maker in ("", "PalmSens"):
        curve.warnings.append(
            f"Im Z is mostly positive, as for an inductor; if its sign is reversed, give {reversal}"
        )


def _phase_disagrees(table: Table, choices: Choices) -> bool:
    try:
        both = read_curve(table, {"imaginary", "phase"}, choices.decimal).values
    except CaseError:  # the phase is only a witness
        return False
    return "phase" in both and bool(np.mean(both["imaginary"] * np.sin(both["phase"]) < 0) > _MOST)


def _sweeps(frequency: Floats) -> Floats:
    """A new spectrum starts where the frequency jumps back by most of its range."""
    steps = np.diff(np.log(frequency))
    if not steps.size:
        return np.ones_like(frequency)
    back = -steps * np.sign(np.median(steps)) > _MOST * np.ptp(np.log(frequency))
    return np.cumsum(np.append(1, back), dtype=np.float64)


def label_spectrum(table: Table, choices: Choices) -> Table | None:
    """Three bare columns are read as f, Re Z and Im Z, if the numbers allow nothing else."""
    if len(table.rows) < _FEWEST_UNLABELLED or sum(map(is_number, table.rows[-2].cells)) != 3:
        return None
    if table.above and sum(map(bool, table.above[-1].cells)) == 3:
        return None  # it has labels, though none that are known
    indent = next(place for place, cell in enumerate(table.rows[-2].cells) if cell)
    labelled = replace(table, labels=[""] * indent + _PLAIN_LABELS)
    values = read_curve(labelled, {"frequency", *_CARTESIAN}, choices.decimal).values
    frequency, second, third = values["frequency"], values["real"], values["imaginary"]
    if frequency.min() <= 0 or np.mean(second > 0) < _MOST or np.mean(third < 0) <= 0.5:
        return None
    steps = np.abs(np.diff(np.log(frequency)))
    typical = np.median(steps)
    is_geometric = np.mean(np.abs(steps - typical) < 0.3 * typical) > _MOST
    if not is_geometric or frequency.max() < 10 * frequency.min():
        return None
    if np.abs(third).max() <= 180:  # it might be a phase
        polar = second * np.exp(1j * np.radians(third))
        misfits = [_bode_misfit(frequency, z.real, z.imag) for z in (second + 1j * third, polar)]
        if misfits[1] < misfits[0]:
            return None
    return labelled


def _bode_misfit(frequency: Floats, real: Floats, imaginary: Floats) -> float:
    """By Bode's relation, the slope of ln|Z| against ln f is about the phase over 90 degrees."""
    slope = np.arctan2(imaginary, real) / (np.pi / 2)
    rise = np.cumsum((slope[1:] + slope[:-1]) / 2 * np.diff(np.log(frequency)))
    modulus = np.maximum(np.hypot(real, imaginary), np.finfo(float).tiny)
    return float(np.std(np.log(modulus[1:]) - rise))
