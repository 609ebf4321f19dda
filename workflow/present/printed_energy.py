"""Terms of the paper's energy and energy theorem, from snapshots of its closed cell."""

import numpy as np
import xarray as xr

from pnpcore.toolkit.results import Floats


def wall_term(result: xr.Dataset, lower_sign: float) -> Floats:
    """The charged walls' share of the energy, which the printed formula counts twice."""
    h = float(result.x[1] - result.x[0])
    sigma = np.outer(np.sin(np.pi * result.x.to_numpy()), [lower_sign, -1])
    at_walls = result.potential.to_numpy()[:, :, [0, -1]] + h * sigma / 2
    return np.asarray((h * sigma * at_walls / 2).sum(axis=(1, 2)))


def dissipation(result: xr.Dataset) -> Floats:
    """For each step, its length times the sum over faces of flow times drop in chemical potential.

    Square cells and unit diffusivity make every face's weight 1.
    """
    rate = np.zeros(result.sizes["time"])
    for name, valence in {"cation": 1, "anion": -1}.items():
        boltzmann = np.exp(valence * result.potential.to_numpy())
        slotboom = result.concentration.sel(species=name).to_numpy() * boltzmann
        for axis in (1, 2):
            mobility = 2 / (np.delete(boltzmann, 0, axis) + np.delete(boltzmann, -1, axis))
            flow = mobility * np.diff(slotboom, axis=axis)
            rate += (flow * np.diff(np.log(slotboom), axis=axis)).sum(axis=(1, 2))
    return np.asarray(np.diff(result.time) * rate[1:])
