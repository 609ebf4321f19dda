"""An impedance spectrum as Nyquist and Bode plots, or as figures where it has too few points."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure

from pnpcore.arrays import Numbers
from pnpcore.output.units import show, show_with_error
from pnpcore.plotting.labels import shown

_TALLEST = 1.2  # of a Nyquist plot, against the largest real part


def capacitance(at: xr.Dataset) -> tuple[float, float]:
    """Im(1/Z) / omega at one frequency, and its error."""
    impedance = complex(float(at["impedance_real"]), float(at["impedance_imag"]))
    omega, error = 2 * np.pi * float(at["frequency"]), float(at.get("impedance_error", np.nan))
    return (1 / impedance).imag / omega, error / (abs(impedance) ** 2 * omega)


def draw_readings(figure: SubFigure, result: xr.Dataset) -> None:
    lines = [_reading(result.isel(frequency=k)) for k in range(result.sizes["frequency"])]
    figure.text(0.5, 0.5, "\n".join(lines), ha="center", va="center", fontsize="large")


def _reading(at: xr.Dataset) -> str:
    def figure(value: float, error: float, units: str) -> str:
        return show(value, units) if np.isnan(error) else show_with_error(value, error, units)

    error, ohms = float(at.get("impedance_error", np.nan)), at["impedance_real"].units
    real, imaginary = (figure(float(at[f"impedance_{p}"]), error, ohms) for p in ("real", "imag"))
    farads = figure(*capacitance(at), at["boundary_charge"].units.replace("C", "F"))
    frequency = show(float(at["frequency"]), at["frequency"].units)
    return f"At {frequency}: capacitance {farads}, Re Z {real}, Im Z {imaginary}"


def draw_spectrum(figure: SubFigure, result: xr.Dataset) -> None:
    result = result.sortby("frequency")
    frequency, units = result["frequency"], result["impedance_real"].units
    impedance = (result["impedance_real"] + 1j * result["impedance_imag"]).to_numpy()
    panels = figure.subplot_mosaic([["nyquist", "modulus"], ["nyquist", "phase"]])
    _draw_nyquist(panels["nyquist"], frequency, impedance, units)

    factor, label = shown("|Z|", np.median(np.abs(impedance)), units)
    panels["modulus"].loglog(frequency, np.abs(impedance) * factor, marker=".")
    panels["modulus"].set_ylabel(label)
    panels["modulus"].tick_params(labelbottom=False)
    panels["phase"].sharex(panels["modulus"])
    panels["phase"].semilogx(frequency, -np.angle(impedance, deg=True), marker=".")
    panels["phase"].set_xlabel(shown("frequency", 1, frequency.units).label)
    panels["phase"].set_ylabel("\N{MINUS SIGN}phase (°)")
    if -impedance[0].imag > impedance[0].real:  # the cell is then a capacitor
        figure.suptitle(_reading(result.isel(frequency=0)), fontsize="medium")


def _draw_nyquist(panel: Axes, frequency: xr.DataArray, impedance: Numbers, units: str) -> None:
    # To scale, a blocking electrode's spike would hide the arc, so the view leaves its top out.
    visible = np.abs(impedance.imag) <= _TALLEST * impedance.real.max()
    if visible.sum() < 3:
        visible[:] = True
    real = shown("Re Z", np.abs(impedance[visible]), units)
    imaginary = shown("\N{MINUS SIGN}Im Z", np.abs(impedance[visible]), units)
    points = impedance.conj() * real.factor
    panel.plot(points.real, points.imag, marker="o")
    panel.set(xlabel=real.label, ylabel=imaginary.label, aspect="equal")
    seen = points[visible]
    left, bottom = seen.real.min(initial=0), seen.imag.min(initial=0)
    side = 1.15 * max(seen.real.max() - left, seen.imag.max() - bottom)
    panel.set(xlim=(left, left + side), ylim=(bottom, bottom + side))

    labelled: list[complex] = []
    for point, value in zip(seen, frequency.to_numpy()[visible], strict=True):
        if all(abs(point - other) > 0.4 * side for other in labelled):
            labelled.append(point)
            on_the_right = point.real > left + 0.7 * side
            panel.annotate(
                show(value, frequency.units, 3),
                (point.real, point.imag),
                xytext=(-8 if on_the_right else 8, 10),
                arrowprops={"arrowstyle": "-", "linewidth": 0.5, "shrinkA": 0},
                textcoords="offset points",
                ha="right" if on_the_right else "left",
                fontsize="small",
            )
