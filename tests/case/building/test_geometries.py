"""Conservation, positivity and energy decay in seeded random geometries."""

import numpy as np
import pytest

from pnpcore.case import load_case
from tests.case.cells import axis
from tests.problems import assert_theorems, march

GRIDS = [
    ("spherical", (40,)),
    ("cylindrical", (40,)),
    ("cylindrical", (14, 12)),
    ("cylindrical", (30, 28)),
    ("planar", (30, 28)),
    ("planar", (12, 8, 6)),
]


def random_cell(rng, geometry, shape):
    """A charged dielectric shell cuts off a pocket, which has an electrode of its own."""

    def number(low, high):
        return float(rng.uniform(low, high))

    start, kappa = float(rng.choice([0, 0.1])), 10 ** number(-3, 0)
    distance = "x" if len(shape) == 1 else "sqrt(x^2 + (y - 0.5)^2)"
    boundaries = {"x_max": {"potential": number(-8, 8), "stern": 10 ** number(-1, 2)}}
    if len(shape) > 1:
        boundaries["pad"] = {"side": "y_min", "where": "x > 0.7", "potential": number(-8, 8)}
        boundaries["y_max"] = {"surface_charge": kappa * number(-3, 3)}
    return {
        "parameters": {"r": distance},
        "geometry": geometry,
        "kappa": f"{kappa} * where(x > 0.8, 1, 0.2 + x)",
        "grid": {
            name: axis(start, 1, n, finest=0.5 / n) for name, n in zip("xyz", shape, strict=False)
        },
        "species": {
            f"ion{k}": {
                "valence": int(valence),
                "initial": f"{number(0.1, 1)} * (1.1 + sin({number(1, 20)} * r))",
                "diffusivity": f"where(r > 0.85, {10 ** number(-2, 1)}, 1 + x)",
            }
            for k, valence in enumerate(rng.choice([-2, -1, 1, 2], 3))
        },
        "solids": {
            "core": {"where": "r < 0.22", "potential": number(-8, 8)},
            "shell": {"where": "0.42 < r < 0.6", "kappa": kappa / 40, "surface_charge": kappa},
        },
        "boundaries": boundaries,
        "steady": {},
    }


@pytest.mark.parametrize(("geometry", "shape"), GRIDS)
@pytest.mark.parametrize("seed", range(4))
def test_the_theorems_hold_with_curvature_patches_and_solids(geometry, shape, seed):
    rng = np.random.default_rng([seed, *shape])
    problem, dt = load_case(random_cell(rng, geometry, shape)).problem, 10 ** rng.uniform(-4, 2)
    assert_theorems(problem, march(problem, dt, 4 * dt, order=1 + seed % 2))
