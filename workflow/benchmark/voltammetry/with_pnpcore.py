"""The voltammogram in pnpcore, from the case's keys to the result."""

from typing import Any

import numpy as np

import pnpcore
from pnpcore.toolkit.results import Floats
from workflow.benchmark.voltammetry import experiment as given
from workflow.benchmark.voltammetry.search import STEPS, Setting

_CELLS, _FINEST_UM = (12, 16, 24, 32, 48, 64, 96), (0.1, 0.3, 1, 3)
_TOLERANCES = [10 ** (-k / 3) for k in range(6, 22)]

LADDERS: list[list[Setting]] = [
    [{"cells": cells, "finest_um": finest, key: rung} for rung in rungs]
    for cells in _CELLS
    for finest in _FINEST_UM
    for key, rungs in (("steps", STEPS), ("tolerance", _TOLERANCES))
]


def current(decay: float, setting: Setting) -> Floats:
    """With no setting, pnpcore chooses its grid and steps, and estimates its error."""
    case = _case(decay)
    if setting:
        finest = f"{setting['finest_um']} um"
        case["grid"]["x"] |= {"cells": setting["cells"], "finest": finest, "at": [0]}
        case["accuracy"] = "unchecked"
        if "steps" in setting:
            case["transient"] |= {"step": f"{given.DURATION / setting['steps']} s", "order": 2}
        else:
            case["transient"] |= {"step": {"tolerance": setting["tolerance"]}}
    result = pnpcore.solve(pnpcore.load_case(case))
    return np.array(result.instantaneous_current.sel(boundary="x_min")[1:])


def _case(decay: float) -> dict[str, Any]:
    diffusing = {"diffusivity": f"{given.DIFFUSIVITY} m^2/s"}
    sweep = f"sweep({given.SCAN_RATE} V/s, {given.START} V, {given.VERTEX} V, {given.START} V)"
    couple = {"equation": "O + e- = R", "formal_potential": 0}
    return {
        "electrostatics": "supported",
        "area": f"{given.AREA} m^2",
        "grid": {"x": {"from": 0, "to": "2 mm"}},
        "species": {
            "O": diffusing | {"valence": 1, "initial": f"{given.CONCENTRATION} mM"},
            "R": diffusing | {"valence": 0, "initial": 0},
        },
        "reactions": {"loss": {"equation": "R -> 0", "forward": f"{decay} /s"}},
        "boundaries": {
            "x_min": {"potential": sweep, "reactions": {"couple": couple}},
            "x_max": {"potential": 0, "reservoir": True},
        },
        "transient": {"end": f"{given.DURATION:g} s"},
    }
