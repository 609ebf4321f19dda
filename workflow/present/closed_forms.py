"""Textbook solutions, in SI units at 298.15 K unless they say otherwise."""

import numpy as np
from scipy import constants, optimize

from pnpcore.toolkit.results import Floats, Numbers

FARADAY = constants.e * constants.N_A
RT = constants.R * 298.15
THERMAL_VOLTAGE = RT / FARADAY


def debye_length(epsilon: float, salt: float) -> float:
    """Of a monovalent salt."""
    return float(np.sqrt(epsilon * constants.epsilon_0 * RT / (2 * salt * FARADAY**2)))


def gouy_chapman(x: Floats, wall: float, debye: float) -> Floats:
    decay = np.tanh(wall / (4 * THERMAL_VOLTAGE)) * np.exp(-x / debye)
    return np.asarray(4 * THERMAL_VOLTAGE * np.arctanh(decay))


def grahame(wall: float, epsilon: float, ions: dict[int, float]) -> float:
    """The electrode's charge per area; `ions` gives the bulk concentration of each valence."""
    excess = sum(c * np.expm1(-z * wall / THERMAL_VOLTAGE) for z, c in ions.items())
    return float(np.copysign(np.sqrt(2 * epsilon * constants.epsilon_0 * RT * excess), wall))


def _diffuse_drop(bias: float, epsilon: float, salt: float, compact: float) -> float:
    """The size of the part of a bias that is not across the Stern layer."""

    def mismatch(wall: float) -> float:
        return wall + grahame(wall, epsilon, {1: salt, -1: salt}) / compact - abs(bias)

    return float(optimize.brentq(mismatch, 0, abs(bias), xtol=1e-15)) if bias else 0.0


def stern_charge(bias: float, epsilon: float, salt: float, compact: float) -> float:
    return compact * (bias - float(np.sign(bias)) * _diffuse_drop(bias, epsilon, salt, compact))


def stern_capacitance(bias: float, epsilon: float, salt: float, compact: float) -> float:
    wall = _diffuse_drop(bias, epsilon, salt, compact)
    at_rest = epsilon * constants.epsilon_0 / debye_length(epsilon, salt)
    return float(1 / (1 / compact + 1 / (at_rest * np.cosh(wall / (2 * THERMAL_VOLTAGE)))))


def cottrell(time: float, bulk: float, diffusivity: float, width: float) -> float:
    """The flux into a wall that drains a solute, with the images of a reservoir `width` away."""
    images = np.exp(-((np.arange(1, 1000) * width) ** 2) / (diffusivity * time))
    return float(bulk * np.sqrt(diffusivity / (np.pi * time)) * (1 + 2 * images.sum()))


def conductivity(*ions: tuple[int, float, float]) -> float:
    """Each ion is a valence, a diffusivity and a concentration."""
    return FARADAY**2 / RT * sum(z**2 * diffusivity * c for z, diffusivity, c in ions)


def blocking_impedance(
    omega: Floats,
    half_gap: float,
    debye: float,
    diffusivity: float,
    permittivity: float,
    stern: float,
) -> Numbers:
    """Times the area, in any consistent units; `stern` is the permittivity over its capacitance."""
    s = 1j * omega
    k = np.sqrt(1 / debye**2 + s / diffusivity)
    layers = np.tanh(k * half_gap) / (k**3 * debye**2)
    bulk = s * half_gap / (diffusivity * k**2)
    return np.asarray(2 / (permittivity * s) * (layers + bulk + stern))
