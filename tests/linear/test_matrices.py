import numpy as np
import pytest
from scipy.sparse.linalg import spilu

from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import Model
from pnpcore.linear import coarsening, graph_cycle, incomplete, krylov, stencil
from pnpcore.linear.incomplete import BicgstabInverse
from pnpcore.linear.inverse import BreakdownError
from pnpcore.linear.iterative import Iterative
from pnpcore.linear.multigrid import Multigrid
from pnpcore.linear.sparse import to_sparse
from pnpcore.settings import SolverSettings
from tests.problems import centres, electrodes, graded, make_problem, uniform

SHAPES = [(1,), (2,), (30,), (7, 5), (1, 6), (5, 1), (4, 6, 3), (3, 1, 4)]


def transport_matrix(edges, rate, depth=3.0, **options):
    problem = make_problem(edges, options.pop("sides", electrodes(1.0)), **options)
    model = Model(problem, SolverSettings())
    potential = depth * np.cos(3 * sum(centres(edges))).ravel()
    rates = model.transport.rates(potential, Drive.at(problem, 0))
    return model, model.transport.matrix(rates, rate)


def random_matrix(shape, rate=2.0):
    rng = np.random.default_rng(len(shape))
    edges = [np.cumsum(rng.uniform(0.1, 1, n + 1)) / n for n in shape]
    return *transport_matrix(edges, rate, sides=electrodes(1.0, reservoir=[1, None])), rng


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("rate", [2.0, 2j])
def test_elimination_matches_a_dense_solve(shape, rate):
    model, network, rng = random_matrix(shape, rate)
    rhs = rng.normal(size=network.excess.shape).astype(network.excess.dtype)
    x = model.solvers.invert(network).approximate(rhs)
    for k in range(2):
        exact = np.linalg.solve(to_sparse(network, k).toarray(), rhs[k])
        np.testing.assert_allclose(x[k], exact, rtol=1e-10)
    np.testing.assert_allclose(network @ x, rhs, atol=1e-11)


@pytest.mark.parametrize("edges", [[graded(200, 1e-9)], [graded(40, 1e-7), graded(10, 1e-3)]])
def test_elimination_keeps_every_digit_of_a_nearly_singular_system(edges):
    """After an endless step the answer is Boltzmann's, over 50 orders of magnitude."""
    model, network = transport_matrix(edges, rate=1e-100, depth=60.0)
    volume = model.problem.volume
    x = model.solvers.invert(network).approximate(np.tile(1e-100 * volume, (2, 1)))
    exact = np.exp(-np.array([network.height(0), network.height(1)]))
    np.testing.assert_allclose(x, exact / (exact @ volume)[:, None], rtol=1e-12)


@pytest.mark.parametrize("shape", SHAPES[3:])
def test_compiled_stencils_match_dense_algebra(shape):
    model, network, rng = random_matrix(shape)
    matrix, strides = to_sparse(network, 0).toarray(), model.lattice.strides
    arrays = network.forward[0], network.backward[0], network.excess[0]
    x, rhs, out = rng.normal(size=(3, len(matrix)))

    stencil.residual(*arrays, strides, x, rhs, out)
    np.testing.assert_allclose(out, rhs - matrix @ x, atol=1e-11)

    inverse = stencil.inverse_pivots(*arrays, strides)
    lower, upper = np.tril(matrix, -1), np.triu(matrix, 1)
    product = lower @ np.diag(inverse) @ upper
    fill = product.sum(axis=0) - np.diag(product)
    pivots = np.diag(matrix) - np.diag(product) + stencil.FILL_ON_DIAGONAL * fill
    np.testing.assert_allclose(1 / inverse, pivots, rtol=1e-11)

    stencil.sweep(*arrays[:2], inverse, strides, rhs, out)
    factors = (np.diag(pivots) + lower) @ np.diag(inverse) @ (np.diag(pivots) + upper)
    np.testing.assert_allclose(factors @ out, rhs, atol=1e-11)

    axis, below, above = model.lattice.faces()
    links = below, above, arrays[0][axis, below], arrays[1][axis, below]
    np.testing.assert_allclose(graph_cycle._inverse_pivots(*links, arrays[2]), inverse, rtol=1e-11)
    np.testing.assert_allclose(graph_cycle._sweep(*links, inverse, rhs.copy()), out, atol=1e-11)
    defect = graph_cycle._residual(*links, arrays[2], x, rhs)
    np.testing.assert_allclose(defect, rhs - matrix @ x, atol=1e-11)


