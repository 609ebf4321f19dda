import numpy as np
import pytest

from pnpcore import CaseError
from pnpcore.analyses.steady import solve_steady
from pnpcore.settings import SolverSettings
from tests.problems import electrodes, graded, make_problem, march, uniform

BULK = [1, 0.5, 2]


def steady(problem, **settings):
    return solve_steady(problem, SolverSettings(**settings))


def between_reservoirs(voltage, left, right):
    sides = electrodes(voltage, reservoir=right)
    sides["x_min"]["reservoir"] = left
    return sides


@pytest.mark.parametrize("voltage", [-8.0, 1.0, 8.0])
@pytest.mark.parametrize("offset", [0.0, 500.0])
def test_grahame_charge_of_a_mixture_wherever_the_zero_of_potential_is(voltage, offset):
    sides = {
        "x_min": {"potential": voltage + offset},
        "x_max": {"potential": offset, "reservoir": BULK},
    }
    problem = make_problem([graded(800, 1e-8)], sides, 1e-4, (1, 2, -1), BULK)
    exact = np.sqrt(2e-4 * np.dot(BULK, np.expm1(-voltage * np.array([1, 2, -1]))))
    assert steady(problem).boundary_charge[0] == pytest.approx(np.sign(voltage) * exact, rel=1e-3)


@pytest.mark.parametrize("wall", [30.0, 100.0, 1000.0])
def test_a_very_high_wall_is_in_equilibrium_with_its_reservoir(wall):
    state = steady(make_problem([uniform(5000)], electrodes(wall, reservoir=[1, 1]), 0.01))
    np.testing.assert_allclose(state.concentration, np.exp([[-1], [1]] * state.potential), 1e-9)


@pytest.mark.parametrize("voltage", [0.1, 40.0, 1000.0])
@pytest.mark.parametrize("shape", [(8,), (8, 4, 4), (12, 11, 11)])
def test_ohms_law_on_a_coarse_grid_a_million_debye_lengths_wide(voltage, shape):
    sides = between_reservoirs(voltage, [1, 1], [1, 1])
    problem = make_problem([uniform(n) for n in shape], sides, 1e-12, diffusivity=(1, 3))
    np.testing.assert_allclose(steady(problem).current, [4 * voltage, -4 * voltage], rtol=1e-9)


def test_goldman_flux_where_the_field_is_constant():
    problem = make_problem([uniform(10)], between_reservoirs(3.0, [2], [5]), 1e12, (2,), (1,))
    assert steady(problem).outflow[0, 1] == pytest.approx(
        -6 * (2 - 5 * np.exp(-6)) / np.expm1(-6), rel=1e-10
    )


def test_current_saturates_at_a_cation_selective_wall():
    problem = make_problem([graded(400, 1e-6)], between_reservoirs(-6.0, [1, None], [1, 1]), 1e-9)
    assert steady(problem).current[1] == pytest.approx(2 * (1 - np.exp(-3)), rel=2e-3)


@pytest.mark.parametrize("held", [[None] * 3, [1, None, None], BULK])
@pytest.mark.parametrize("kappa", [1, 1e-4, 1e-8])
@pytest.mark.parametrize("voltage", [-40.0, 3.0])
def test_closed_mixed_and_open_cells_end_where_long_steps_do(held, kappa, voltage):
    edges = [graded(60, min(kappa**0.5 / 30, 0.01))]
    problem = make_problem(edges, electrodes(voltage, reservoir=held), kappa, (1, 2, -1), BULK)
    state, late = steady(problem), march(problem, 1e12, 3e12)[-1]
    np.testing.assert_allclose(state.potential, late.potential, rtol=0, atol=1e-8)
    closed = [value is None for value in held]
    np.testing.assert_allclose(state.amount[closed], np.array(BULK)[closed], rtol=1e-14)


def test_the_drive_is_raised_in_stages_when_one_solve_fails():
    problem = make_problem([graded(60, 1e-4)], electrodes(20.0), 1e-4)
    staged = steady(problem, max_iterations=5)
    assert staged.work.step_cuts > 0
    np.testing.assert_allclose(staged.potential, steady(problem).potential, rtol=0, atol=1e-9)


def test_a_source_without_an_outlet_is_refused():
    sides = electrodes(0.0, reservoir=[1, None])
    with pytest.raises(CaseError, match=r"species\.ion1\.source"):
        steady(make_problem([uniform(5)], sides, source=lambda t: (1.0, 1.0)))


@pytest.mark.parametrize(("cells", "intrinsic", "length"), [(20, 1e-25, 200), (400, 1e-9, 15000)])
@pytest.mark.parametrize("voltage", [0.0, -200.0])
def test_a_thyristor_from_a_cold_start(cells, intrinsic, length, voltage):
    """Its two inner layers float. The holes' Fermi level is monotonic, and flat at no voltage."""
    doping = np.repeat([-0.3, 1, -0.3, 1], cells // 4)
    holes = np.where(doping < 0, -doping, intrinsic**2 / doping)
    carriers = np.array([holes, intrinsic**2 / holes])
    sides = between_reservoirs(voltage + np.log(holes[-1] / holes[0]), *carriers.T[[0, -1]])
    edges = [uniform(cells, length)]
    state = steady(make_problem(edges, sides, initial=carriers, fixed_charge=doping))
    level = np.log(state.concentration[0] / holes[-1]) + state.potential
    assert np.diff(level).min() > -1e-9
    assert voltage or (np.ptp(level) < 1e-9 and state.work.iterations < 15)
    assert level[0] == pytest.approx(voltage, abs=1e-6)
