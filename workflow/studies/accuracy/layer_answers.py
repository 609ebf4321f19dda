"""The exact answers to the cases with diffusion layers, depletion layers and fronts."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr
from scipy import optimize, special

from workflow.present import closed_forms as exact
from workflow.present.closed_forms import THERMAL_VOLTAGE
from workflow.studies.accuracy.comparison import Comparison, field, spectrum, total
from workflow.studies.accuracy.validation_answers import Parameters, blocking_cell

_TALBOT_NODES = 24
_SERIES_TERMS = 200


def cottrell(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    flux = p["solute"] * np.sqrt(p["diffusion"] / (np.pi * result.time))
    profile = p["solute"] * special.erf(result.x / np.sqrt(4 * p["diffusion"] * result.time))
    return [
        total(result, "outflow", flux, species="A", boundary="x_min"),
        field(result, result.concentration.sel(species="A"), profile),
    ]


def absorbing_sphere(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    steady = 4 * np.pi * p["diffusion"] * p["solute"] * p["radius"]
    flow = steady * (1 + p["radius"] / np.sqrt(np.pi * p["diffusion"] * result.time))
    return [total(result, "outflow", flow, species="A", boundary="x_min")]


def _slab(result: xr.Dataset, p: Parameters) -> tuple[Any, Any]:
    """The flux out of a draining slab, and the share of its solute that is left."""
    wave = (np.arange(_SERIES_TERMS)[:, np.newaxis] + 0.5) * np.pi
    decay = np.exp(-(wave**2) * p["diffusion"] * result.time.to_numpy() / p["thickness"] ** 2)
    flux = 2 * p["diffusion"] * p["solute"] / p["thickness"] * decay.sum(axis=0)
    return flux, 2 * (decay / wave**2).sum(axis=0)


def draining_film(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    return [total(result, "outflow", _slab(result, p)[0], species="A", boundary="x_min")]


def draining_cube(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    flux, left = _slab(result, p)
    flow = flux * (left * p["thickness"]) ** 2
    return [total(result, "outflow", flow, species="A", boundary="x_min")]


def salt_step(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    """Electroneutral, with no current."""
    plus, minus = p["d_cation"], p["d_anion"]
    reach = np.sqrt(8 * plus * minus / (plus + minus) * result.time)
    salt = p["poor"] + (p["rich"] - p["poor"]) * special.erfc(result.x / reach) / 2
    potential = THERMAL_VOLTAGE * (minus - plus) / (plus + minus) * np.log(salt / p["poor"])
    return [
        field(result, result.concentration.sel(species="Cl"), salt),
        field(result, result.potential, potential),
    ]


def migrating_front(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    """Advection and diffusion from a held inlet, until the front nears the far end."""
    speed = p["diffusion"] * p["bias"] / (THERMAL_VOLTAGE * p["length"])
    reach = np.sqrt(4 * p["diffusion"] * result.time)
    ahead, mirrored = ((result.x + sign * speed * result.time) / reach for sign in (-1, 1))
    share = (special.erfc(ahead) + np.exp(-(ahead**2)) * special.erfcx(mirrored)) / 2
    return [field(result, result.concentration.sel(species="labelled"), p["salt"] * share)]


def charging(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    """The linear response: the current's Laplace transform is V / (s Z)."""

    def response(power: int) -> list[float]:
        return [
            _inverse_laplace(lambda s: p["bias"] / (s**power * blocking_cell(s / 1j, p)), time)
            for time in result.time.to_numpy()
        ]

    return [
        total(result, "current", response(1), boundary="x_max"),
        total(result, "boundary_charge", response(2), boundary="x_max"),
    ]


def _inverse_laplace(transform: Callable[[Any], Any], time: float) -> float:
    """The trapezoidal rule on Talbot's contour, which winds round the negative real axis."""
    angle = (np.arange(_TALBOT_NODES) + 0.5) * np.pi / _TALBOT_NODES
    size, cotangent = 0.4 * _TALBOT_NODES / time, 1 / np.tan(angle)
    s = size * angle * (cotangent + 1j)
    slope = size * (cotangent - angle * (1 + cotangent**2) + 1j)
    return float(np.mean(np.exp(s * time) * transform(s) * slope).imag)


def warburg(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    """Electroneutral: the solution's resistance, and a finite diffusion layer at each wall."""
    plus, minus = p["d_cation"], p["d_anion"]
    resistance = p["gap"] / exact.conductivity((1, plus, p["salt"]), (-1, minus, p["salt"]))
    wave = p["gap"] / 2 * np.sqrt(1j * np.pi * result.frequency * (plus + minus) / (plus * minus))
    return [spectrum(result, resistance * (1 + minus / plus * np.tanh(wave) / wave))]


def depletion_layer(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    """With u the potential under the film, the first integral gives Q^2 / 2 = u - 1 + exp(-u)."""

    def charge(u: float) -> float:
        return float(np.sqrt(2 * (u + np.expm1(-u))))

    u = optimize.brentq(lambda u: u + p["film"] * charge(u) - p["gate"], 0, p["gate"], xtol=1e-14)
    elastance = p["film"] - charge(u) / np.expm1(-u)
    return [
        total(result, "boundary_charge", charge(u), boundary="x_min"),
        spectrum(result, elastance / (2j * np.pi * result.frequency)),
    ]


def spreading_patch(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    def along(position: xr.DataArray, half: float) -> Any:
        reach = np.sqrt(4 * result.time)
        return (special.erf((position + half) / reach) - special.erf((position - half) / reach)) / 2

    solute = result.concentration.sel(species="A")
    return [field(result, solute, along(result.x, p["wide"]) * along(result.y, p["high"]))]