@pytest.mark.parametrize("rate", [2.0, 2j])
def test_the_compiled_bicgstab_is_the_plain_one(rate):
    _, network, rng = random_matrix((30, 28), rate)
    rhs = rng.normal(size=network.excess.shape).astype(network.excess.dtype)
    compiled = BicgstabInverse(network)
    plain = Iterative(network, compiled.preconditioners, incomplete.METHOD)
    scale = rng.uniform(0.5, 2, len(rhs[0]))
    one, other = (inverse._krylov(0, rhs[0], 1e-11, scale) for inverse in (compiled, plain))
    assert one.iterations == other.iterations > 1
    np.testing.assert_allclose(one.x, other.x, atol=1e-9)

    for accuracy in (0.5, 1e-3, 1e-12):
        one, other = (i._solve(0, rhs[0], accuracy, scale, None) for i in (compiled, plain))
        np.testing.assert_allclose(one, other, atol=1e-9 * abs(other).max())
    with pytest.raises(BreakdownError, match="overflowed"):
        compiled._solve(0, np.nan * rhs[0], 1e-3, scale, None)

    matrix = to_sparse(network, 0)
    factors = spilu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0)
    np.testing.assert_allclose(compiled.approximate(rhs)[0], factors.solve(rhs[0]), rtol=1e-7)
    np.testing.assert_allclose(matrix @ compiled.solve(rhs, 1e-10)[0], rhs[0], atol=1e-8)


def test_coarse_matrix_of_a_uniform_grid_is_that_of_the_coarser_grid():
    fine, coarse = (transport_matrix([uniform(n)] * 2, 1.0, depth=0.0)[1] for n in (32, 16))
    [merger] = coarsening.mergers(fine.lattice, [np.full(32, 1 / 32)] * 2)
    parent, ones = merger.parent, np.ones(32**2)
    share, _ = coarsening.shares(parent, fine.height(0), ones, 256)
    merged = coarsening.merge_faces(fine.forward[0], fine.backward[0], (32, 1), parent, share, 256)
    np.testing.assert_allclose(merged, [coarse.forward[0], coarse.backward[0]])
    np.testing.assert_allclose(coarsening.restrict(parent, fine.storage, 256), coarse.storage)
    coarsening.add_prolonged(parent, share, np.arange(256.0), ones)
    np.testing.assert_array_equal(ones.reshape(32, 32)[::2, 1::2].ravel(), 1 + np.arange(256))


@pytest.mark.parametrize(
    "grid",
    [
        lambda n: [uniform(n)] * 2,
        lambda n: [graded(n, 1e-5)] * 2,
        lambda n: [graded(n // 4, 1e-3)] * 3,
    ],
)
@pytest.mark.parametrize("rate", [1e3, 1e-3])
def test_multigrid_needs_few_iterations_on_coarse_and_fine_grids(grid, rate):
    for n in (48, 160):
        edges = grid(n)
        model, network = transport_matrix(edges, rate, depth=10.0)
        cycle = Multigrid(network, 0, coarsening.mergers(model.lattice, [*map(np.diff, edges)]))
        matrix, scale = to_sparse(network, 0), np.exp(-network.height(0))
        exact = np.random.default_rng(n).uniform(size=len(scale))

        def operator(v, _, cycle=cycle, matrix=matrix, scale=scale):
            return cycle(matrix @ (v * scale)) / scale

        outcome = krylov.gmres(operator, operator(exact, 0), 1e-6, limit=14)
        assert outcome.converged


@pytest.mark.parametrize("method", [krylov.gmres, krylov.bicgstab])
@pytest.mark.parametrize("unit", [1.0, 1j])
def test_krylov_methods_match_a_dense_solve(method, unit):
    rng = np.random.default_rng(0)
    matrix = np.eye(40) + unit * rng.normal(size=(40, 40)) / 15
    rhs = unit * rng.normal(size=40)
    outcome = method(lambda v, _: matrix @ v, rhs, 1e-11, 40)
    assert outcome.converged
    np.testing.assert_allclose(outcome.x, np.linalg.solve(matrix, rhs), atol=1e-9)
    assert not method(lambda v, _: matrix @ v, rhs, 1e-11, 2).converged


def test_a_sweep_makes_a_noisy_solution_positive_without_moving_it():
    model, network, _ = random_matrix((7, 5), rate=1e6)
    rhs = np.full(network.excess.shape, 1e-30)
    rhs[:, 0] = 1e6
    exact = model.solvers.invert(network).approximate(rhs)
    noisy = exact - 1e-13
    swept = network.nonnegative_sweep(rhs, noisy)
    assert noisy.min() < 0 < swept.min()
    np.testing.assert_allclose(swept, exact, rtol=1e-14, atol=1e-13)


def test_gmres_is_not_satisfied_by_removing_a_mode_that_its_preconditioner_overstates():
    scales = np.array([1e6, *np.linspace(0.5, 2, 20)])
    outcome = krylov.gmres(lambda v, _: scales * v, scales.copy(), 0.01, 20)
    np.testing.assert_allclose(outcome.x[1:], 1, rtol=0.05)
