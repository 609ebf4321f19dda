"""Fields that a result shows, but that the solver has no need of."""

import math

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.problem import Problem


def metal_shift(problem: Problem, shift: Floats) -> Floats | float:
    """(cell,): what its circuit adds to the potential inside each solid electrode."""
    if not (problem.metal.any() and shift.any()):
        return 0.0
    from scipy import ndimage

    walls, shape = problem.walls, problem.shape
    label = ndimage.label(problem.metal.reshape(shape))[0].ravel()
    across = np.array(np.unravel_index(walls.cell, shape))
    across[walls.axis, np.arange(len(walls.cell))] += walls.side
    inside = label[np.ravel_multi_index(tuple(across), shape, mode="clip")]
    by_label = np.zeros(label.max() + 1)
    by_label[inside[inside > 0]] = shift[walls.boundary[inside > 0]]
    return by_label[label]


def cell_velocity(problem: Problem, drive: Drive) -> Floats:
    """(axis, cell): the mean of the flows through its two faces, over its cross-section."""
    if drive.face_flow is None or drive.wall_flow is None:
        return np.empty(0)
    walls, shape, total = problem.walls, problem.shape, drive.face_flow.copy()
    np.add.at(total, (walls.axis, walls.cell), walls.side * drive.wall_flow)
    for axis, edges in enumerate(problem.edges):
        total[axis] += np.roll(drive.face_flow[axis], math.prod(shape[axis + 1 :]))
        np.moveaxis(total[axis].reshape(shape), axis, -1)[...] *= np.diff(edges)
    return np.where(problem.fluid, total / (2 * problem.volume), np.nan)
