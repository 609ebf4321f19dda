import numpy as np
import pytest

from pnpcore.discrete.drive import Drive
from pnpcore.discrete.flux import SCHEMES
from pnpcore.discrete.model import Model
from pnpcore.discrete.response import Linearisation
from pnpcore.nonlinear.equations import StepEquations
from pnpcore.nonlinear.jacobian import Jacobian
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
