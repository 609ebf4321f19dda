import numpy as np
import pytest

from pnpcore.discrete.drive import Drive
from pnpcore.discrete.flux import SCHEMES
from pnpcore.discrete.model import Model
from pnpcore.discrete.response import Linearisation
from pnpcore.nonlinear.equations import StepEquations
from pnpcore.nonlinear.jacobian import Jacobian
from pnpcore.nonlinear.screening import Screening
from pnpcore.settings import SolverSettings
from tests.problems import centres, electrodes, graded, make_problem


@pytest.mark.parametrize("flux", SCHEMES)
@pytest.mark.parametrize("shape", [(12,), (8, 6), (4, 4, 6), (26, 26)])
@pytest.mark.parametrize("rate", [1e4, 1.0, 0.0])
@pytest.mark.parametrize("wall", [{}, {"reservoir": [2, None, 1], "stern": 0.3}])
def test_jacobian_against_finite_differences(flux, shape, rate, wall):
    rng, edges = np.random.default_rng(1), [graded(n, 0.5 / n) for n in shape]
    solid = len(shape) > 1 and abs(centres(edges)[0] - 0.6) < 0.12  # cuts off a pocket
    initial = rng.uniform(0.5, 2, (3, *shape))
    problem = make_problem(
        edges, electrodes(1.0, **wall), 1e-3, (1, 2, -1), initial, (1, 0.3, 2), solid=solid
    )
    model = Model(problem, SolverSettings(flux=flux))
    equations = StepEquations(model, Drive.at(problem, 0), rate, problem.species.initial)
    potential, v = rng.uniform(-0.5, 0.5, (2, problem.volume.size))

    def at(potential):
        return equations.evaluate(potential, problem.species.initial, 1e-14)

    point = at(potential)
    state = Linearisation(model.transport, point.rates, point.concentration)
    product = Jacobian(model, state, point.inverse, rate).apply(v, 1e-10)
    difference = (at(potential + 1e-5 * v).residual - at(potential - 1e-5 * v).residual) / 2e-5
    ionic = np.abs(difference - model.poisson @ v).max()
    np.testing.assert_allclose(product, difference, rtol=0, atol=1e-6 * ionic)


@pytest.mark.parametrize("rate", [1e2, 1e4, 1e6])
def test_the_preconditioner_knows_that_a_double_layer_charges(rate):
    """Taken for a contact, the layer would leave eigenvalues of 0.2 and less."""
    problem = make_problem([graded(24, 1e-4), graded(8, 0.05)], electrodes(0.0), kappa=1e-6)
    model, initial = Model(problem, SolverSettings()), problem.species.initial
    equations = StepEquations(model, Drive.at(problem, 0), rate, initial)
    point = equations.evaluate(0 * initial[0], initial, 1e-14)
    state = Linearisation(model.transport, point.rates, point.concentration)
    jacobian, precondition = (
        Jacobian(model, state, point.inverse, rate),
        Screening(model, state, rate),
    )
    product = [precondition(jacobian.apply(v, 1e-10)) for v in np.eye(len(initial[0]))]
    sizes = np.abs(np.linalg.eigvals(product))
    assert 0.5 < sizes.min() < sizes.max() < 1.5
