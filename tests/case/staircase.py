"""Errors of a staircase sphere against closed forms; prints the table in docs/case-files.md."""

import numpy as np

from pnpcore.case import load_case
from tests.case.cells import axis, cell, salt, steady_charge

DEBYE_LENGTH, SIGNAL = 0.25, 1e-3


def errors(cells_per_radius, shift):
    """Of the surface charge, and of an electrode's charge without and with a Stern layer."""
    offset = shift / cells_per_radius
    radius = 1 + offset

    def ball(**solid):
        return cell(
            geometry="cylindrical",
            grid={
                "x": axis(0, 3, 3 * cells_per_radius),
                "y": axis(-3 - offset, 3 - offset, 6 * cells_per_radius),
            },
            species=salt(0.5 / DEBYE_LENGTH**2),
            solids={"ball": {"where": f"x^2 + y^2 < {radius**2}", **solid}},
            boundaries={"x_max": {"potential": 0, "reservoir": True}},
        )

    diffuse = 1 / radius + 1 / DEBYE_LENGTH
    computed = [
        load_case(ball(kappa=1, surface_charge=1)).problem.fixed_charge.at(0).sum(),
        steady_charge(ball(potential=SIGNAL), "ball") / SIGNAL,
        steady_charge(ball(potential=SIGNAL, stern=1), "ball") / SIGNAL,
    ]
    exact = 4 * np.pi * radius**2 * np.array([1, diffuse, diffuse / (1 + diffuse)])
    return abs(computed / exact - 1)


def worst_errors(cells_per_radius):
    return np.max([errors(cells_per_radius, shift) for shift in (0, 0.13, 0.31, 0.47)], axis=0)


if __name__ == "__main__":
    for cells in (10, 20, 40, 80):
        print(cells, *(f"{error:.2%}" for error in worst_errors(cells)))
