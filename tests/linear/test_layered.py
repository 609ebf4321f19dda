import tracemalloc

import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

from pnpcore.analyses.transient import March
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import Model
from pnpcore.linear import layered as module
from pnpcore.linear.layered import layered
from pnpcore.linear.sparse import to_sparse
from pnpcore.linear.stationary import Stationary
from pnpcore.settings import FixedStep, SolverSettings, Transient
from tests.problems import centres, electrodes, graded, make_problem, march, series, uniform

SQUARE = [uniform(30), uniform(26)]


def grounded(*names):
    return {name: {"potential": 0.0} for name in names}


def transport(potential, rate, edges=SQUARE, **options):
    problem = make_problem(edges, options.pop("sides", electrodes(1.0)), **options)
    model = Model(problem, SolverSettings())
    rates = model.transport.rates(potential(*centres(edges)).ravel(), Drive.at(problem, 0))
    return model, model.transport.matrix(rates, rate)


@pytest.mark.parametrize(
    ("across", "held"),
    [
        ([7], ["x_min"]),
        ([7], ["y_min"]),
        ([8], ["y_max", "x_max"]),
        ([300], ["y_min", "y_max"]),
        ([4, 5], ["x_min", "y_min", "z_max"]),
    ],
)
def test_transforms_invert_even_layers_exactly(across, held):
    edges = [graded(10, 1e-3), *(uniform(n, 2.0) for n in across)]
    problem = make_problem(edges, grounded(*held), kappa=1 + centres(edges)[0])
    matrix = Model(problem, SolverSettings()).poisson.matrix
    rhs = np.random.default_rng(0).normal(size=len(problem.volume))
    inverse, exact = layered(matrix, 0), spsolve(to_sparse(matrix, 0), rhs)
    assert inverse.mismatch < 1e-11
    np.testing.assert_allclose(inverse(rhs), exact, atol=1e-10 * abs(exact).max())


def test_a_floating_potential_is_found_up_to_a_constant():
    poisson = Model(make_problem(SQUARE, {"x_min": {"charge": 0.0}}), SolverSettings()).poisson
    charge = poisson.neutralised(np.random.default_rng(0).normal(size=30 * 26))
    assert poisson.exact
    np.testing.assert_allclose(poisson @ poisson.approximate(charge), charge, atol=1e-10)


@pytest.mark.parametrize("edges", [[uniform(90), uniform(60)], [graded(60, 1e-4), uniform(40)]])
@pytest.mark.parametrize("accuracy", [0.1, 1e-3, 1e-6])
def test_a_rough_solve_for_the_potential_is_as_good_as_asked(edges, accuracy):
    """Single precision serves for the roughest."""
    poisson = Model(make_problem(edges, electrodes(1.0)), SolverSettings()).poisson
    x, y = (values.ravel() for values in centres(edges))
    for exact in (np.sin(3 * x) * np.cos(y), np.random.default_rng(0).normal(size=len(x))):
        error = poisson.solve(poisson @ exact, accuracy) - exact
        assert abs(error).max() < accuracy * abs(exact).max()


def test_any_drift_between_the_layers_is_exact():
    _, matrix = transport(lambda x, y: 30 * np.cos(4 * x), 5.0)
    x = layered(matrix, 0)(matrix.storage)
    np.testing.assert_allclose(x, spsolve(to_sparse(matrix, 0), matrix.storage), rtol=1e-9)


@pytest.mark.parametrize("rate", [1e4, 1e2, 1e-2])
@pytest.mark.parametrize("wave", [0.5, 3, 12])
def test_the_mismatch_covers_the_error_that_is_left(rate, wave, monkeypatch):
    monkeypatch.setattr(module, "MOST_MISMATCH", np.inf)
    _, matrix = transport(lambda x, y: 0.02 * np.cos(wave * y) * (1 + x), rate)
    inverse = layered(matrix, 0)
    for error in (np.ones(780), np.sign(np.cos(7 * centres(SQUARE)[1])).ravel()):
        left = error - inverse(to_sparse(matrix, 0) @ error)
        assert 0 < abs(left).max() < inverse.mismatch


@pytest.mark.parametrize(
    "options",
    [
        {"potential": lambda x, y: 5 * y},
        {"diffusivity": [1 + centres(SQUARE)[1]] * 2},
        {"sides": {"y_min": {"potential": 3.0, "reservoir": [1, 1]}}, "rate": 1.0},
        {"edges": [uniform(30), graded(26, 0.01)]},
    ],
)
def test_uneven_layers_are_left_to_multigrid(options):
    model, matrix = transport(**{"potential": lambda x, y: x, "rate": 100.0} | options)
    assert layered(matrix, 0) is None
    assert not isinstance(model.solvers.invert(matrix), Stationary)


