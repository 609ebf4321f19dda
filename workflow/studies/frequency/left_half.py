"""The net charge in the left half of the paper's 1D cell, computed and in closed form."""

import numpy as np
import xarray as xr

from pnpcore.toolkit.results import Floats, Numbers


def left_charge(result: xr.Dataset) -> xr.DataArray:
    """The net charge of a monovalent salt at x < 0."""
    net = result.concentration.sel(species="cation") - result.concentration.sel(species="anion")
    charges: xr.DataArray = net * result.cell_volume
    return charges.isel(x=(result.x < 0).to_numpy()).sum("x")


def left_charge_response(omega: Floats) -> Numbers:
    """The left half's net charge per unit of small voltage in the paper's dimensionless 1D cell.

    The linearised equations give a charge density -a sinh(k x) with k^2 = 2 + i omega;
    zero flux and the voltage at the walls then fix a.
    """
    s = 1j * omega
    k = np.sqrt(2 + s)
    a = k**2 / (2 * np.sinh(k) + s * k * np.cosh(k))
    return np.asarray(a * (np.cosh(k) - 1) / k)
