"""The 1-norms of the matrices of a case's first step, taken from the solver's own operators."""

import numpy as np

import pnpcore
from pnpcore.arrays import Floats
from pnpcore.case import Case
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import Model
from pnpcore.discrete.response import Linearisation
from pnpcore.nonlinear.equations import StepEquations
from pnpcore.nonlinear.jacobian import Jacobian

_EXACT = 1e-15


def norms(case: Case) -> dict[str, float]:
    """Of the paper's A, L and W; its L and W are the solver's divided by the cell volumes."""
    result, problem = pnpcore.solve(case).isel(time=-1), case.problem
    rate, volume = 1 / float(result.time), problem.volume[:, np.newaxis]
    model = Model(problem, case.solver, widest_band=max(case.shape))
    equations = StepEquations(model, Drive.at(problem, 0.0), rate, problem.species.initial)
    state = equations.evaluate(result.potential.to_numpy().ravel(), problem.species.initial, _EXACT)
    linear = Linearisation(model.transport, state.rates, state.concentration)
    jacobian = Jacobian(model, linear, state.inverse, rate)
    transport = model.transport.matrix(state.rates, rate)

    units = np.eye(len(volume))
    a = np.stack([transport @ np.tile(unit, (len(transport), 1)) for unit in units], axis=-1)
    laplacian = np.column_stack([model.poisson @ unit for unit in units]) / volume
    w = np.column_stack([jacobian.apply(unit, _EXACT) for unit in units]) / volume
    hx, hy = map(np.diff, problem.edges)
    return {
        "cond_A": max(_norm(each) * _norm(np.linalg.inv(each)) for each in a),
        "norm_L": _norm(laplacian),
        "norm_inverse_L": _norm(np.linalg.inv(laplacian)),
        "norm_W": _norm(w),
        "norm_inverse_W": _norm(np.linalg.inv(w)),
        "strength": float(problem.species.valence**2 @ state.concentration.max(axis=1)),
        "hx_min": hx.min(),
        "hx_max": hx.max(),
        "hy_min": hy.min(),
        "hy_max": hy.max(),
    }


def _norm(matrix: Floats) -> float:
    return float(np.linalg.norm(matrix, 1))
