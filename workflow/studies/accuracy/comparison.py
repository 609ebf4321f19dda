"""A computed quantity beside its exact value and the error that the run claimed for it."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from pnpcore.toolkit.results import Floats

RESOLVED = 1e-9  # a true error below this is round-off, in the run or in the closed form


class Comparison(NamedTuple):
    """Relative errors, at each saved time or frequency."""

    quantity: str
    true: Floats
    estimated: Floats


def total(result: xr.Dataset, quantity: str, exact: Any, **place: str) -> Comparison:
    """A charge, current or outflow, against its exact size at each saved time."""
    if "time" in result.dims:
        result = result.sel(step_time=result.time, method="nearest")
    name = quantity if quantity == "boundary_charge" else f"instantaneous_{quantity}"
    computed, estimate = (result[key].sel(place).to_numpy() for key in (name, f"{quantity}_error"))
    return _relative(quantity.removeprefix("boundary_"), computed, exact, estimate)


def spectrum(result: xr.Dataset, exact: Any) -> Comparison:
    computed = (result.impedance_real + 1j * result.impedance_imag).to_numpy()
    return _relative("impedance", computed, exact, result.impedance_error.to_numpy())


def field(result: xr.Dataset, computed: xr.DataArray, exact: Any) -> Comparison:
    """The largest error over the largest exact value. Its only estimate is `estimated_error`."""
    exact = xr.zeros_like(computed) + exact
    across = [axis for axis in "xyz" if axis in computed.dims]
    true = np.atleast_1d(abs(computed - exact).max(across) / abs(exact).max(across))
    return Comparison(str(computed.name), true, np.full(true.shape, result.estimated_error))


def _relative(quantity: str, computed: Any, exact: Any, estimate: Any) -> Comparison:
    exact = np.atleast_1d(exact)
    return Comparison(quantity, np.abs(computed - exact) / np.abs(exact), estimate / np.abs(exact))
