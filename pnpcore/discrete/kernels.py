"""Compiled forms of the terms that take most time in 2D and 3D. Each fills a range of cells.

The equations are in `flux`, `transport` and `poisson`, whose NumPy forms serve in 1D.

Both fluxes follow from `g = (d/2) coth(d/2)`: Scharfetter and Gummel's B(d) is `g - d/2`, and the
harmonic mean's is that over g. The series of g is vectorised, which an exponential is not.
"""

import math

import numpy as np
from numpy import uintp

from pnpcore.arrays import Floats
from pnpcore.discrete.flux import STEEPEST
from pnpcore.linear.jit import kernel

_BLOCK = 2**10  # cells that stay in the nearest cache
_GENTLE = 1.0  # the largest rise for which the series below has every digit
# Of (g - 1) / d^2 in d^2, the highest power first: Bernoulli's numbers over factorials.
_BERNOULLI = (1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66, -691 / 2730, 7 / 6, -3617 / 510)
_SERIES = tuple(
    number / math.factorial(2 * k + 2)
    for k, number in enumerate((*_BERNOULLI, 43867 / 798, -174611 / 330))
)[::-1]


@kernel(fuse=True)
def _series(square: float) -> float:
    total = 0.0
    for coefficient in _SERIES:
        total = total * square + coefficient
    return total


@kernel()
def face_rates(
    harmonic: bool,
    valence: float,
    strides: tuple[int, ...],
    potential: Floats,
    up: Floats,
    down: Floats,
    forward: Floats,
    backward: Floats,
    start: int,
    stop: int,
) -> None:
    """Of one species, on the faces above the cells."""
    for axis, stride in enumerate(strides):
        end = max(min(stop, len(potential) - stride), start)
        below, above = slice(start, end), slice(start + stride, end + stride)
        field, weights = (potential[below], potential[above]), (up[axis, below], down[axis, below])
        _rates(harmonic, valence, *field, *weights, forward[axis, below], backward[axis, below])


@kernel(fuse=True)
def _rates(
    harmonic: bool,
    valence: float,
    below: Floats,
    above: Floats,
    up: Floats,
    down: Floats,
    forward: Floats,
    backward: Floats,
) -> None:
    """From the potentials on the two sides of each face, and its weights in the two directions."""
    steep = 0
    for i in range(len(below)):
        d = valence * (above[i] - below[i])
        g = 1 + d * d * _series(d * d)
        factor = 1 / g if harmonic else 1.0
        forward[i], backward[i] = up[i] * ((g - d / 2) * factor), down[i] * ((g + d / 2) * factor)
        steep += abs(d) > _GENTLE
    for i in range(len(below) if steep else 0):
        d = valence * (above[i] - below[i])
        if abs(d) > _GENTLE:
            growth = math.exp(min(abs(d), STEEPEST))
            uphill = 2 / (1 + growth) if harmonic else abs(d) / (growth - 1)
            downhill = growth * uphill if harmonic else uphill + abs(d)
            forward[i] = up[i] * (uphill if d > 0 else downhill)
            backward[i] = down[i] * (downhill if d > 0 else uphill)


@kernel()
def conductances(
    harmonic: bool,
    valence: float,
    strides: tuple[int, ...],
    potential: Floats,
    forward: Floats,
    backward: Floats,
    c: Floats,
    out: Floats,
    start: int,
    stop: int,
) -> None:
    for axis, stride in enumerate(strides):
        end = max(min(stop, len(potential) - stride), start)
        below, above = slice(start, end), slice(start + stride, end + stride)
        flows = forward[axis, below], backward[axis, below], c[below], c[above]
        _conductances(
            harmonic, valence, potential[below], potential[above], *flows, out[axis, below]
        )


@kernel(fuse=True)
def _conductances(
    harmonic: bool,
    valence: float,
    below: Floats,
    above: Floats,
    forward: Floats,
    backward: Floats,
    c_below: Floats,
    c_above: Floats,
    out: Floats,
) -> None:
    steep = 0
    for i in range(len(below)):
        d = valence * (above[i] - below[i])
        series = _series(d * d)
        slope = 0.5 - d * (0.25 / (1 + d * d * series) if harmonic else series)
        out[i] = (1 - slope) * (forward[i] * c_below[i]) + slope * (backward[i] * c_above[i])
        steep += abs(d) > _GENTLE
    for i in range(len(below) if steep else 0):
        d = valence * (above[i] - below[i])
        if abs(d) > _GENTLE:
            growth = math.exp(min(abs(d), STEEPEST))
            least = 1 / (1 + growth) if harmonic else 1 / abs(d) - 1 / (growth - 1)
            slope = least if d > 0 else 1 - least
            out[i] = (1 - slope) * (forward[i] * c_below[i]) + slope * (backward[i] * c_above[i])


@kernel()
def response_gain(
    harmonic: bool,
    valence: float,
    strides: tuple[int, ...],
    potential: Floats,
    forward: Floats,
    backward: Floats,
    c: Floats,
    v: Floats,
    out: Floats,
    start: int,
    stop: int,
) -> None:
    """`-q K v`, from `conductances` that last only as long as a block of faces takes."""
    room = np.empty(_BLOCK)
    out[start:stop] = 0
    for axis, stride in enumerate(strides):
        last = min(stop, len(v) - stride)
        for begin in range(max(start - stride, 0), last, _BLOCK):
            end = min(begin + _BLOCK, last)
            if stop - stride <= begin and end <= start:  # these faces reach over the whole range
                continue
            below, above = slice(begin, end), slice(begin + stride, end + stride)
            field = valence, potential[below], potential[above]
            flows = forward[axis, below], backward[axis, below], c[below], c[above]
            _conductances(harmonic, *field, *flows, room)
            for i in range(begin, end):
                room[uintp(i - begin)] *= valence * (v[uintp(i)] - v[uintp(i + stride)])
            for i in range(max(begin, start), end):
                out[uintp(i)] -= room[uintp(i - begin)]
            for i in range(begin, min(end, stop - stride)):
                out[uintp(i + stride)] += room[uintp(i - begin)]


@kernel()
def charge(
    given: Floats, valence: Floats, c: Floats, volume: Floats, out: Floats, start: int, stop: int
) -> None:
    """The ions', and that which is `given`."""
    for begin in range(start, stop, _BLOCK):
        first, last = uintp(begin), uintp(min(begin + _BLOCK, stop))
        for i in range(first, last):
            out[i] = valence[0] * c[0, i]
        for k in range(1, len(valence)):
            factor = valence[k]
            for i in range(first, last):
                out[i] += factor * c[k, i]
        for i in range(first, last):
            out[i] = out[i] * volume[i] + given[i]


@kernel()
def add_ion_energy(
    level: Floats, valence: float, c: Floats, potential: Floats, volume: Floats, cells: Floats
) -> None:
    """`level` is `ln c + u`."""
    for i in range(len(cells)):
        cells[i] += (level[i] + valence * potential[i]) * c[i] * volume[i]


@kernel()
def add_field_energy(
    strides: tuple[int, ...],
    weights: Floats,
    fixed_charge: Floats,
    potential: Floats,
    cells: Floats,
    start: int,
    stop: int,
) -> None:
    for begin in range(start, stop, _BLOCK):
        end = min(begin + _BLOCK, stop)
        for i in range(uintp(begin), uintp(end)):
            cells[i] += fixed_charge[i] * potential[i]
        for axis, stride in enumerate(strides):
            for i in range(uintp(begin), uintp(min(end, len(cells) - stride))):
                drop = potential[i + uintp(stride)] - potential[i]
                cells[i] -= 0.5 * weights[axis, i] * drop * drop
