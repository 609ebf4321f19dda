"""Values in convenient units, with the words that go beside them."""

from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from pnpcore.arrays import Floats
from pnpcore.output.units import convenient, show

_DECADES_SHOWN = 12
_ROUND_OFF = 1e-9


class Shown(NamedTuple):
    factor: float
    label: str


def shown(name: str, values: ArrayLike, units: str) -> Shown:
    factor, symbol = convenient(values, units)
    return Shown(factor, f"{name} ({symbol})" if symbol else name)


def axis_name(result: xr.Dataset, axis: str) -> str:
    return str(result[axis].attrs.get("long_name", axis))


def edges(result: xr.Dataset, axis: str) -> Floats:
    bounds = result[f"{axis}_bounds"].to_numpy()
    return np.append(bounds[:, 0], bounds[-1, 1])


def where(result: xr.Dataset) -> str:
    """The coordinates at which the result has been cut."""
    return ", ".join(
        f"{'t' if name == 'time' else axis_name(result, name)} = "
        + show(_cut_at(result, name), result[name].units, 3)
        for name in ("time", "x", "y", "z")
        if name in result.coords and name not in result.dims
    )


def _cut_at(result: xr.Dataset, name: str) -> float:
    """The middle of a cell that straddles zero is zero, whatever round-off has made of it."""
    value, bounds = float(result[name]), result.get(f"{name}_bounds", 0.0)
    return value if abs(value) > _ROUND_OFF * np.ptp(np.asarray(bounds)) else 0.0


def is_mostly_early(time: Floats) -> bool:
    """Whether the steps crowd at the start, so that time needs a logarithmic axis."""
    return bool(len(time) > 2 and np.median(time) < 0.05 * time[-1])


def log_range(values: Floats, least_ratio: float = 100) -> tuple[float, float] | None:
    """Limits for a logarithmic scale, if the values span enough to need one."""
    positive = values[values > 0]
    if not positive.size or positive.max() < least_ratio * positive.min():
        return None
    highest = float(positive.max())
    return max(float(positive.min()), highest / 10**_DECADES_SHOWN), highest


def flat_range(values: Floats) -> tuple[float, float] | None:
    """Limits around values that are all but equal, whose round-off would pass for structure."""
    finite = values[np.isfinite(values)]
    if not finite.any() or np.ptp(finite) > _ROUND_OFF * np.abs(finite).max():
        return None
    middle = float(finite[0])
    return middle - 0.1 * abs(middle), middle + 0.1 * abs(middle)
