"""Units that people read: 50 mV and 3 µC/cm² rather than 0.05 V and 0.03 C m-2."""

import math

import numpy as np
from numpy.typing import ArrayLike

_PREFIXES = dict(zip(range(-18, 13, 3), [*"afpnµm", "", *"kMGT"], strict=True))
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

# SI units -> the customary unit's value in them, its symbol, and its highest prefix as a power.
_CUSTOMARY = {
    "m": (1.0, "m", 0),
    "s": (1.0, "s", 0),
    "Hz": (1.0, "Hz", 12),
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


def show_bytes(size: float) -> str:
    power = min(3 * int(math.log10(max(size, 1) * 1.0005) // 3), max(_PREFIXES))
    return f"{size / 10**power:.3g} {_PREFIXES[power]}B"
