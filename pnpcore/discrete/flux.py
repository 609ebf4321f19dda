"""Flux schemes. A face with `d = q (psi_j - psi_i)` carries `D T (B(d) c_i - B(-d) c_j)`."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.settings import Flux

STEEPEST = 600.0  # e^-600 is as good as zero, and keeps every rate from underflowing
# As arrays, since NumPy takes longer to convert a number than to go through a 1D grid.
_LOWEST, _ZERO, _TINY, _ONE, _TWO, _HIGHEST = map(
    np.array, (-STEEPEST, 0.0, 1e-300, 1.0, 2.0, STEEPEST)
)


@dataclass(frozen=True)
class Scheme:
    rates: Callable[[Floats], tuple[Floats, Floats]]  # B(d) and B(-d)
    log_slope: Callable[[Floats], Floats]  # -B'(-d) / B(-d), which is also 1 + B'(d) / B(d)
    harmonic: bool = False  # which of the two it is, for `kernels`


def _scharfetter_gummel(d: Floats) -> tuple[Floats, Floats]:
    rise = np.abs(d) + _TINY
    uphill = rise / np.expm1(np.minimum(rise, _HIGHEST))
    climb = np.maximum(d, _ZERO)
    return uphill + (climb - d), uphill + climb


def _scharfetter_gummel_log_slope(d: Floats) -> Floats:
    rise = np.maximum(np.abs(d), 1e-2)  # below this the closed form cancels
    closed_form = 0.5 - 1 / rise + 1 / np.expm1(np.minimum(rise, STEEPEST))
    series = d * (1 / 12 - d * d / 720)
    return 0.5 - np.where(rise > 1e-2, np.copysign(closed_form, d), series)


def _harmonic_mean(d: Floats) -> tuple[Floats, Floats]:
    factor = np.exp(np.minimum(np.maximum(d, _LOWEST), _HIGHEST))
    forward = _TWO / (_ONE + factor)
    return forward, factor * forward


def _harmonic_mean_log_slope(d: Floats) -> Floats:
    return _harmonic_mean(d)[0] / 2


def across_a_step(step: Floats, lower_share: Floats) -> tuple[Floats, Floats]:
    """B(d) and B(-d) where the whole rise is a step on the face, between two half cells in series.

    `lower_share` is the part of their resistance that lies below the face.
    """
    factor = np.exp(np.minimum(np.maximum(step, -STEEPEST), STEEPEST))
    forward = 1 / (lower_share + (1 - lower_share) * factor)
    return forward, factor * forward


def conductance(log_slope: Floats, onward: Floats, back: Floats) -> Floats:
    """By how much a face's flow falls for each unit of rise, from its two one-way flows."""
    return (1 - log_slope) * onward + log_slope * back


SCHEMES: dict[Flux, Scheme] = {
    "scharfetter_gummel": Scheme(_scharfetter_gummel, _scharfetter_gummel_log_slope),
    "harmonic_mean": Scheme(_harmonic_mean, _harmonic_mean_log_slope, harmonic=True),
}
