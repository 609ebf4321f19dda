"""Material coefficients, read back from the face weights to within the curvature of a cell."""

import math

import numpy as np

from pnpcore.arrays import Floats, Mask
from pnpcore.discrete.problem import Problem
from pnpcore.linear import vectors
from pnpcore.linear.lattice import Lattice

_BARRIER = 0.1  # of the diffusivity beside it


def coefficients(problem: Problem, weights: Floats) -> Floats:
    """Kappa or a diffusivity at each face, from its (axis, cell) weights."""
    values = vectors.apply(np.divide, weights, problem.volume)
    for axis, edges in enumerate(problem.edges):
        widths = edges[1:] - edges[:-1]
        gaps = (widths + np.concatenate([widths[1:], widths[:1]])) / 2
        along = values[axis].reshape(math.prod(problem.shape[:axis]), len(widths), -1)
        along *= (widths * gaps)[:, np.newaxis]
    return values


def open_faces(problem: Problem, lattice: Lattice) -> Mask | None:
    """The faces that are no barrier to any species; None if there is no barrier anywhere."""
    passable: Mask = problem.species.weights.min(axis=0) > 0
    usual = np.count_nonzero(passable)
    for weights in problem.species.weights:
        diffusivity = coefficients(problem, weights)
        if diffusivity.min(initial=np.inf, where=passable) > _BARRIER * diffusivity.max():
            continue
        best = diffusivity.max(axis=0)  # around each cell
        for axis, below, above in lattice.face_blocks:
            best[above] = np.maximum(best[above], diffusivity[axis, below])
        for axis, below, above in lattice.face_blocks:
            beside = np.maximum(best[below], best[above])
            passable[axis, below] &= diffusivity[axis, below] > _BARRIER * beside
    return None if problem.fluid.all() and np.count_nonzero(passable) == usual else passable
