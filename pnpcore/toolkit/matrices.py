"""The matrices of a case's first step in full, taken from the solver's own operators."""

from typing import NamedTuple

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case import Case
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import Model
from pnpcore.discrete.response import Linearisation
from pnpcore.nonlinear.equations import StepEquations
from pnpcore.nonlinear.jacobian import Jacobian

_EXACT = 1e-15


class StepMatrices(NamedTuple):
    """The last two are divided by the cell volumes."""

    transport: Floats  # one for each species
    poisson: Floats
    newton: Floats


def first_step_matrices(case: Case, potential: Floats, step: float) -> StepMatrices:
    """Of a dimensionless case, at the potential that its first backward Euler step ends with."""
    problem = case.problem
    rate, volume = 1 / step, problem.volume[:, np.newaxis]
    model = Model(problem, case.solver, widest_band=max(case.shape))
    equations = StepEquations(model, Drive.at(problem, 0.0), rate, problem.species.initial)
    state = equations.evaluate(potential.ravel(), problem.species.initial, _EXACT)
    linear = Linearisation(model.transport, state.rates, state.concentration)
    jacobian = Jacobian(model, linear, state.inverse, rate)
    transport = model.transport.matrix(state.rates, rate)

    units = np.eye(len(volume))
    a = np.stack([transport @ np.tile(unit, (len(transport), 1)) for unit in units], axis=-1)
    laplacian = np.column_stack([model.poisson @ unit for unit in units]) / volume
    w = np.column_stack([jacobian.apply(unit, _EXACT) for unit in units]) / volume
    return StepMatrices(a, laplacian, w)
