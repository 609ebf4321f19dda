"""A fit's data as points and its model as lines, with the residuals below or beside them."""

from pathlib import PurePath
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.lines import Line2D

from pnpcore.output.units import percent, show_fitted
from pnpcore.plotting.labels import shown
from pnpcore.plotting.style import plain

RESPONSES = ("impedance_real", "current", "potential")
_MOST_MARKERS = 400  # in one curve; more would hide the model
_MOST_NAMED = 7  # files, as there are colours
_LEAST_SWEEP = 0.01  # V
_POINTS: dict[str, Any] = {
    "linestyle": "",
    "marker": "o",
    "markersize": 3,
    "markeredgewidth": 0,
    "alpha": 0.45,
}
_MINUS = "\N{MINUS SIGN}"


def draw_values(figure: SubFigure, result: xr.Dataset) -> None:
    names = ("parameter", "fitted_value", "fitted_error", "fitted_units")
    rows = zip(*(result[name].values for name in names), strict=True)
    values = [f"{plain(name)} = {show_fitted(*rest)}" for name, *rest in rows]
    values.append(f"residual {percent(result.attrs['residual'])}")
    lines = ["      ".join(values[k : k + 5]) for k in range(0, len(values), 5)]
    figure.text(0.5, 0.5, "\n".join(lines), ha="center", va="center")


def draw_fit(figure: SubFigure, result: xr.Dataset, response: str) -> None:
    """The files in which that one of `RESPONSES` was fitted."""
    points = result[[name for name, each in result.items() if each.dims == ("point",)]].load()
    points = points.isel(point=np.isfinite(points[f"residual_{response}"]))
    files = {int(n): file for n, file in points.groupby("data_file")}
    if response == "impedance_real":
        main = _draw_spectra(figure, points, files)
    else:
        main = _draw_series(figure, points, files, response)
    names = str(result.attrs["data_files"]).splitlines()
    keys = [
        Line2D([], [], color="0.3", label="data", **_POINTS),
        Line2D([], [], color="0.3", label="model"),
    ]
    if 1 < len(files) <= _MOST_NAMED:
        labels = {n: plain(PurePath(names[n - 1]).name) for n in files}
        keys += [Line2D([], [], color=_colour(n), label=label) for n, label in labels.items()]
    main.legend(handles=keys)


def _colour(number: int) -> str:
    return f"C{number - 1}"


def _draw_series(
    figure: SubFigure, points: xr.Dataset, files: dict[int, xr.Dataset], response: str
) -> Axes:
    is_swept = response == "current" and all(map(_is_swept, files.values()))
    along = "potential" if is_swept else "time"
    main, below = figure.subplots(2, sharex=True, height_ratios=[5, 2])
    x, y = (
        shown(name, points[f"measured_{name}"], points[f"measured_{name}"].units)
        for name in (along, response)
    )
    for number, file in files.items():
        places, colour = file[f"measured_{along}"] * x.factor, _colour(number)
        some = slice(None, None, 1 + len(places) // _MOST_MARKERS)
        measured = file[f"measured_{response}"] * y.factor
        main.plot(places[some], measured[some], color=colour, **_POINTS)
        line = colour if len(files) > 1 else "black"
        main.plot(places, file[f"model_{response}"] * y.factor, color=line, linewidth=1)
        below.plot(places, 100 * file[f"residual_{response}"], color=colour, linewidth=0.7)
    main.set_ylabel(y.label)
    _finish_residuals(below, x.label, "the peak" if response == "current" else "the range")
    return main  # type: ignore[no-any-return]


def _is_swept(file: xr.Dataset) -> bool:
    if "measured_potential" not in file:
        return False
    potential = file["measured_potential"].to_numpy()
    if not np.ptp(potential) > _LEAST_SWEEP:
        return False
    rows, _ = np.histogram(potential, bins=10)  # steps leave most of their range empty
    return bool(np.median(rows) > 0.2 * rows.mean())


def _draw_spectra(figure: SubFigure, points: xr.Dataset, files: dict[int, xr.Dataset]) -> Axes:
    panels = figure.subplot_mosaic([["nyquist", name] for name in ("modulus", "phase", "residual")])
    nyquist, modulus, phase, residual = (
        panels[name] for name in ("nyquist", "modulus", "phase", "residual")
    )
    units = points["measured_impedance_real"].units
    sizes = np.hypot(points["measured_impedance_real"], points["measured_impedance_imag"])
    factor, label = shown("|Z|", sizes, units)
    for number, file in files.items():
        file, colour = file.sortby("measured_frequency"), _colour(number)
        frequency = file["measured_frequency"]
        line: dict[str, Any] = {"color": colour if len(files) > 1 else "black", "linewidth": 1}
        for source, style in (("measured", _POINTS | {"color": colour}), ("model", line)):
            real, imaginary = (file[f"{source}_impedance_{p}"].values for p in ("real", "imag"))
            nyquist.plot(real * factor, -imaginary * factor, **style)
            modulus.loglog(frequency, np.hypot(real, imaginary) * factor, **style)
            phase.semilogx(frequency, -np.degrees(np.arctan2(imaginary, real)), **style)
        for part, name, dashes in (("real", "Re Z", "-"), ("imag", "Im Z", "--")):
            named = name if number == min(files) else None
            values = 100 * file[f"residual_impedance_{part}"]
            residual.semilogx(frequency, values, dashes, color=colour, linewidth=0.8, label=named)
    nyquist.set(xlabel=label.replace("|Z|", "Re Z"), ylabel=label.replace("|Z|", f"{_MINUS}Im Z"))
    nyquist.set_aspect("equal", adjustable="datalim")
    for panel, name in ((modulus, label), (phase, f"{_MINUS}phase (°)")):
        panel.sharex(residual)
        panel.set_ylabel(name)
        panel.tick_params(labelbottom=False)
    residual.legend(ncols=2, loc="lower right", bbox_to_anchor=(1, 0.92))
    _finish_residuals(residual, shown("frequency", 1, frequency.units).label, "|Z|")
    return nyquist


def _finish_residuals(panel: Axes, along: str, yardstick: str) -> None:
    panel.axhline(0, color="0.6", linewidth=0.6, zorder=0)
    panel.set(xlabel=along, ylabel=f"data {_MINUS} model\n(% of {yardstick})")
