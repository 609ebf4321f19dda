"""The known answer to each case file. Reduction currents are given as magnitudes."""

from collections.abc import Callable
from functools import cache

import numpy as np
import xarray as xr
from scipy import constants, integrate, special

from pnpcore.toolkit.results import Floats
from workflow.present.answers import Answer, Parameters
from workflow.present.closed_forms import FARADAY, THERMAL_VOLTAGE, debye_length, gouy_chapman

_FAR = 20  # from the disc, in sqrt(viscosity / speed): the swirl has fallen to 1e-8 there


@cache
def _axial_integral() -> Callable[[float], Floats]:
    """Von Karman's equations by collocation. The last of the states is the integral of H."""

    def slopes(_: Floats, state: Floats) -> Floats:
        f, df, g, dg, h, _ = state
        return np.array([df, f**2 - g**2 + h * df, dg, 2 * f * g + h * dg, -2 * f, h])

    def ends(disc: Floats, far: Floats) -> Floats:
        return np.array([disc[0], disc[2] - 1, disc[4], disc[5], far[0], far[2]])

    height = _FAR * np.linspace(0, 1, 200) ** 2
    decay = np.exp(-height)
    guess = np.array([0 * height, 0 * height, decay, -decay, decay - 1, -height])
    found = integrate.solve_bvp(slopes, ends, height, guess, tol=1e-8, max_nodes=9999)
    if not found.success:
        raise ArithmeticError(f"the rotating disc's reference failed: {found.message}")
    return found.sol


def levich_constant(schmidt: float) -> float:
    """For the whole profile. It tends to Levich's 0.620 as the Schmidt number grows."""
    layer = 10 / np.cbrt(schmidt)
    thickness = integrate.quad(lambda y: np.exp(schmidt * _axial_integral()(y)[-1]), 0, layer)[0]
    return float(1 / (thickness * np.cbrt(schmidt)))


def rotating_disc(result: xr.Dataset, p: Parameters) -> Answer:
    """Transport and kinetics act in series."""
    schmidt = p["viscosity"] / p["diffusion"]
    transport = levich_constant(schmidt) * np.sqrt(p["speed"] * p["viscosity"]) / schmidt ** (2 / 3)
    kinetics = p["k0"] * np.exp(-p["bias"] / (2 * THERMAL_VOLTAGE)) if "k0" in p else np.inf
    exact = FARADAY * p["bulk"] / (1 / transport + 1 / kinetics)
    disc = result.sel(boundary="x_min")
    return Answer(p["speed"], -disc.current, exact, disc.current_error)


def leveque(diffusion: float, shear: float, length: float) -> float:
    """The mean flux over the bulk concentration, in a uniform shear."""
    return float(1.5 / special.gamma(4 / 3) * np.cbrt(diffusion**2 * shear / (9 * length)))


def channel(result: xr.Dataset, p: Parameters) -> Answer:
    """To first order, the profile's curvature takes D / (5 height) from Leveque's flux."""
    shear = 6 * p["mean"] / p["height"]
    flux = leveque(p["diffusion"], shear, p["length"]) - p["diffusion"] / (5 * p["height"])
    band = result.sel(boundary="band")
    computed, estimate = -band.current / p["length"], band.current_error / p["length"]
    return Answer(shear, computed, FARADAY * p["bulk"] * flux, estimate)


def aris_factor(times: Floats, p: Parameters) -> Floats:
    """Of a band that starts even across the tube. It tends to 1 + Pe^2 / 48."""
    roots = special.jn_zeros(1, 50)[:, np.newaxis]
    relaxed = roots**2 * p["diffusion"] * times / p["radius"] ** 2
    series = ((relaxed + np.expm1(-relaxed)) / roots**8).sum(axis=0)
    shear = 128 * (p["mean"] * p["radius"] ** 2 / p["diffusion"]) ** 2 * series
    return np.asarray(1 + shear / (2 * p["diffusion"] * times))


def tube(result: xr.Dataset, p: Parameters) -> Answer:
    """The variance's growth over that by diffusion alone. The only estimate is the field's."""
    amounts = result.y.weighted(result.concentration.isel(species=0) * result.cell_volume)
    times = result.time.to_numpy()
    computed = (amounts.var(("x", "y")) - p["spread"] ** 2) / (2 * p["diffusion"] * times)
    exact = aris_factor(times, p)
    return Answer(times, computed, exact, result.estimated_error * exact)


def slit(result: xr.Dataset, p: Parameters) -> Answer:
    """The integral of charge times velocity, by parts twice, with Gouy and Chapman's potential."""
    debye, height = debye_length(p["epsilon"], p["salt"]), p["half_height"]
    mean = integrate.quad(lambda y: float(gouy_chapman(y * height, p["zeta"], debye)), 0, 1)[0]
    exact = 3 * p["epsilon"] * constants.epsilon_0 * p["mean"] / height * (mean - p["zeta"])
    inlet = result.sel(boundary="x_min")
    return Answer(p["zeta"], inlet.current, exact, inlet.current_error)
