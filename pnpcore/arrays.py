"""Names for the array types in use, and ways through large arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Numbers = NDArray[Any]  # real, or complex in a small-signal analysis

EPSILON = 2.0**-52  # the spacing of doubles near 1
BLOCK = 8192  # values at a time, so that NumPy's temporaries stay in cache


def blocks(size: int) -> list[slice]:
    return [slice(start, start + BLOCK) for start in range(0, size, BLOCK)]


def largest(values: Numbers) -> float:
    """The maximum norm; NaN if any value is."""
    moduli = np.abs(values)
    return float(moduli.item(moduli.argmax()))  # which is faster than a reduction
