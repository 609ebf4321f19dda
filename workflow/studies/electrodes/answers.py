"""The known answer to each case file. Reductions are given as magnitudes, except in a cycle."""

import numpy as np
import xarray as xr
from scipy import interpolate

from workflow.present.answers import Answer, Parameters
from workflow.present.closed_forms import FARADAY, THERMAL_VOLTAGE, stern_charge
from workflow.studies.electrodes import cycles, references

_SETTLED = 0.02  # of the run; a potential curve starts at infinity, and is promised from here on


def _saved(result: xr.Dataset, boundary: str) -> xr.Dataset:
    return result.sel(step_time=result.time, method="nearest").sel(boundary=boundary)


def cottrell(result: xr.Dataset, p: Parameters) -> Answer:
    wall = _saved(result, "x_min")
    exact = FARADAY * p["bulk"] * np.sqrt(p["diffusion"] / (np.pi * wall.time))
    return Answer(wall.time, -wall.instantaneous_current, exact, wall.current_error)


def sand_time(diffusion: float, bulk: float, current: float) -> float:
    return np.pi * diffusion * (FARADAY * bulk / (2 * current)) ** 2


def sand(result: xr.Dataset, p: Parameters) -> Answer:
    times = result.step_time
    wall = result.sel(boundary="x_min", step_time=times > _SETTLED * times[-1])
    times = wall.step_time.to_numpy()
    ending = sand_time(p["diffusion"], p["bulk"], p["drawn"])
    exact = THERMAL_VOLTAGE * np.log(np.sqrt(ending / times) - 1)
    return Answer(
        times, wall.boundary_potential, exact, wall.boundary_potential_error, np.ptp(exact)
    )


def sand_in_salt(result: xr.Dataset, p: Parameters) -> Answer:
    anions_share = p["d_anion"] / (p["d_cation"] + p["d_anion"])
    ending = sand_time(2 * p["d_cation"] * anions_share, p["bulk"], p["drawn"] * anions_share)
    exact = p["bulk"] * (1 - np.sqrt(result.time / ending))
    computed = result.surface_concentration.sel(species="Li+", boundary="x_min")
    return Answer(result.time, computed, exact, result.estimated_error * p["bulk"], p["bulk"])


def microdisc(result: xr.Dataset, p: Parameters) -> Answer:
    disc = _saved(result, "disc")
    steady = 4 * FARADAY * p["diffusion"] * p["bulk"] * p["radius"]
    exact = steady * references.disc_step(p["diffusion"] * disc.time.to_numpy() / p["radius"] ** 2)
    return Answer(disc.time, -disc.instantaneous_current, exact, disc.current_error)


def voltammogram(result: xr.Dataset, p: Parameters) -> Answer:
    """At every step. A current that is passing through zero counts as half the peak."""
    wall = result.sel(boundary="x_min").isel(step_time=slice(1, None))
    times = wall.step_time.to_numpy()
    exact = interpolate.CubicSpline(*cycles.cycle(p))(times)
    size = np.maximum(abs(exact), abs(exact).max() / 2)
    return Answer(
        cycles.applied(times, p), wall.instantaneous_current, exact, wall.current_error, size
    )


def couple_impedance(frequency: np.ndarray, p: Parameters) -> np.ndarray:
    s = 2j * np.pi * frequency
    per_speed = THERMAL_VOLTAGE / (FARADAY * p["electrode"] * p["bulk"])
    decay = np.sqrt((s + p.get("exchange", 0)) / p["diffusion"])
    far_end = np.tanh(decay * p["thickness"]) ** (-1 if p.get("wall") else 1)
    faradaic = per_speed * (1 / p.get("k0", np.inf) + 2 * far_end / (p["diffusion"] * decay))
    charging = s * p.get("stern", 0) * p["electrode"]
    return np.asarray(p.get("resistance", 0) + 1 / (charging + 1 / faradaic))


def spectrum(result: xr.Dataset, p: Parameters) -> Answer:
    computed = result.impedance_real + 1j * result.impedance_imag
    exact = couple_impedance(result.frequency.to_numpy(), p)
    return Answer(result.frequency, computed, exact, result.impedance_error)


def supported_limit(p: Parameters) -> float:
    electrons = p["product_charge"] - p["charge"]
    return float(electrons * FARADAY * p["diffusion"] * p["bulk"] / p["thickness"])


def little_support(result: xr.Dataset, p: Parameters) -> Answer:
    wall, unit = result.sel(boundary="x_min"), supported_limit(p)
    exact = references.migration_factor(p["charge"], p["product_charge"], p["support"])
    share = p["support"] / (1 + p["support"])
    return Answer(share, wall.current / unit, exact, wall.current_error / abs(unit))


def frumkin_factor(p: Parameters) -> float:
    charge = stern_charge(p["bias"], p["epsilon"], p["salt"], p["compact"])
    diffuse_drop = p["bias"] - charge / p["compact"]
    return float(np.exp((p["alpha"] - p["charge"]) * diffuse_drop / THERMAL_VOLTAGE))


def frumkin(result: xr.Dataset, p: Parameters) -> Answer:
    uncorrected = FARADAY * p["k0"] * p["trace"]
    computed, estimate = -result.faradaic_current, result.faradaic_current_error
    return Answer(p["bias"], computed / uncorrected, frumkin_factor(p), estimate / uncorrected)


def thin_film(result: xr.Dataset, p: Parameters) -> Answer:
    anode = result.sel(boundary="x_max")
    exact = references.film_voltage(p["debye"], p["compact"], p["k"], p["j"])
    return Answer(p["j"], anode.boundary_potential, exact, anode.boundary_potential_error)


def junction(result: xr.Dataset, p: Parameters) -> Answer:
    salt = result.sel(boundary="x_min")
    exact = THERMAL_VOLTAGE * np.log((p["d_proton"] + p["d_anion"]) / (p["d_metal"] + p["d_anion"]))
    x = p["d_metal"] / p["d_proton"]
    return Answer(x, salt.boundary_potential, exact, salt.boundary_potential_error)
