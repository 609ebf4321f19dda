"""The spectra, voltammograms or transients of several points, laid over each other."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.figure import SubFigure

from pnpcore.arrays import Floats
from pnpcore.plotting.electrodes import applied_potential, controls, is_swept, working_electrode
from pnpcore.plotting.labels import is_mostly_early, shown
from pnpcore.plotting.style import plain
from pnpcore.plotting.voltammetry import look_past_the_spike

_WIDE_SPAN = 1e5  # of times, from which their axis is logarithmic


class _Curve(NamedTuple):
    """Each array is named as its axis should be."""

    x: xr.DataArray
    y: xr.DataArray


def has_curves(result: xr.Dataset) -> bool:
    return result.sizes.get("step_time", 0) > 2 or result.sizes.get("frequency", 0) > 1


def draw_overlays(figure: SubFigure, results: Sequence[xr.Dataset], labels: list[str]) -> None:
    is_spectrum = "frequency" in results[0].dims
    pairs = [_bode(result) for result in results] if is_spectrum else _transients(results)
    is_charging = str(pairs[0][0].y.name).startswith("charge")
    colours = colormaps["viridis"](np.linspace(0, 0.85, len(results)))
    panels = figure.subplots(1, 2)
    for panel, curves in zip(panels, zip(*pairs, strict=True), strict=True):
        first, along = curves[0], np.concatenate([curve.x for curve in curves])
        size = np.median(first.y) if is_spectrum else np.concatenate([c.y for c in curves])
        x = shown(plain(first.x.name), 1 if is_spectrum else along, first.x.units)
        y = shown(plain(first.y.name), size, first.y.units)
        for curve, colour, label in zip(curves, colours, labels, strict=True):
            panel.plot(curve.x * x.factor, curve.y * y.factor, color=colour, label=label)
        panel.set(xlabel=x.label, ylabel=y.label)
        if not (is_spectrum or is_charging) and str(first.y.name).startswith("current"):
            look_past_the_spike(panel, [curve.y["step_time"].to_numpy() for curve in curves])
        elif is_spectrum or (is_charging and _spans_decades(along)):
            panel.set_xscale("log")
    if is_spectrum:
        panels[0].set_yscale("log")
    figure.legend(handles=panels[0].lines, loc="outside right upper")


def _spans_decades(times: Floats) -> bool:
    return is_mostly_early(np.sort(times)) and bool(times.max() > _WIDE_SPAN * times.min())


def _bode(result: xr.Dataset) -> list[_Curve]:
    real, imaginary = (result[f"impedance_{part}"].sortby("frequency") for part in ("real", "imag"))
    modulus = real.copy(data=np.hypot(real, imaginary)).rename("|Z|")
    phase = real.copy(data=-np.degrees(np.arctan2(imaginary, real))).assign_attrs(units="°")
    frequency = real["frequency"]
    return [_Curve(frequency, modulus), _Curve(frequency, phase.rename("\N{MINUS SIGN}phase"))]


def _transients(results: Sequence[xr.Dataset]) -> list[list[_Curve]]:
    electrode = working_electrode(results, carrying_current=True)
    has_set_current = controls(results[0])[electrode] == "current"
    any_swept = any(is_swept(result, electrode) for result in results)
    any_charge = any(result["boundary_charge"].sel(boundary=electrode).any() for result in results)

    def curves(result: xr.Dataset) -> list[_Curve]:
        steps = result.sel(boundary=electrode).isel(step_time=slice(1, None))
        time = steps["step_time"].rename("time")
        current = steps.get("instantaneous_current", steps["current"])
        current = current.rename(f"current at {electrode}")
        if "boundary_potential" in steps and (has_set_current or any_swept or not any_charge):
            potential = applied_potential(steps).rename(f"potential at {electrode}")
            left = _Curve(potential, current) if any_swept else _Curve(time, potential)
        else:
            left = _Curve(time, steps["boundary_charge"].rename(f"charge at {electrode}"))
        return [left, _Curve(time, current)]

    return [curves(result) for result in results]
