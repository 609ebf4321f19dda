"""Compiled loops that do in one pass what takes NumPy several."""

import numpy as np

from pnpcore.arrays import Floats, Numbers
from pnpcore.linear.jit import kernel

_MODULUS = 2**63 - 1  # the bits of a double but for its sign


@kernel()
def add_multiple(total: Floats, factor: float, vector: Floats) -> None:
    for i in range(len(total)):
        total[i] += factor * vector[i]


@kernel()
def scaled_difference(a: Floats, b: Floats, factor: float, out: Floats) -> None:
    for i in range(len(out)):
        out[i] = (a[i] - b[i]) * factor


@kernel()
def largest_ratio(values: Floats, like: Floats, floor: float) -> float:
    """Of `|values| / (|like| + floor)`; NaN if any is.

    Moduli are ordered as their bits are, and only the maximum of integers is vectorised.
    """
    most = np.int64(0)
    for i in range(len(values)):
        ratio = np.float64(values[i] / (abs(like[i]) + floor))
        bits = ratio.view(np.int64) & _MODULUS
        most = bits if bits > most else most
    return np.int64(most).view(np.float64)


@kernel()
def add_change(
    x: Floats, factor: float, change: Numbers, like: Floats | None, floor: float
) -> float:
    """Adds `factor * change`, and gives its `largest_ratio` to `like`, or else to `x` as it was."""
    most = np.int64(0)
    for i in range(len(x)):
        step = factor * change[i]
        ratio = np.float64(step / (abs(x[i] if like is None else like[i]) + floor))
        bits = ratio.view(np.int64) & _MODULUS
        most = bits if bits > most else most
        x[i] += step
    return np.int64(most).view(np.float64)
