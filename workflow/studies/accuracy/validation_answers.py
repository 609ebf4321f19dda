"""The exact answers to the validation's cases. Each takes a result and its case's parameters."""

from typing import Any

import numpy as np
import xarray as xr
from scipy import constants, special

from workflow.present import closed_forms as exact
from workflow.present.closed_forms import THERMAL_VOLTAGE
from workflow.studies.accuracy.comparison import Comparison, field, spectrum, total

Parameters = dict[str, Any]


def gouy_chapman(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    debye = exact.debye_length(p["epsilon"], p["salt"])
    charge = exact.grahame(p["bias"], p["epsilon"], {1: p["salt"], -1: p["salt"]})
    return [
        total(result, "boundary_charge", charge, boundary="x_min"),
        field(result, result.potential, exact.gouy_chapman(result.x.to_numpy(), p["bias"], debye)),
    ]


def grahame(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    ions = {1: p["sodium"], 2: p["calcium"], -1: p["sodium"] + 2 * p["calcium"]}
    charge = exact.grahame(p["bias"], p["epsilon"], ions)
    return [total(result, "boundary_charge", charge, boundary="x_min")]


def stern(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    """The solution's resistance is a millionth of the impedance, and is left out."""
    capacitance = exact.stern_capacitance(p["bias"], p["epsilon"], p["salt"], p["compact"])
    return [spectrum(result, 1 / (2j * np.pi * result.frequency * capacitance))]


def donnan(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    """Outside the membrane, Gouy and Chapman's profile from the potential on its face."""
    inside = np.arcsinh(p["fixed"] / (2 * p["salt"]))
    face = THERMAL_VOLTAGE * (inside - np.tanh(inside / 2))
    outside = result.potential.where(abs(result.x) > 25e-9, drop=True)
    distance, debye = abs(outside.x.to_numpy()) - 25e-9, exact.debye_length(78.5, p["salt"])
    return [field(result, outside, exact.gouy_chapman(distance, face, debye))]


def ohm(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    ions = (2, p["d_cation"], p["salt"]), (-1, p["d_anion"], 2 * p["salt"])
    current = exact.conductivity(*ions) * p["bias"] / p["gap"]
    return [total(result, "current", current, boundary="x_max")]


def goldman_hodgkin_katz(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    flux = (p["left"] - p["right"] * np.exp(p["bias"])) / special.exprel(p["bias"])
    return [total(result, "outflow", flux, species="ion", boundary="x_max")]


def limiting_current(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    return [total(result, "current", -2 * np.expm1(-p["bias"] / 2), boundary="x_max")]


def junction(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    """The field is uniform, so the protons' flux is Goldman's."""
    rise = float(result.boundary_potential.sel(boundary="x_max")) / THERMAL_VOLTAGE
    flux = p["d_proton"] * 100 / 1e-6 / special.exprel(rise)
    return [total(result, "outflow", flux, species="H", boundary="x_max")]


def blocking_cell(omega: Any, p: Parameters) -> Any:
    permittivity = p["epsilon"] * constants.epsilon_0
    debye, stern = exact.debye_length(p["epsilon"], p["salt"]), permittivity / p["compact"]
    return exact.blocking_impedance(
        omega, p["half_gap"], debye, p["diffusion"], permittivity, stern
    )


def impedance(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    return [spectrum(result, blocking_cell(2 * np.pi * result.frequency.to_numpy(), p))]


def sphere(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    radius, debye = p["radius"], exact.debye_length(p["epsilon"], p["salt"])
    profile = p["bias"] * radius / result.x * np.exp((radius - result.x) / debye)
    charge = 4 * np.pi * p["epsilon"] * constants.epsilon_0 * radius * (1 + radius / debye)
    return [
        total(result, "boundary_charge", charge * p["bias"], boundary="x_min"),
        field(result, result.potential, profile),
    ]


def pore(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    width = p["radius"] / p["debye"]
    profile = p["bias"] * special.i0(result.x / p["debye"]) / special.i0(width)
    charge = 4 * np.pi * p["debye"] ** 2 * width * special.i1(width) / special.i0(width)
    return [
        total(result, "boundary_charge", charge * p["bias"], boundary="x_max"),
        field(result, result.potential, profile),
    ]


def layered_capacitor(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    elastance = p["film"] / p["epsilon_film"] + (p["gap"] - p["film"]) / p["epsilon_water"]
    charge = constants.epsilon_0 * p["bias"] / elastance
    return [total(result, "boundary_charge", charge, boundary="x_max")]


def coaxial_resistor(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    ions = (1, p["d_cation"], p["salt"]), (-1, p["d_anion"], p["salt"])
    current = 2 * np.pi * exact.conductivity(*ions) * p["bias"] / np.log(p["outer"] / p["inner"])
    return [total(result, "current", current, boundary="x_min")]


def varying_coefficients(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    mode, final = np.cos(np.pi * result.x) * np.cos(np.pi * result.y), result.isel(time=-1)
    return [
        field(result, final.potential, mode),
        field(result, final.concentration.sel(species="cation"), 2 + mode),
    ]
