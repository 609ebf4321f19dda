import numpy as np
import pytest

from pnpcore import ConvergenceError
from pnpcore.analyses import steady
from pnpcore.discrete.flux import SCHEMES
from pnpcore.settings import SolverSettings
from tests import reference
from tests.problems import centres, electrodes, graded, make_problem, march, series, uniform

PATHS = {
    "tuned": {},
    "paper": {"linear": "bicgstab_ilu", "first_guess": "previous", "safeguards": False},
    "fixed point": {"method": "fixed_point", "relaxation": 0.7},
}


@pytest.mark.parametrize("flux", SCHEMES)
@pytest.mark.parametrize("shape", [(40,), (10, 6), (28, 26), (6, 6, 6)])
def test_every_path_matches_a_plain_sparse_direct_solve(flux, shape):
    edges = [graded(n, 0.3 / n) for n in shape]
    sides = electrodes(lambda t: 2 + 30 * t, reservoir=[1, None, 2], stern=2.0)
    sides |= {"y_min": {"charge": 0.1}} if len(shape) > 1 else {}
    x = sum(centres(edges))
    problem = make_problem(
        edges, sides, 0.1 + 0.1 * (x > 0.5), (1, 2, -1), (1 + x, 0.5, 2), (1, 0.3, 2), -x
    )
    concentration, potential = reference.backward_euler(problem, 0.005, 3, flux)
    for settings in PATHS.values():
        last = march(problem, 0.005, 0.015, flux=flux, **settings)[-1]
        np.testing.assert_allclose(last.potential, potential, rtol=0, atol=3e-10)
        np.testing.assert_allclose(last.concentration, concentration, rtol=1e-9)


def stiff_cell(kappa, voltage, others=()):
    edges = [graded(48, min(kappa**0.5 / 30, 0.01)), *others]
    return make_problem(edges, electrodes(voltage), kappa, (1, 2, -1), (1, 0.5, 2), (1, 0.3, 2))


@pytest.mark.parametrize("others", [(), (uniform(26),)])
@pytest.mark.parametrize("dt", [1e-6, 1e-3, 1e3])
def test_thin_layers_and_high_voltages_need_no_more_krylov_iterations(others, dt):
    for kappa in (1e-2, 1e-5, 1e-8):
        steps = march(stiff_cell(kappa, 40.0, others), dt, 2 * dt)
        work = [step.work for step in steps[1:]]
        assert len(work) == 2
        assert sum(w.krylov_iterations for w in work) < 10 * sum(w.iterations for w in work)


@pytest.mark.parametrize("flux", SCHEMES)
@pytest.mark.parametrize("others", [(), (uniform(26),)])
def test_a_thousand_thermal_voltages_do_not_overflow(flux, others):
    steps = march(stiff_cell(1e-2, 1000.0, others), 1.0, 3.0, flux=flux)
    assert np.isfinite(series(steps, "free_energy")).all()
    assert series(steps, "min_concentration").min() >= 0
    np.testing.assert_allclose(steps[-1].amount, [1, 0.5, 2], rtol=1e-13)
    # Every ion has gone to a wall, whose charge is then theirs plus the bare capacitor's.
    assert steps[-1].boundary_charge[0] == pytest.approx(2 + 1e-2 * 1000, rel=0.01)


@pytest.mark.parametrize("others", [(), (uniform(26),)])
def test_an_unreachable_tolerance_is_recognised(others):
    problem = stiff_cell(1e-6, 5.0, others)
    steps = march(problem, 1e-3, 2e-3, tolerance=1e-22)
    assert [step.work.round_off_stops for step in steps] == [0, 1, 1]
    assert max(step.work.iterations for step in steps) < 15
    usual = march(problem, 1e-3, 2e-3)
    np.testing.assert_allclose(steps[-1].potential, usual[-1].potential, rtol=0, atol=1e-9)


@pytest.mark.parametrize("wall", ["solid", "slow"])
def test_multigrid_matches_elimination_around_a_thin_closed_wall(wall, monkeypatch):
    edges = [uniform(70)] * 2
    ring = abs(np.hypot(*(np.array(centres(edges)) - 0.5)) - 0.23) < 0.012
    sides = electrodes(8.0, reservoir=[1, 1])
    sides["x_min"]["reservoir"] = [1, 1]
    slow = {"diffusivity": [np.where(ring, 1e-5, 1)] * 2}
    barrier = {"solid": ring} if wall == "solid" else slow
    problem = make_problem(edges, sides, np.where(ring, 2e-5, 1e-3), **barrier)
    exact = steady.solve_steady(problem, SolverSettings())
    monkeypatch.setattr(steady, "WIDEST_BAND_COLD", 0)
    for state in steady.solve_steady(problem, SolverSettings()), march(problem, 1e16, 1e16)[-1]:
        np.testing.assert_allclose(state.potential, exact.potential, rtol=0, atol=1e-8)
        assert state.work.iterations <= exact.work.iterations + 4


@pytest.mark.parametrize("dt", [1e9, 1e20])
def test_multigrid_keeps_a_closed_pocket_in_an_endless_step(dt):
    """The pocket's amount is dt times the sum of a residual, and so of that sum's rounding."""
    edges = [uniform(40), uniform(30)]
    wall = abs(centres(edges)[0] - 0.5) < 0.02
    sides = electrodes(3.0, reservoir=[1, 1]) | {"y_min": {"charge": 0.05}}
    problem = make_problem(edges, sides, 1e-2, solid=wall)
    exact, last = steady.solve_steady(problem, SolverSettings()), march(problem, dt, dt)[-1]
    np.testing.assert_allclose(last.potential, exact.potential, rtol=0, atol=1e-8)
    assert last.size == dt and last.work.iterations <= exact.work.iterations + 4
    assert np.abs(last.balance_defect).max() < 1e-11


def test_a_failed_step_is_retried_as_smaller_ones_and_recorded():
    problem = make_problem([uniform(50)], electrodes(1.0), kappa=0.005)
    steps = march(problem, 0.01, 0.02, method="fixed_point")
    assert steps[1].work.step_cuts > 0 and steps[1].size < 0.01
    assert {0.01, 0.02} <= set(series(steps, "time"))


def test_the_error_gives_the_time_the_history_and_advice():
    problem = make_problem([uniform(50)], electrodes(1.0), kappa=0.005)
    with pytest.raises(ConvergenceError, match=r"t = 0 .*history.*e[-+]0.*Try solver.method"):
        march(problem, 0.01, 0.02, method="fixed_point", safeguards=False)


def test_a_sink_that_empties_a_cell_fails_at_that_time():
    problem = make_problem([uniform(8)], electrodes(0.0), source=lambda t: (-2.0, -2.0))
    with pytest.raises(ConvergenceError, match=r"t = 0\.5 .*removes more"):
        march(problem, 0.2, 1.0)
