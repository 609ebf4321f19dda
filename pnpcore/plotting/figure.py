"""The figure that suits a result."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import xarray as xr
from matplotlib.figure import Figure, SubFigure

from pnpcore.errors import CaseError
from pnpcore.plotting.fit import RESPONSES, draw_fit, draw_values
from pnpcore.plotting.maps import draw_maps, map_rows
from pnpcore.plotting.profiles import draw_profiles, profile_rows
from pnpcore.plotting.series import draw_series
from pnpcore.plotting.spectrum import draw_readings, draw_spectrum
from pnpcore.plotting.voltammetry import draw_record, recorded_electrode

_WIDTH = 8.0  # inches, like the heights below
_FEWEST_FREQUENCIES = 3  # that make a curve


class _Part(NamedTuple):
    draw: Callable[[SubFigure, xr.Dataset], None]
    height: float


def draw(result: xr.Dataset, kind: str | None = None) -> Figure:
    """`kind` is fields, series, spectrum or fit. Call this, and save its figure, in `styled()`."""
    parts = _possible_parts(result)
    if kind is not None and kind not in parts:
        raise CaseError(f"this result has no {kind} to draw; it has {' and '.join(parts)}")
    if kind is not None:
        chosen = parts[kind]
    else:
        chosen = _default(result, parts) if _is_whole(result) else parts["fields"]
    heights = [part.height for part in chosen]
    figure = Figure(figsize=(_WIDTH, sum(heights)), layout="constrained")
    places = figure.subfigures(len(chosen), height_ratios=heights, squeeze=False)
    for part, place in zip(chosen, places.flat, strict=True):
        part.draw(place, result)
    if "partial" in result.attrs:
        figure.suptitle("Partial result: the solver failed before the end", fontweight="bold")
    return figure


def _possible_parts(result: xr.Dataset) -> dict[str, list[_Part]]:
    if len(set(result["potential"].dims) - {"time"}) == 1:
        parts = {"fields": [_Part(draw_profiles, 0.8 + 1.5 * profile_rows(result))]}
    else:
        parts = {"fields": [_Part(draw_maps, 2.5 * map_rows(result))]}
    if "step_time" in result.dims:
        record = [_Part(draw_record, 3.4)] if recorded_electrode(result) else []
        parts["series"] = [*record, _Part(draw_series, 3.6)]
    if result.sizes.get("frequency"):
        parts["spectrum"] = [_Part(draw_spectrum, 3.6)]
    if fitted := [name for name in RESPONSES if f"residual_{name}" in result]:
        curves = (_Part(partial(draw_fit, response=name), 4.4) for name in fitted)
        parts["fit"] = [_Part(draw_values, 0.3 + 0.04 * result.sizes["parameter"]), *curves]
    return parts


def _default(result: xr.Dataset, parts: dict[str, list[_Part]]) -> list[_Part]:
    """What an instrument would show comes first."""
    if "fit" in parts:
        return parts["fit"]
    if result.sizes.get("frequency", 0) >= _FEWEST_FREQUENCIES:
        return parts["spectrum"]
    if "spectrum" in parts:
        return [_Part(draw_readings, 0.5), *parts["fields"]]
    record, totals = parts.get("series", [])[:-1], parts.get("series", [])[-1:]
    is_faradaic = record and "reaction" in result.dims  # the record then says all that matters
    return [*record, *parts["fields"], *([] if is_faradaic else totals)]


def _is_whole(result: xr.Dataset) -> bool:
    """Whoever cuts a result at a time or a position wants to see its fields."""
    return all(result[name].ndim for name in result.coords)
