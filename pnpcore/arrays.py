"""Names for the array types in use, and their norm."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Numbers = NDArray[Any]  # real, or complex in a small-signal analysis


def largest(values: Numbers) -> float:
    """The maximum norm; NaN if any value is."""
    return float(np.abs(values).max())
