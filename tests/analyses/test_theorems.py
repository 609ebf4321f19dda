"""Conservation, positivity and energy decay, on seeded random problems."""

import numpy as np
import pytest

from tests.problems import (
    assert_theorems,
    centres,
    electrodes,
    make_problem,
    march,
    series,
    uniform,
)

PATHS = {
    "tuned": {},
    "second order": {"order": 2},
    "paper": {"linear": "bicgstab_ilu"},
    "fixed point": {"method": "fixed_point", "relaxation": 0.5},
}
SHAPES = [(40,), (9, 7), (27, 25), (6, 5, 6)]


def random_problem(rng, shape, smallest_kappa):
    edges = [np.cumsum(10 ** rng.uniform(-1, 0, n + 1)) * 2 / n for n in shape]
    valence = rng.choice([-3, -2, -1, 0, 1, 2], rng.integers(1, 5))
    kappa = 10 ** rng.uniform(np.log10(smallest_kappa), 0)
    solid = rng.random() < 0.5 and abs(centres(edges)[0] - edges[0].mean()) < 0.1
    sides = electrodes(rng.uniform(-10, 10), stern=10 ** rng.uniform(-1, 3))
    if len(shape) > 1:
        sides["y_max"] = {"charge": kappa * rng.uniform(-3, 3)}
    return make_problem(
        edges,
        sides,
        kappa * np.where(solid, 1 / 40, rng.uniform(0.5, 1, shape)),
        valence,
        initial=10 ** rng.uniform(-3, 0, (len(valence), *shape)),
        diffusivity=list(10 ** rng.uniform(-1, 1, (len(valence), *shape))),
        fixed_charge=kappa * rng.uniform(-1, 1, shape),
        solid=solid,
    )


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("seed", range(5))
def test_random_closed_cells(path, shape, seed):
    rng = np.random.default_rng([seed, *shape])
    sturdy = path in ("tuned", "second order")
    problem = random_problem(rng, shape, smallest_kappa=1e-4 if sturdy else 0.3)
    dt = 10 ** rng.uniform(-5, 3 if sturdy else -2)
    flux = ["scharfetter_gummel", "harmonic_mean"][seed % 2]
    assert_theorems(problem, march(problem, dt, 4 * dt, flux=flux, **PATHS[path]))


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("shape", [(40,), (27, 25)])
def test_exact_zeros_in_the_initial_data(path, shape):
    edges = [uniform(n) for n in shape]
    x = centres(edges)[0]
    problem = make_problem(edges, electrodes(1.0), initial=(1.0 * (x < 0.3), 1.0 * (x > 0.8)))
    steps = march(problem, 1e-3, 5e-3, **PATHS[path])
    assert steps[0].min_concentration.max() == 0
    assert_theorems(problem, steps)


def test_round_off_does_not_add_up_over_a_long_run():
    problem = make_problem([uniform(7)], electrodes(lambda t: np.sin(9 * t)), initial=(0.3, 0.7))
    amounts = series(march(problem, 1e-3, 5.0), "amount")
    assert np.abs(amounts / amounts[0] - 1).max() < 2e-15


@pytest.mark.parametrize("shape", [(20,), (26, 26)])
@pytest.mark.parametrize("path", ["tuned", "paper"])
def test_a_cell_with_no_set_potential_has_a_potential_of_zero_mean(shape, path):
    sides = {"x_min": {"charge": 0.1}, "x_max": {"charge": 0.1}}
    problem = make_problem([uniform(n) for n in shape], sides, 0.05, initial=(1, 1.2))
    steps = march(problem, 0.1, 2.0, **PATHS[path])
    assert_theorems(problem, steps)
    last = steps[-1]
    assert abs(last.potential.mean()) < 1e-13
    assert np.ptp(np.log(last.concentration[0]) + last.potential) < 1e-8 < np.ptp(last.potential)
