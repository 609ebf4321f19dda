"""A reversible couple whose product decays, and its peaks by an integral equation. In SI units."""

import math
from typing import NamedTuple

import numpy as np
from scipy import constants, special

from pnpcore.toolkit.results import Floats

START, VERTEX, SCAN_RATE = 0.3, -0.3, 0.1  # the formal potential is 0
DURATION = 2 * (START - VERTEX) / SCAN_RATE
CONCENTRATION, DIFFUSIVITY, RADIUS, TEMPERATURE = 1.0, 1e-9, 1.5e-3, 298.15
AREA = math.pi * RADIUS**2

_FARADAY = constants.e * constants.N_A
_REFERENCE_STEPS = 12_000  # twice as many move neither peak by 1e-4 of the forward one
_ORDER = 1.5  # of the integral equation's error in the step


class Peaks(NamedTuple):
    """Currents, with oxidation positive."""

    forward: float
    back: float

    @classmethod
    def of(cls, current: Floats) -> "Peaks":
        return cls(float(np.min(current)), float(np.max(current)))


def exact_peaks(decay: float) -> Peaks:
    """Extrapolated to a step of zero."""
    coarse, fine = (np.array(_peaks(decay, _REFERENCE_STEPS // k)) for k in (2, 1))
    return Peaks(*map(float, fine + (fine - coarse) / (2**_ORDER - 1)))


def _peaks(decay: float, steps: int) -> Peaks:
    """Each surface concentration is a convolution of the flux, and Nernst fixes their ratio.

    The flux is constant over each step, and the kernels are integrated exactly.
    """
    time = np.linspace(0, DURATION, steps + 1)
    potential = VERTEX + SCAN_RATE * np.abs(time[1:] - DURATION / 2)
    ratio = np.exp(potential * _FARADAY / (constants.R * TEMPERATURE))
    depletes = np.diff(2 * np.sqrt(time / (math.pi * DIFFUSIVITY)))
    survives = np.diff(special.erf(np.sqrt(decay * time))) / math.sqrt(decay * DIFFUSIVITY)
    kernels = np.stack([depletes, survives])
    flux = np.zeros(steps)  # the latest step first
    for n in range(steps):
        lost, left = kernels[:, 1 : n + 1] @ flux[steps - n :]
        own = depletes[0] + ratio[n] * survives[0]
        flux[steps - n - 1] = (CONCENTRATION - lost - ratio[n] * left) / own
    return Peaks.of(-_FARADAY * AREA * flux)
