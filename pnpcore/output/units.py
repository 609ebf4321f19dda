"""Units that people read: 50 mV and 3 µC/cm² rather than 0.05 V and 0.03 C m-2."""

import math

import numpy as np
from numpy.typing import ArrayLike

_PREFIXES = dict(zip(range(-18, 13, 3), [*"afpnµm", "", *"kMGT"], strict=True))
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_FINEST_SHOWN = 1e-6  # relative error; the result has the further digits

# SI units -> the customary unit's value in them, its symbol, and its highest prefix as a power.
_CUSTOMARY = {
    "m": (1.0, "m", 0),
    "s": (1.0, "s", 0),
    "Hz": (1.0, "Hz", 12),
    "m s-1": (1.0, "m/s", 0),
    "V": (1.0, "V", 3),
    "mol m-3": (1e3, "M", 0),
    **{
        f"{base}{si}": (factor, f"{base}{per}", 3)
        for base in ("mol", "C", "A", "J", "F")
        for si, factor, per in (("", 1.0, ""), (" m-1", 1e2, "/cm"), (" m-2", 1e4, "/cm²"))
    },
    "ohm": (1.0, "Ω", 12),
    "ohm m": (1e-2, "Ω cm", 12),
    "ohm m2": (1e-4, "Ω cm²", 12),
}


def convenient(values: ArrayLike, units: str) -> tuple[float, str]:
    """The factor that takes SI `values` to a unit that suits their size, and its symbol."""
    if units not in _CUSTOMARY:
        return 1.0, "" if units == "1" else units.translate(_SUPERSCRIPTS)
    unit, symbol, highest = _CUSTOMARY[units]
    sizes = np.abs(np.asarray(values, dtype=float)) / unit
    largest = sizes[np.isfinite(sizes)].max(initial=0.0)
    power = 3 * math.floor(math.log10(largest * 1.0005) / 3) if largest else 0  # 999.9 is 1 k
    power = min(power, highest) if power >= min(_PREFIXES) else 0
    return 10.0**-power / unit, _PREFIXES[power] + symbol


def show(value: float, units: str, digits: int = 4) -> str:
    factor, symbol = convenient(value, units)
    return f"{value * factor:z.{digits}g} {symbol}".strip()


def show_with_error(value: float, error: float, units: str) -> str:
    """The error rounded up to two digits or, from 3, to one; and the value to the same place."""
    factor, symbol = convenient(max(abs(value), error), units)
    value, error = value * factor, max(error, _FINEST_SHOWN * abs(value)) * factor
    if not 0 < error < math.inf:
        return f"{value:z.4g} {symbol}".strip() if error == 0 else "unknown"
    power = math.floor(math.log10(max(abs(value), error)))
    power = 0 if -3 <= power < 5 else power
    value, error = value / 10.0**power, error / 10.0**power
    place = math.floor(math.log10(error / 3))
    value, error = round(value, -place), math.ceil(error / 10.0**place - 1e-9) * 10.0**place
    text = f"{value:z.{max(-place, 0)}f} ± {error:.{max(-place, 0)}f}"
    return f"{f'({text})e{power}' if power else text} {symbol}".strip()


def show_fitted(value: float, error: float, units: str) -> str:
    """Keeps the value in sight where the data leave it wide open."""
    if error < 3 * abs(value):
        return show_with_error(value, error, units)
    return f"{show(value, units, 3)} ± {show(error, units, 2) if error < math.inf else '∞'}"


def percent(share: float) -> str:
    return f"{float(f'{100 * share:.2g}'):g}%"


def show_shape(shape: tuple[int, ...]) -> str:
    return f"{' x '.join(map(str, shape))} cells"


def show_bytes(size: float) -> str:
    power = min(3 * int(math.log10(max(size, 1) * 1.0005) // 3), max(_PREFIXES))
    return f"{size / 10**power:.3g} {_PREFIXES[power]}B"
