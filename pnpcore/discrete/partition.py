"""An energy u of each species' own, such as Born's, that draws it from one place to another.

u is constant in each cell, so a face joins two half cells of diffusivity `D exp(-u)` in series.
That is exact for a step of any height, and of second order for a smooth u.
"""

import math

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.discrete.flux import across_a_step
from pnpcore.discrete.problem import Problem

OneWay = tuple[Floats, Floats]


def face_weights(problem: Problem) -> OneWay:
    """(species, axis, cell): upwards and downwards."""
    species, weights = problem.species, problem.species.weights
    if species.energies is None:
        return weights, weights
    assert species.lower_share is not None
    energy, shape = species.energies.cells, problem.shape
    strides = [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]
    steps = np.stack([np.roll(energy, -stride, axis=1) - energy for stride in strides], axis=1)
    up, down = across_a_step(steps, species.lower_share)
    return weights * up, weights * down


def wall_weights(problem: Problem, weights: Floats) -> OneWay:
    """(species, wall): outwards and inwards."""
    energies = problem.species.energies
    if energies is None:
        return weights, weights
    step = energies.walls - energies.cells[:, problem.walls.cell]
    outward, inward = across_a_step(step, np.ones(1))
    return weights * outward, weights * inward
