"""The 1-norms of the paper's A, L and W at the end of a case's only step."""

import numpy as np
from numpy.typing import ArrayLike

import pnpcore
from pnpcore.toolkit.cases import Case
from pnpcore.toolkit.matrices import first_step_matrices


def measure(case: Case) -> dict[str, float]:
    final = pnpcore.solve(case).isel(time=-1)
    a, laplacian, w = first_step_matrices(case, final.potential.to_numpy(), float(final.time))
    highest = final.concentration.max(["x", "y"]).to_numpy()
    hx, hy = map(np.diff, case.problem.edges)
    return {
        "cond_A": max(_norm(each) * _norm(np.linalg.inv(each)) for each in a),
        "norm_L": _norm(laplacian),
        "norm_inverse_L": _norm(np.linalg.inv(laplacian)),
        "norm_W": _norm(w),
        "norm_inverse_W": _norm(np.linalg.inv(w)),
        "strength": float(case.problem.species.valence**2 @ highest),
        "hx_min": hx.min(),
        "hx_max": hx.max(),
        "hy_min": hy.min(),
        "hy_max": hy.max(),
    }


def _norm(matrix: ArrayLike) -> float:
    return float(np.linalg.norm(matrix, 1))
