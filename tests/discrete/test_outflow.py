"""Flows through walls that are far below the one-way flows there."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import exprel

from pnpcore.analyses import impedance, steady
from pnpcore.settings import Impedance, SolverSettings
from tests.problems import centres, electrodes, graded, make_problem, march, series, uniform

CELLS, SILICON = 60, 1e-16
ACROSS = {"1D": (), "3D": (uniform(2), uniform(3)), "multigrid": (uniform(26, 100),)}


def diodes(voltage, minority=SILICON, across=()):
    """Two junctions back to back, between contacts that are full of electrons."""
    edges = [100 * graded(CELLS, 3e-3), *across]
    doping = np.where(abs(centres(edges)[0] - 50) < 25, -1.0, 1.0)
    holes = np.where(doping < 0, 1, minority)
    sides = electrodes(voltage, reservoir=[minority, 1])
    sides["x_min"]["reservoir"] = [minority, 1]
    return make_problem(edges, sides, 1.0, (1, -1), (holes, minority / holes), (1, 2), doping)


def solved(problem):
    return steady.solve_steady(problem, SolverSettings())


def slotboom(voltage, minority=SILICON):
    """The outflows, from the faces' resistances in series, which takes no subtraction."""
    problem = diodes(voltage, minority)
    x = [0, *centres(problem.edges)[0], 100]
    height = np.outer([1, -1], [voltage, *solved(problem).potential, 0])
    resistance = (np.diff(x) * np.exp(height[:, :-1]) * exprel(np.diff(height))).sum(axis=1)
    return np.outer(np.expm1(height[:, 0]) * [minority, 2] / resistance, [-1, 1])


@pytest.fixture(params=ACROSS)
def across(request, monkeypatch):
    if request.param == "multigrid":
        monkeypatch.setattr(steady, "WIDEST_BAND_COLD", 0)
        monkeypatch.setattr(impedance, "WIDEST_BAND_COLD", 0)
    return ACROSS[request.param]


def area(across):
    return np.prod([edges[-1] for edges in across])


def test_a_steady_leak_and_its_slope(across):
    problem, exact = diodes(4.0, across=across), slotboom(4.0) * area(across)
    state = solved(problem)
    np.testing.assert_allclose(state.outflow, exact, rtol=1e-7)
    assert (state.outflow_noise < 1e-6 * np.abs(exact)).all()

    slope = [1, -1] @ (slotboom(4.001) - slotboom(3.999))[:, 1] / 0.002 * area(across)
    answer = impedance.SmallSignal(problem, SolverSettings(), state, Impedance(0, ())).respond(
        1e-25
    )
    assert (1 / answer.impedance).real == pytest.approx(slope, rel=1e-5, abs=0)
    assert answer.noise < 1e-5 * abs(answer.impedance)


@pytest.mark.parametrize("others", [(), (uniform(6),)])
def test_a_leak_fifty_orders_below_the_one_way_flows(others):
    state = solved(diodes(4.0, 1e-50, others))
    np.testing.assert_allclose(state.outflow, slotboom(4.0, 1e-50), rtol=1e-10)
    assert (state.outflow_noise < 1e-5 * np.abs(state.outflow)).all()


def test_a_transient_carries_the_same_leak_and_balances_its_amounts(across):
    problem = diodes(4.0, across=across)
    start = np.repeat(solved(diodes(4.0)).concentration, problem.volume.size // CELLS, axis=1)
    steps = march(replace(problem, species=replace(problem.species, initial=start)), 1e12, 3e12)
    np.testing.assert_allclose(steps[-1].outflow, slotboom(4.0) * area(across), rtol=1e-4)
    assert (steps[-1].outflow_noise < 1e-3 * np.abs(steps[-1].outflow)).all()
    left = 1e12 * series(steps[1:], "outflow").sum(axis=(0, 2))
    np.testing.assert_allclose(steps[-1].amount + left, steps[0].amount, rtol=1e-13)


def test_a_flow_that_is_zero_is_within_its_noise(across):
    state = solved(diodes(0.0, across=across))
    assert (np.abs(state.outflow) < state.outflow_noise).all()
    assert state.outflow_noise.max() < 1e-6 * np.abs(slotboom(4.0)).min() * area(across)


@pytest.mark.parametrize("dt", [1e-16, 1e-8, 1.0])
@pytest.mark.parametrize("others", [(), (uniform(26),)])
def test_a_salt_at_rest_has_flows_and_charges_within_their_noise(dt, others):
    sides = {side: {"potential": 3.3, "reservoir": [0.7, 0.1, 0.9]} for side in ("x_min", "x_max")}
    problem = make_problem([graded(40, 1e-9), *others], sides, 1e-16, (1, 2, -1), (0.7, 0.1, 0.9))
    for step in march(problem, dt, 3 * dt, order=2):
        assert (np.abs(step.instantaneous_outflow) < step.outflow_noise).all()
        assert (np.abs(step.boundary_charge) < step.charge_noise).all()
