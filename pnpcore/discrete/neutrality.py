"""Poisson's equation with no set potential has a solution only in a neutral cell."""

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.discrete.problem import Problem

_NEUTRAL = 1e-8  # net charge against the total of both signs


def net_charge_share(
    problem: Problem, concentration: Floats, fixed_charge: Floats, wall_charge: Floats
) -> float:
    """The net charge over the total of both signs; exactly 0 if the cell counts as neutral."""
    ions = problem.species.valence * (concentration @ problem.volume)
    parts = np.concatenate([ions, fixed_charge, wall_charge])
    net, total = float(parts.sum()), float(np.abs(parts).sum())
    return net / total if abs(net) > _NEUTRAL * total else 0.0
