"""The exact answers to the cases with edges of electrodes, and with curved solids."""

import numpy as np
import xarray as xr
from scipy import constants, special

from workflow.present import closed_forms as exact
from workflow.studies.accuracy.comparison import Comparison, field, spectrum, total
from workflow.studies.accuracy.validation_answers import Parameters


def microdisc(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    flow = 4 * p["diffusion"] * p["solute"] * p["radius"]
    return [total(result, "outflow", flow, species="A", boundary="disc")]


def microdisc_step(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    """Mahon and Oldham's two series, which hold to 6e-5 at the saved times."""
    s = p["diffusion"] * result.time.to_numpy() / p["radius"] ** 2
    early = 1 / np.sqrt(np.pi * s) + 1 + np.sqrt(s / (4 * np.pi)) - 3 * s / 25 + 3 * s**1.5 / 226
    late = 4 / np.pi + 8 / np.sqrt(np.pi**5 * s) + 25 / (2792 * s**1.5) - 1 / (3880 * s**2.5)
    flow = np.pi * p["diffusion"] * p["solute"] * p["radius"] * np.where(s < 1.281, early, late)
    return [total(result, "outflow", flow, species="A", boundary="disc")]


def coplanar_strips(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    """The solution stays uniform, and a conformal map gives the cell's constant."""
    parameter = np.sin(np.pi * p["gap"] / (2 * p["pitch"])) ** 2
    constant = 2 * special.ellipk(parameter) / special.ellipkm1(parameter)
    ions = ((valence, p["diffusion"], p["salt"]) for valence in (1, -1))
    displacement = 2j * np.pi * result.frequency * p["epsilon"] * constants.epsilon_0
    return [spectrum(result, constant / (exact.conductivity(*ions) + displacement))]


def square_electrode(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    """A square plate of unit side has the capacitance of a sphere of radius 0.3667874."""
    return [total(result, "outflow", np.pi * p["reach"] / 2, species="A", boundary="square")]


def round_electrode(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    """Debye and Hückel's charge, on half a sphere or a quarter of a wire."""
    width = p["radius"] / p["debye"]
    capacitance = 2 * np.pi * p["radius"] * (1 + width)
    if p["shape"] == "planar":
        capacitance = np.pi / 2 * width * special.k1(width) / special.k0(width)
    charge = 2 * p["debye"] ** 2 * capacitance * p["bias"]
    return [total(result, "boundary_charge", charge, boundary="metal")]


def charged_bead(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    radius, debye = p["radius"], p["debye"]
    distance = np.maximum(np.hypot(result.x, result.y), radius)
    surface = p["charge"] * radius / (2 * debye**2 * (1 + radius / debye))
    profile = surface * radius / distance * np.exp((radius - distance) / debye)
    return [field(result, result.potential, profile)]


def pillars(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    """Rayleigh's series in the fraction that the pillars fill."""
    filled = np.pi * p["radius"] ** 2 / 4
    flow = 1 - 2 * filled / (1 + filled - 0.305827 * filled**4 - 0.013362 * filled**8)
    return [total(result, "outflow", flow, species="A", boundary="x_min")]


def beads(result: xr.Dataset, p: Parameters) -> list[Comparison]:
    """Likewise."""
    filled = np.pi * p["radius"] ** 3 / 6
    flow = 1 - 3 * filled / (2 + filled - 0.9784 * filled ** (10 / 3))
    return [total(result, "outflow", flow, species="A", boundary="x_min")]