@pytest.mark.parametrize("slope", [0.5, 15.0])
def test_a_borrowed_preconditioner_gives_the_answer_however_poor_it_is(slope):
    model, flat = transport(lambda x, y: 0 * x, 100.0)
    _, matrix = transport(lambda x, y: slope * y, 100.0)
    inverse = model.solvers.invert(matrix, similar=model.solvers.invert(flat))
    assert isinstance(inverse, Stationary) and not inverse.exact
    rhs = np.tile(matrix.storage, (2, 1))
    exact = [spsolve(to_sparse(matrix, k), rhs[k]) for k in range(2)]
    ones = np.ones(rhs.shape)
    for x in (
        inverse.refine(rhs, ones, 1e-11),
        inverse.refine(rhs, 0 * ones, 1e-11),
        inverse.solve(rhs, 1e-11),
        inverse.solve(rhs, 1e-11, like=ones, guess=ones),
    ):
        np.testing.assert_allclose(x, exact, rtol=1e-8)


@pytest.mark.parametrize(
    ("error", "sign", "kept"), [(3e-8, 1, True), (3e-7, 1, False), (3e-8, -1, False)]
)
def test_a_guess_is_kept_only_if_its_residual_proves_it(error, sign, kept):
    """The proof needs a positive right-hand side, and one cell is enough to spoil it."""
    model, matrix = transport(lambda x, y: x + y / 50, 100.0)
    rhs = np.tile(matrix.storage, (2, 1))
    rhs[:, 0] *= sign
    spoilt = rhs * (1 + error * (np.arange(780) == 5))
    guess = np.array([spsolve(to_sparse(matrix, k), spoilt[k]) for k in range(2)])
    assert np.array_equal(model.solvers.invert(matrix).refine(rhs, guess, 1e-6), guess) == kept


def test_a_kept_guess_does_not_pass_for_convergence(monkeypatch):
    problem = make_problem(SQUARE, electrodes(1.0))
    exact = march(problem, 1e-3, 2e-3, tolerance=1e-12)
    monkeypatch.setattr("pnpcore.nonlinear.iteration._SHARE", 1e6)  # so that solves are very rough
    rough = march(problem, 1e-3, 2e-3, method="fixed_point")
    np.testing.assert_allclose(rough[-1].potential, exact[-1].potential, rtol=0, atol=2e-10)


@pytest.mark.parametrize(("kappa", "reservoir"), [(1.0, None), (1e-3, None), (0.1, 1.0)])
def test_a_run_agrees_with_multigrid_s(kappa, reservoir, monkeypatch):
    sides = electrodes(1.0, reservoir=[reservoir] * 2) | {"y_min": {"charge": 0.1 * kappa}}
    problem = make_problem(SQUARE, sides, kappa=kappa)
    fast = march(problem, 1e-3, 4e-3)
    monkeypatch.setattr(module, "MOST_MISMATCH", 0.0)
    general = march(problem, 1e-3, 4e-3)
    for name in ("potential", "concentration"):
        np.testing.assert_allclose(series(fast, name), series(general, name), rtol=0, atol=3e-10)


def test_a_gentle_run_holds_few_arrays(monkeypatch):
    """64 for each cell keep 128^3 cells within 1.3 GB."""
    monkeypatch.setattr("pnpcore.linear.solvers._keep_freed_memory", lambda: None)
    monkeypatch.setattr("pnpcore.linear.vectors.FEWEST_TO_SHARE", 36**3)  # it counts as large
    sides, plan = electrodes(1.0), Transient(7e-3, FixedStep(1e-3), 1, (0.0, 7e-3))
    problem = make_problem([uniform(36)] * 3, sides)
    march(problem, 1e-3, 2e-3)  # loads the kernels
    tracemalloc.start()
    try:
        for _ in March(problem, plan, SolverSettings()):
            pass
        arrays = tracemalloc.get_traced_memory()[1] / problem.volume.nbytes
    finally:
        tracemalloc.stop()
    assert arrays < 64 - 18  # the case and its first snapshot


@pytest.mark.parametrize("unit", [1e-120, 1.0, 1e120])
@pytest.mark.parametrize(("rate", "single"), [(100.0, True), (1e-3, False)])
def test_single_precision_costs_no_digits_at_any_magnitude(unit, rate, single):
    model, matrix = transport(lambda x, y: x + y / 50, rate)
    inverse = model.solvers.invert(matrix)
    assert inverse.means[0].single == single
    rhs = unit * matrix.storage * np.exp(-8 * centres(SQUARE)[1].ravel()) * np.ones((2, 1))
    exact = np.array([spsolve(to_sparse(matrix, k), rhs[k]) for k in range(2)])
    for x in (inverse.refine(rhs, 0.9 * exact, 1e-11), inverse.solve(rhs, 1e-11, like=exact)):
        np.testing.assert_allclose(x, exact, rtol=1e-10 if single else 1e-7)
