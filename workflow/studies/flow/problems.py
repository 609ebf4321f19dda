"""The flows of the study: those with a known answer, those that keep a solution uniform, and those
that multigrid is tried on."""

from pathlib import Path
from typing import Any

from workflow.plan.known import Problem
from workflow.plan.solves import Run

_SPEEDS = (100, 400, 1600, 6400)  # rpm
_CURRENT = ("current", "A m-2")


def case(name: str) -> Path:
    return Path(__file__).with_name("cases") / f"{name}.yaml"


def _levich(speed: int, schmidt: int) -> Run:
    parameters = {"speed": f"{speed} rpm", "diffusion": f"{1e-6 / schmidt} m^2/s"}
    return Run(case("rotating_disc"), parameters, labels={"series": f"Sc = {schmidt}"})


def _koutecky_levich(speed: int, bias: float) -> Run:
    k0 = 1e-5
    couple = {"equation": "O + e- -> R", "formal_potential": 0, "rate_constant": f"{k0} m/s"}
    changes = {"boundaries.x_min": {"potential": f"{bias} V", "reactions": {"couple": couple}}}
    labels = {"series": f"{bias} V", "k0": k0, "bias": bias}
    return Run(case("rotating_disc"), {"speed": f"{speed} rpm"}, changes, labels)


PROBLEMS = {
    "levich": Problem(
        "Levich",
        [_levich(speed, schmidt) for schmidt in (100, 1000, 10000) for speed in _SPEEDS],
        ("angular speed in rad/s", "1"),
        _CURRENT,
        "xy",
    ),
    "koutecky_levich": Problem(
        "Koutecky-Levich",
        [_koutecky_levich(speed, bias) for bias in (-0.2, -0.1, 0) for speed in _SPEEDS],
        ("angular speed in rad/s", "1"),
        _CURRENT,
        "x",
    ),
    "leveque": Problem(
        "Leveque",
        [Run(case("channel"), {"mean": f"{mean} m/s"}) for mean in (0.03, 0.1, 0.3)],
        ("shear rate in 1/s", "1"),
        _CURRENT,
    ),
    "taylor_aris": Problem(
        "Taylor-Aris",
        [Run(case("tube"))],
        ("time", "s"),
        ("dispersion over diffusion", "1"),
        file="tube",
    ),
    "streaming": Problem(
        "Streaming current",
        [Run(case("slit"), {"zeta": f"{zeta} mV"}) for zeta in (-25, -60, -100)],
        ("zeta potential", "V"),
        ("current", "A m-1"),
    ),
}

_AXIS = {"from": 0, "to": 1, "cells": 12, "finest": 0.03}
_OPEN = {"potential": 0, "reservoir": True}
_FROM_AXIS = "((x - 0.5)^2 + (y - 0.5)^2)"
_DIPOLE = f"0.04 / {_FROM_AXIS}^2"


def _vortex(speed: str) -> dict[str, str]:
    return {"x": f"{speed} * sin(pi*x) * cos(pi*y)", "y": f"-{speed} * cos(pi*x) * sin(pi*y)"}


UNIFORM: dict[str, dict[str, Any]] = {
    "slowing towards a wall, 1D": {"velocity.x": "-1e4 * x^2"},
    "closed vortex": {"grid.y": _AXIS, "velocity": _vortex("1e4"), "boundaries": {}},
    "pulsing flow in a tube": {
        "geometry": "cylindrical",
        "grid.y": _AXIS,
        "velocity.y": "1e4 * (1 - x^2) * (2 + sin(5000 * t))",
        "boundaries": {"y_min": _OPEN, "y_max": {"outlet": True}},
    },
    "past a round post": {
        "grid.y": _AXIS | {"cells": 24, "finest": 0.01},
        "solids.post": {"where": f"{_FROM_AXIS} < 0.04", "kappa": 1e-4},
        "velocity.x": f"1e4 * (1 - {_DIPOLE} * ((x - 0.5)^2 - (y - 0.5)^2))",
        "velocity.y": f"-1e4 * {_DIPOLE} * 2 * (x - 0.5) * (y - 0.5)",
        "boundaries": dict.fromkeys(("x_min", "x_max", "y_min", "y_max"), _OPEN),
    },
    "swirling along a duct, 3D": {
        "grid.y": _AXIS,
        "grid.z": _AXIS,
        "velocity": _vortex("1e4") | {"z": "1e5 * x * (1 - x) * y * (1 - y)"},
        "boundaries": {"z_min": _OPEN, "z_max": {"outlet": True}},
    },
}

DIRECTIONS: dict[str, dict[str, str]] = {
    "east": {"x": "top"},
    "west": {"x": "-top"},
    "north": {"y": "top"},
    "south": {"y": "-top"},
    "north-east": {"x": "0.8 * top", "y": "0.6 * top"},
    "north-west": {"x": "-0.6 * top", "y": "0.8 * top"},
    "south-west": {"x": "-0.8 * top", "y": "-0.6 * top"},
    "south-east": {"x": "0.6 * top", "y": "-0.8 * top"},
    "vortex": _vortex("top"),
}
