"""Every piece's derivative against central differences of the whole residual."""

from dataclasses import replace

import numpy as np
import pytest

from pnpcore.discrete.coupled.border import Borders
from pnpcore.discrete.coupled.linearised import Change, Linearised
from pnpcore.discrete.coupled.system import System
from pnpcore.discrete.coupled.terms import Stage
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import Model
from tests.coupled.cells import LEVELS, case, couple, ion, load


def everything(level, cells):
    species = {
        "O": ion(2, 1, volume=0.03, energy="x"),
        "R": ion(1, 0.5, volume=0.01, diffusivity="where(x < 0.3, 0, 1)"),
        "A": ion(-1, "where(x < 0.5, 3, 2.5)", diffusivity=2),
        "N": ion(0, 1, volume=0.02),
    }
    reactions = {
        "pair": {"equation": "O + A = R + 1.5 N", "forward": 3, "backward": "1 + x"},
        "free": {"equation": "N -> 0", "rate": "conc(N) * conc(A) / (1 + conc(N))"},
    }
    wall = {"side": "x_max", "potential": 0.3, "stern": 0.7, "resistance": 2}
    wall["reactions"] = couple(rate_constant=2, alpha=0.3) | {
        "adsorb": {"equation": "2 N -> 0", "forward": 1}
    }
    described = case(
        species, cells=cells, reactions=reactions, electrostatics=level, solvent_volume=0.01
    )
    described["boundaries"] = {
        "x_min": {"potential": 0, "reservoir": {"A": 3, "N": 0}},
        "work": wall,
    }
    flow = (
        {"x": "1 - x"}
        if len(cells) == 1
        else {"x": "sin(pi*x)*cos(pi*y)", "y": "-cos(pi*x)*sin(pi*y)"}
    )
    return load(described | {"fixed_charge": "where(x < 0.5, 0.5, 0)", "velocity": flow})


@pytest.mark.parametrize("cells", [(8,), (6, 3)])
@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("unexplained", [None, 0.0], ids=["plain", "incremental"])
def test_newtons_matrix_is_the_residuals_derivative(level, cells, unexplained):
    cell, random = everything(level, cells), np.random.default_rng(3)
    system, drive = System(Model(cell.problem, cell.solver)), Drive.at(cell.problem, 0.0)
    before = system.state_of(cell.problem.species.initial, 0 * drive.fixed_charge)
    stage = replace(Stage(drive, 7.0, before, drive), unexplained=unexplained)
    state = before.like(before.values + 0.4 * random.random(before.values.shape))
    direction = before.like(random.normal(size=before.values.shape))

    def evaluate(state, derive=False):
        change = (state - before).nodes[system.nodes.species]
        return system.evaluate(system.point(stage, state, change, system.scale(state)), derive)

    at = evaluate(state, derive=True)
    linear = Linearised(system, at, Borders(system).at(at))
    rows, border = linear.effect(Change(direction.nodes.T.copy(), direction.shift))
    ahead, behind = (evaluate(state + h * direction) for h in (1e-6, -1e-6))
    np.testing.assert_allclose(
        rows, (ahead.residual - behind.residual) / 2e-6, rtol=1e-6, atol=1e-7
    )
    expected = (linear.imbalance(ahead) - linear.imbalance(behind)) / 2e-6
    np.testing.assert_allclose(border, expected, rtol=1e-6)
