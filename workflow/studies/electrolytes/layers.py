"""Double layers of ions with a size or a Born energy, from first integrals and quadrature."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import constants, integrate, optimize

from pnpcore.toolkit.results import Floats
from workflow.present.closed_forms import FARADAY, RT, THERMAL_VOLTAGE


class Layer(NamedTuple):
    charge: float  # of the electrode
    capacitance: float


def bikerman(drop: float, packing: float) -> Layer:
    """For a 1:1 salt, in kT/e and units of the capacitance at rest."""
    if drop == 0:
        return Layer(0, 1)
    excess = 2 * packing * np.sinh(drop / 2) ** 2
    charge = np.copysign(np.sqrt(2 * np.log1p(excess) / packing), drop)
    return Layer(charge, np.sinh(drop) / ((1 + excess) * charge))


def charging_drop(times: Floats, voltage: float, packing: float) -> Floats:
    """Across a thin layer that charges through a uniform bulk; times are over lambda L / D."""

    def rate(_: float, drop: Floats) -> Floats:
        return (voltage - drop) / bikerman(drop[0], packing).capacitance

    path = integrate.solve_ivp(rate, (0, times[-1]), [0], t_eval=times, rtol=1e-11, atol=1e-13)
    return np.asarray(path.y[0], dtype=float)


def mixture(
    bias: float, epsilon: float, solvent: float, ions: Sequence[tuple[int, float, float]]
) -> Layer:
    """Each ion is a valence, a molar volume and a bulk concentration; `bias` is not 0.

    The field's stress at the wall balances the rise in osmotic pressure.
    """
    valence, volume, bulk = np.array(ions).T
    at_rest = -np.log1p(-volume @ bulk)

    def wall(crowding: float) -> Floats:
        """`crowding` is -ln(1 - packing)."""
        height = valence * bias / THERMAL_VOLTAGE + volume / solvent * (crowding - at_rest)
        return np.asarray(bulk * np.exp(-height))

    def pressure(concentration: Floats, crowding: float) -> float:
        return float(RT * (concentration.sum() + (crowding + np.expm1(-crowding)) / solvent))

    crowding = optimize.brentq(lambda s: volume @ wall(s) + np.expm1(-s), 0, 200, xtol=1e-15)
    permittivity = epsilon * constants.epsilon_0
    rise = pressure(wall(crowding), crowding) - pressure(bulk, at_rest)
    charge = np.copysign(np.sqrt(2 * permittivity * rise), bias)
    return Layer(charge, -permittivity * FARADAY * (valence @ wall(crowding)) / charge)


def born_energy(radius: float, inner: float, outer: float) -> float:
    """Of a monovalent ion that enters the inner medium, in kT."""
    in_vacuum = constants.e * FARADAY / (8 * np.pi * constants.epsilon_0 * radius * RT)
    return in_vacuum * (1 / inner - 1 / outer)


def partition(salt: float, fixed: float, energies: Floats) -> tuple[float, Floats]:
    """The potential in kT/e and the two concentrations, deep in the inner medium."""
    mean = salt * np.exp(-energies.mean())
    donnan = np.arcsinh(fixed / (2 * mean))
    return donnan + (energies[1] - energies[0]) / 2, mean * np.exp([-donnan, donnan])


def interface_potential(deep: float, ratio: float) -> float:
    """Between two opposed Gouy-Chapman layers; `ratio` is the inner eps c over the outer."""

    def mismatch(u: float) -> float:
        return float(np.sinh(u / 2) - np.sqrt(ratio) * np.sinh((deep - u) / 2))

    return float(optimize.brentq(mismatch, -abs(deep), abs(deep), xtol=1e-15))
