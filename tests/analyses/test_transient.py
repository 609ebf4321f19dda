import math

import numpy as np
import pytest

from pnpcore import CaseError
from pnpcore.analyses.transient import March
from pnpcore.settings import EnergyRule, ErrorControl, FixedStep, SolverSettings, Transient
from tests.problems import centres, electrodes, graded, make_problem, march, series, uniform


def controlled(tolerance=1e-3, turning_points=()):
    return ErrorControl(tolerance, math.inf, turning_points)


def driven_cell(amplitude=2.0, **wall):
    sides = electrodes(lambda t: amplitude * np.sin(6 * t), **wall)
    return make_problem([graded(24, 0.01)], sides, kappa=0.02, diffusivity=(1, 2))


@pytest.mark.parametrize("order", [1, 2])
def test_order_in_time_on_a_mode_with_a_known_decay(order):
    edges = [uniform(16)]
    mode = np.cos(np.pi * centres(edges)[0])
    problem = make_problem(edges, electrodes(0.0), initial=(2 + mode, 2 + mode))
    exact = 2 + mode * np.exp(-0.2 * (32 * np.sin(np.pi / 32)) ** 2)
    errors = [
        np.abs(march(problem, 0.2 / n, 0.2, order)[-1].concentration - exact).max()
        for n in (80, 160)
    ]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.08)
    assert errors[1] < [2e-3, 2e-5][order - 1]


def test_second_order_on_a_driven_cell():
    ends = [march(driven_cell(), 0.5 / n, 0.5, 2)[-1].concentration for n in (100, 200, 400)]
    changes = np.abs(np.diff(ends, axis=0)).max(axis=(1, 2))
    assert np.log2(changes[0] / changes[1]) > 1.9


@pytest.mark.parametrize("amplitude", [2.0, 1e-3])
def test_the_error_follows_the_tolerance_at_any_amplitude(amplitude):
    problem = driven_cell(amplitude)
    exact = march(problem, 2.5e-4, 1.0, 2, tolerance=1e-12)[-1].potential
    for tolerance in (1e-3, 1e-4, 1e-5):
        rule = controlled(tolerance, (np.pi / 12, np.pi / 4))
        error = np.abs(march(problem, rule, 1.0, 2)[-1].potential - exact).max() / amplitude
        assert tolerance / 30 < error < 2 * tolerance


def test_second_order_damps_stiff_modes_and_counts_its_fallbacks():
    problem = make_problem([graded(40, 1e-3)], electrodes(20.0), kappa=1e-2)
    steps = march(problem, 0.5, 15.0, 2)
    assert sum(step.work.fallbacks for step in steps) > 0
    assert series(steps, "min_concentration").min() > 0
    assert np.ptp(np.log(steps[-1].concentration[0]) + steps[-1].potential) < 1e-8


@pytest.mark.parametrize("step", [0.3, EnergyRule(0.01, 0.3, 10.0), controlled()])
def test_steps_land_on_saves_and_breaks_and_see_the_data_before_a_break(step):
    problem = make_problem([uniform(10)], electrodes(lambda t: 1.0 * (t >= 0.7)))
    rule = FixedStep(step) if isinstance(step, float) else step
    plan = Transient(1.0, rule, 2, saves=(0.25, 0.1 * 7, 1.0), breaks=(0.7,))
    steps = list(March(problem, plan, SolverSettings()))
    saved = [step for step in steps if step.saved]
    assert [step.time for step in saved] == list(plan.saves)
    assert not saved[1].potential.any() and saved[2].potential[0] > 0.9
    assert series(steps, "size")[1:].min() > 1e-9


def test_the_energy_rule_sets_each_step_from_the_last():
    steps = march(make_problem([uniform(10)], electrodes(3.0)), EnergyRule(1e-3, 0.05, 1e5), 1.0)
    sizes = series(steps, "size")[1:]
    slope = np.diff(series(steps, "free_energy")) / sizes
    expected = np.maximum(1e-3, 0.05 / np.sqrt(1 + 1e5 * slope**2))
    np.testing.assert_allclose(sizes[:-1], [1e-3, *expected[:-2]], rtol=1e-9)


@pytest.mark.parametrize(("step", "order"), [(0.02, 1), (controlled(), 2), (1e6, 1)])
def test_an_open_cell_balances_its_amounts_and_currents(step, order):
    problem = driven_cell(reservoir=[2, 2])
    steps = march(problem, step, 3e6 if step == 1e6 else 1.0, order)
    left = np.cumsum(series(steps, "outflow").sum(axis=2) * series(steps, "size")[:, None], axis=0)
    np.testing.assert_allclose(series(steps, "amount") + left, 1, rtol=1e-12)
    current = series(steps, "current")
    assert np.abs(current.sum(axis=1)).max() < 1e-9 * np.abs(current).max()


def test_error_control_lets_go_of_a_species_that_has_drained_away():
    problem = make_problem([uniform(20)], electrodes(0.0, reservoir=[0, 0]))
    steps = march(problem, controlled(), 1000.0, 2)
    assert len(steps) < 500 and steps[-1].amount.max() < 1e-9


def test_error_control_takes_a_jump_just_after_the_start_for_one_at_the_start():
    sudden, constant = (
        march(make_problem([uniform(10)], electrodes(voltage)), controlled(), 1.0, 2)
        for voltage in (lambda t: 2.0 * (t > 0), 2.0)
    )
    np.testing.assert_allclose(series(sudden, "current"), series(constant, "current"), atol=1e-9)


def test_the_first_current_is_ohmic():
    first = march(make_problem([uniform(200)], electrodes(0.01), kappa=0.01), 1e-3, 1e-3)[0]
    np.testing.assert_allclose(first.current, [0.02, -0.02], rtol=0.006)


@pytest.mark.parametrize("stop", [0, 7, 30])
@pytest.mark.parametrize("as_if_large", [False, True])
def test_a_resumed_run_matches_an_uninterrupted_one(stop, as_if_large, monkeypatch):
    if as_if_large:
        monkeypatch.setattr("pnpcore.analyses.histories._LONG", 0)
    problem, settings = driven_cell(reservoir=[2, None]), SolverSettings()
    plan = Transient(1.0, controlled(), 2, (1.0,), breaks=(0.1,))
    whole = list(March(problem, plan, settings))
    first = March(problem, plan, settings)
    before = [step for _, step in zip(range(stop + 1), first, strict=False)]
    joined = before + list(March(problem, plan, settings, first.checkpoint()))
    for name in ("time", "potential", "outflow"):
        np.testing.assert_allclose(series(joined, name), series(whole, name), rtol=0, atol=1e-9)


def test_a_floating_cell_that_gains_charge_is_refused():
    problem = make_problem([uniform(5)], {"x_min": {}}, source=lambda t: (1.0, 0.0))
    with pytest.raises(CaseError, match=r"stay neutral, but at t = 0\.1"):
        march(problem, 0.1, 1.0)
