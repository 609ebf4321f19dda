"""The peaks of a voltammogram."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pnpcore.arrays import Floats

_PROMINENT = 0.002  # of the largest current: by how much a peak must stand out on both sides
_SPIKE = 0.02  # of the range: until that is swept, the current may be that of switching on


class Peak(NamedTuple):
    step: int  # the nearest
    potential: float
    current: float


def peaks(potential: Floats, current: Floats) -> list[Peak]:
    """Maxima while the potential rises, and minima while it falls, in the order of the steps.

    Each is the vertex of the parabola through three steps.
    """
    direction = np.sign(np.diff(potential))
    turns = [0, *(np.flatnonzero(np.diff(direction)) + 1).tolist(), len(direction)]
    settled = np.append(False, np.cumsum(np.abs(np.diff(potential))) > _SPIKE * np.ptp(potential))
    found, least = [], _PROMINENT * np.abs(current[settled]).max(initial=0)
    for first, last in pairwise(turns):
        steps = np.arange(first + 1, last + 1)  # the vertex itself belongs to the sweep before
        height = direction[first] * current[steps] if len(steps) else np.empty(0)
        tops = np.flatnonzero((height[1:-1] > height[:-2]) & (height[1:-1] >= height[2:])) + 1
        for top in tops.tolist():
            if settled[steps[top]] and min(_fall(height[top:]), _fall(height[top::-1])) > least:
                near = steps[top - 1 : top + 2]
                curve = np.polynomial.Polynomial.fit(potential[near], current[near], 2)
                vertex = float(curve.deriv().roots()[0])
                found.append(Peak(int(steps[top]), vertex, float(curve(vertex))))
    return found


def _fall(heights: Floats) -> float:
    """How far they drop from the first, before any rises above it."""
    higher = np.flatnonzero(heights > heights[0])
    return float(heights[0] - heights[: higher[0] if len(higher) else None].min())
