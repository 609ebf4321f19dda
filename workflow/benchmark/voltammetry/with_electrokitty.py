"""The voltammogram in ElectroKitty: backward Euler steps on a geometric grid, in C++."""

import numpy as np
from electrokitty import ElectroKitty

from pnpcore.toolkit.results import Floats
from workflow.benchmark.voltammetry import experiment as given
from workflow.benchmark.voltammetry.search import STEPS, Setting

_REVERSIBLE = 100.0  # k0 in m/s, since it has no Nernstian couple

# `first` is the first interval over the whole depth. No interval can be over twice the one before.
LADDERS: list[list[Setting]] = [
    [{"points": points, "first": first, "steps": steps} for steps in STEPS]
    for points in (9, 11, 13)
    for first in (1.8e-3, 2.5e-3, 3.5e-3, 5e-3, 7e-3, 1e-2)
    if first * (2**points - 1) > 1
]


def current(decay: float, setting: Setting) -> Floats:
    simulation = ElectroKitty("E(1): O = R \n C: R > P")
    simulation.V_potential(given.START, given.VERTEX, given.SCAN_RATE, 0, 0, setting["steps"] + 1)
    simulation.create_simulation(
        kin=[[0.5, _REVERSIBLE, 0.0], [float(decay)]],
        cell_const=[given.TEMPERATURE, 0.0, 0.0, given.AREA],
        Diffusion_const=[given.DIFFUSIVITY] * 3,
        isotherm=[],
        Spatial_info=[setting["first"], setting["points"], 1e-6, 0.0],  # no rotation
        Species_information=[[], [given.CONCENTRATION, 0.0, 0.0]],
    )
    return np.array(simulation.simulate()[1])
