"""Cells with a flow, and what must hold for every one of them."""

import numpy as np

from pnpcore.case import load_case
from tests.case.cells import axis, cell

INLET, OUTLET = {"reservoir": True}, {"outlet": True}
THROUGH = {"x_min": INLET, "x_max": OUTLET}
VORTEX = {"x": "sin(pi*x) * cos(pi*y)", "y": "-cos(pi*x) * sin(pi*y)"}
# Potential flow round a cylinder of radius 1, which slips along it.
ROUND = {"x": "1 - (x^2 - y^2) / (x^2 + y^2)^2", "y": "-2*x*y / (x^2 + y^2)^2"}
ROD = {"rod": {"where": "x^2 + y^2 < 1"}}
OPEN = {"x_min": INLET, "x_max": OUTLET, "y_min": INLET, "y_max": INLET}


def flowing(velocity, boundaries=THROUGH, axes="xy", cells=8, ends=(0, 1), **changes):
    base = {
        "electrostatics": "supported",
        "grid": {name: axis(*ends, cells) for name in axes},
        "species": {"dye": {"valence": 0, "initial": 1}},
        "velocity": velocity,
        "boundaries": boundaries,
    }
    return cell(**base | changes)


def around_a_rod(velocity=ROUND, cells=20, **changes):
    return flowing(velocity, OPEN, cells=cells, ends=(-3, 3), solids=ROD, **changes)


def problem_of(source):
    case = load_case(source)
    assert not case.warnings
    return case.problem


def imbalance(problem, time=0.0):
    """The worst net flow of a cell, over the sum of its flows' sizes, in units of round-off."""
    faces = problem.flow.faces.at(time).reshape(-1, *problem.shape)
    walls = problem.flow.walls.at(time)
    entering = np.array([np.roll(row, 1, a) for a, row in enumerate(faces)])
    net, gross = (faces - entering).sum(axis=0), (abs(faces) + abs(entering)).sum(axis=0)
    net = net.ravel() + np.bincount(problem.walls.cell, walls, net.size)
    gross = gross.ravel() + np.bincount(problem.walls.cell, abs(walls), net.size)
    assert gross.any() and not gross[~problem.fluid].any()
    assert (walls[problem.flow.outlet] >= 0).all()
    return (abs(net[gross > 0]) / gross[gross > 0]).max() / np.finfo(float).eps


def outflow(problem, name, time=0.0):
    return problem.by_boundary(problem.flow.walls.at(time))[problem.boundaries.index(name)]
