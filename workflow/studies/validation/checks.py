"""What each validation case is compared with."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from scipy import constants, special

from pnpcore.toolkit.results import Floats, Numbers
from workflow.present import closed_forms as exact
from workflow.present.closed_forms import THERMAL_VOLTAGE
from workflow.present.results import Result, having

Parameters = dict[str, Any]


class Curve(NamedTuple):
    x: Floats
    computed: Numbers
    exact: Numbers
    formula: Callable[[float], float] | None = None  # for drawing between a few points

    def errors(self, pointwise: bool) -> Floats:
        """Relative to each exact value, or to the largest."""
        sizes = np.abs(self.exact)
        return np.asarray(
            np.abs(self.computed - self.exact) / (sizes if pointwise else sizes.max())
        )


def _profile(potential: Callable[[Floats, Parameters], Floats]) -> Callable[[list[Result]], Curve]:
    def compare(runs: list[Result]) -> Curve:
        (run,) = runs
        x = run.data.x.to_numpy()
        return Curve(x, run.data.potential.to_numpy(), potential(x, run.labels))

    return compare


def _against(
    swept: str, measure: Callable[[xr.Dataset], Any], formula: Callable[[Parameters], float]
) -> Callable[[list[Result]], Curve]:
    def compare(runs: list[Result]) -> Curve:
        rows = [(run.labels[swept], float(measure(run.data)), formula(run.labels)) for run in runs]
        x, computed, expected = np.transpose(sorted(rows))
        return Curve(x, computed, expected, lambda at: formula(runs[0].labels | {swept: at}))

    return compare


def _debye(p: Parameters) -> float:
    return exact.debye_length(p["epsilon"], p["salt"])


def _current(boundary: str) -> Callable[[xr.Dataset], Any]:
    return lambda result: result.current.sel(boundary=boundary)


def _grahame(p: Parameters) -> float:
    ions = {1: p["sodium"], 2: p["calcium"], -1: p["sodium"] + 2 * p["calcium"]}
    return exact.grahame(p["bias"], p["epsilon"], ions)


def _ohm(p: Parameters) -> float:
    ions = (2, p["d_cation"], p["salt"]), (-1, p["d_anion"], 2 * p["salt"])
    return float(exact.conductivity(*ions) * p["bias"] / p["gap"])


def _coaxial(p: Parameters) -> float:
    ions = (1, p["d_cation"], p["salt"]), (-1, p["d_anion"], p["salt"])
    return float(
        2 * np.pi * exact.conductivity(*ions) * p["bias"] / np.log(p["outer"] / p["inner"])
    )


def _layered(x: Floats, p: Parameters) -> Floats:
    drops = np.cumsum(
        [0, p["film"] / p["epsilon_film"], (p["gap"] - p["film"]) / p["epsilon_water"]]
    )
    return np.asarray(np.interp(x, [0, p["film"], p["gap"]], p["bias"] * drops / drops[-1]))


def _junction(runs: list[Result]) -> Curve:
    d_proton, d_anion = (runs[0].labels[name] for name in ("d_proton", "d_anion"))

    def formula(ratio: Any) -> Any:
        return THERMAL_VOLTAGE * np.log((d_proton / d_anion + 1) / (ratio + 1))

    def at_no_current(pair: list[Result]) -> float:
        currents = [float(run.data.current.sel(boundary="x_max")) for run in pair]
        # The field is uniform and x_min is at 0, so these two add up to the voltage at x_max.
        voltages = [float(run.data.potential[0] + run.data.potential[-1]) for run in pair]
        return float(np.polynomial.Polynomial.fit(currents, voltages, 1)(0))

    metals = np.unique([run.labels["d_metal"] for run in runs])
    computed = np.array([at_no_current(having(runs, d_metal=d)) for d in metals])
    return Curve(metals / d_anion, computed, formula(metals / d_anion), formula)


def _spectrum(runs: list[Result]) -> Curve:
    (run,) = runs
    p, frequency = run.labels, run.data.frequency.to_numpy()
    permittivity = p["epsilon"] * constants.epsilon_0
    cell = p["half_gap"], _debye(p), p["diffusion"], permittivity, permittivity / p["compact"]
    computed = (run.data.impedance_real + 1j * run.data.impedance_imag).to_numpy()
    return Curve(frequency, computed, exact.blocking_impedance(2 * np.pi * frequency, *cell))


def _manufactured(runs: list[Result]) -> Curve:
    """Every value of the three fields, against the mode that they are made of."""
    (run,) = runs
    final = run.data.isel(time=-1)
    mode = np.outer(np.cos(np.pi * final.x), np.cos(np.pi * final.y)).ravel()
    fields = np.concatenate([final.concentration.to_numpy().ravel(), np.ravel(final.potential)])
    return Curve(np.tile(mode, 3), fields, np.concatenate([2 + mode, 2 - mode, mode]))


@dataclass(frozen=True)
class Check:
    title: str
    x: tuple[str, str]  # a name and its SI unit
    y: tuple[str, str]
    compare: Callable[[list[Result]], Curve]  # takes the runs of one refinement
    order: int | None = 2  # None where the scheme is exact on any grid
    refined: str = "cells"
    pointwise: bool = True  # false for fields that decay to zero or change sign


_POTENTIAL, _BIAS = ("potential", "V"), ("voltage", "V")

CHECKS = {
    "gouy_chapman": Check(
        "Gouy-Chapman",
        ("distance", "m"),
        _POTENTIAL,
        _profile(lambda x, p: exact.gouy_chapman(x, p["bias"], _debye(p))),
        pointwise=False,
    ),
    "grahame": Check(
        "Grahame",
        _BIAS,
        ("charge", "C m-2"),
        _against("bias", lambda result: result.boundary_charge.sel(boundary="x_min"), _grahame),
    ),
    "stern": Check(
        "Stern",
        _BIAS,
        ("capacitance", "F m-2"),
        _against(
            "bias",
            lambda result: (-1 / (2 * np.pi * result.frequency * result.impedance_imag))[0],
            lambda p: exact.stern_capacitance(p["bias"], p["epsilon"], p["salt"], p["compact"]),
        ),
    ),
    "donnan": Check(
        "Donnan",
        ("fixed charge", "mol m-3"),
        _POTENTIAL,
        _against(
            "fixed",
            lambda result: result.potential.interp(x=0),
            lambda p: THERMAL_VOLTAGE * np.arcsinh(p["fixed"] / (2 * p["salt"])),
        ),
        order=None,
    ),
    "ohm": Check(
        "Ohm", _BIAS, ("current", "A m-2"), _against("bias", _current("x_max"), _ohm), order=None
    ),
    "goldman_hodgkin_katz": Check(
        "Goldman-Hodgkin-Katz",
        ("voltage", "1"),
        ("flux", "1"),
        _against(
            "bias",
            lambda result: result.outflow.sel(species="ion", boundary="x_max"),
            lambda p: (p["left"] - p["right"] * np.exp(p["bias"])) / special.exprel(p["bias"]),
        ),
        refined="Debye length / width",
        pointwise=False,
    ),
    "limiting_current": Check(
        "Limiting current",
        ("voltage", "1"),
        ("current", "1"),
        _against("bias", _current("x_max"), lambda p: -2 * np.expm1(-p["bias"] / 2)),
        order=1,
        refined="width / Debye length",
    ),
    "junction": Check("Junction", ("$D_M / D_{Cl}$", "1"), _POTENTIAL, _junction, order=None),
    "impedance": Check("Impedance", ("frequency", "Hz"), ("impedance", "ohm m2"), _spectrum),
    "sphere": Check(
        "Sphere",
        ("radius", "m"),
        _POTENTIAL,
        _profile(lambda r, p: p["bias"] * p["radius"] / r * np.exp((p["radius"] - r) / _debye(p))),
        pointwise=False,
    ),
    "pore": Check(
        "Pore",
        ("radius", "1"),
        ("potential", "1"),
        _profile(lambda r, p: p["bias"] * np.i0(r / p["debye"]) / np.i0(p["radius"] / p["debye"])),
    ),
    "layered_capacitor": Check(
        "Layered capacitor", ("distance", "m"), _POTENTIAL, _profile(_layered), order=None
    ),
    "coaxial_resistor": Check(
        "Coaxial resistor",
        ("outer radius", "m"),
        ("current", "A m-1"),
        _against("outer", _current("x_min"), _coaxial),
    ),
    "varying_coefficients": Check(
        "Varying coefficients",
        (r"$\cos \pi x \, \cos \pi y$", "1"),
        ("fields", "1"),
        _manufactured,
        pointwise=False,
    ),
}
