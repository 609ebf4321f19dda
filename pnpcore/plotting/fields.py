"""The fields that a result has to show, beyond its concentrations."""

import numpy as np
import xarray as xr

from pnpcore.arrays import Floats
from pnpcore.plotting.labels import log_range

_PROTONS = ("H+", "H3O+", "H^+")
_MOLAR = 1e3  # mol/m^3
_ALIKE = 100  # species whose peaks are within this ratio can share a linear axis


def potential_of(result: xr.Dataset) -> xr.DataArray | None:
    """In a supported electrolyte it is zero everywhere."""
    return None if result.attrs.get("electrostatics") == "supported" else result["potential"]


def ph_of(result: xr.Dataset) -> xr.DataArray | None:
    """From the concentration of protons, in a physical case that has some."""
    names = [name for name in _PROTONS if name in result["species"].to_numpy()]
    if not names or result["concentration"].units == "1":
        return None
    protons = result["concentration"].sel(species=names[0], drop=True)
    if not (protons > 0).any():
        return None
    ph = -np.log10(protons.where(protons > 0).to_numpy() / _MOLAR)
    return protons.copy(data=ph).assign_attrs(units="1")


def decades(result: xr.Dataset, species: Floats, least_ratio: float) -> tuple[float, float] | None:
    """Limits for a logarithmic scale of concentrations, which come in a row for each species.

    Without double layers, what falls to nothing is a diffusion layer, best seen on a linear one.
    """
    limits = log_range(species, least_ratio)
    if limits is None or result.attrs.get("electrostatics", "poisson") == "poisson":
        return limits
    peaks = np.nan_to_num(species).reshape(len(species), -1).max(axis=1)
    vanishes = np.nanmin(species) < limits[0]
    return None if vanishes and not log_range(peaks, _ALIKE) else limits
