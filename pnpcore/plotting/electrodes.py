"""What a result's boundaries are, and which of them an electrochemist would watch."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from pnpcore.case.description.rules import section
from pnpcore.case.text import parse_yaml

_LEAST_SHARE = 1e-3  # of the largest current, for a boundary to count as carrying any
_FEWEST_LEVELS = 6  # a potential with fewer is stepped rather than swept


def controls(result: xr.Dataset) -> dict[str, str]:
    """For each boundary, what is set there: "potential", "current" or nothing."""
    names = result["boundary"].to_numpy().tolist()
    if "boundary_control" in result:
        return dict(zip(names, result["boundary_control"].to_numpy().tolist(), strict=True))
    case = _case(result)
    return {name: "potential" * ("potential" in _keys(case, name)) for name in names}


def applied_potential(result: xr.Dataset) -> xr.DataArray:
    """What the instrument sets and records: ahead of any series resistance."""
    return result["applied_potential" if "applied_potential" in result else "boundary_potential"]


def reactions_at(result: xr.Dataset, boundary: str) -> list[str]:
    if "reaction_boundary" not in result:
        return []
    return list(result["reaction"].to_numpy()[result["reaction_boundary"].to_numpy() == boundary])


def is_swept(result: xr.Dataset, boundary: str) -> bool:
    if "boundary_potential" not in result or controls(result)[boundary] != "potential":
        return False
    values = applied_potential(result).sel(boundary=boundary).to_numpy()
    span = np.ptp(values)
    if span <= 1e-9 * np.abs(values).max():
        return False
    return len(np.unique(np.round((values - values.min()) / span, 3))) >= _FEWEST_LEVELS


def working_electrode(results: Sequence[xr.Dataset], carrying_current: bool = False) -> str:
    """An electrode before a reservoir; then the one that is driven, in time or between results."""
    case, control = _case(results[0]), controls(results[0])
    probed = section(case, "impedance").get("boundary")

    def gathered(name: str) -> Any:
        """A wall without area, such as a cylinder's axis, has no mean potential."""
        return np.nan_to_num(np.vstack([each.get(name, 0 * each["current"]) for each in results]))

    def relative(sizes: Any) -> Any:
        """Rounded, so that equal and opposite values tie."""
        return np.round(sizes / (np.abs(sizes).max() or 1), 6)

    potential, current = gathered("boundary_potential"), np.abs(gathered("current")).max(axis=0)
    charge = gathered("boundary_charge")
    is_set = np.array([bool(kind) for kind in control.values()])
    merits = [
        (relative(current) > _LEAST_SHARE) & carrying_current,
        [name == probed for name in control],
        is_set,
        [not _keys(case, name).get("reservoir") for name in control],
        relative(np.ptp(potential, axis=0) * is_set),
        [bool(reactions_at(results[0], name)) for name in control],
        relative(np.abs(potential).max(axis=0) * is_set),
        relative(potential[-1] - potential[0]),
        relative(np.abs(charge).max(axis=0)),
        relative(charge[-1] - charge[0]),
    ]
    ranks = dict(zip(control, zip(*merits, strict=True), strict=True))
    return max(ranks, key=ranks.__getitem__)


def _case(result: xr.Dataset) -> dict[str, Any]:
    return parse_yaml(str(result.attrs.get("case", "")))


def _keys(case: dict[str, Any], boundary: str) -> dict[str, Any]:
    return section(section(case, "boundaries") | section(case, "solids"), boundary)
