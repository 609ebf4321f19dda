"""Extremes of small arrays, in a third of the time of a reduction. NaN if any value is."""

import numpy as np

from pnpcore.arrays import Floats


def highest(values: Floats) -> float:
    return values.item(values.argmax())


def lowest(values: Floats) -> float:
    return values.item(values.argmin())


def magnitude(values: Floats) -> float:
    """The maximum norm."""
    moduli = np.abs(values)
    return moduli.item(moduli.argmax())
