"""The voltammogram in cvsim: semi-integration, with no grid, in plain Python."""

import numpy as np
from cvsim.mechanisms import E_qC

from pnpcore.toolkit.results import Floats
from workflow.benchmark.voltammetry import experiment as given
from workflow.benchmark.voltammetry.search import STEPS, Setting

# It has neither a Nernstian couple with a reaction nor a one-way reaction.
_REVERSIBLE = 1e8  # k0 in cm/s
_BACK_OVER_FORWARD = 1e-12

LADDERS: list[list[Setting]] = [[{"steps": steps} for steps in STEPS]]


def current(decay: float, setting: Setting) -> Floats:
    step = given.DURATION / setting["steps"]
    per_step = decay * step  # cvsim 1.0.0 applies its rate constants once a step
    scheme = E_qC(
        start_potential=given.START,
        switch_potential=given.VERTEX,
        reduction_potential=0.0,
        scan_rate=given.SCAN_RATE,
        c_bulk=given.CONCENTRATION,
        diffusion_reactant=1e4 * given.DIFFUSIVITY,
        diffusion_product=1e4 * given.DIFFUSIVITY,
        alpha=0.5,
        k0=_REVERSIBLE,
        k_forward=per_step,
        k_backward=per_step * _BACK_OVER_FORWARD,
        step_size=1e3 * given.SCAN_RATE * step,
        disk_radius=1e3 * given.RADIUS,
        temperature=given.TEMPERATURE,
    )
    return np.array(scheme.simulate()[1])
