import numpy as np
import pytest

from pnpcore.discrete.equilibrium import Equilibria, equilibrated
from pnpcore.discrete.problem import Sizes


def solved(start, stoichiometry, constants, **more):
    """At one place."""
    counts = np.array(stoichiometry, dtype=float)
    reactions = Equilibria((-counts).clip(0), counts.clip(0), np.log(constants)[:, None])
    return equilibrated(np.array(start, dtype=float)[:, None], reactions, **more)[:, 0]


@pytest.mark.parametrize("constant", [1e-14, 1e-40, 1e-100])
def test_a_trace_survives_an_acid_and_a_base_that_cancel(constant):
    assert solved([0.1, 0.1], [[1, 1]], [constant]) == pytest.approx([constant**0.5] * 2, 1e-12, 0)


@pytest.mark.parametrize("constant", 10.0 ** np.arange(-40, 41, 10))
def test_dissociation_follows_ostwalds_law(constant):
    free = 2 / (1 + np.sqrt(1 + 4 / constant))
    expected = [free**2 / constant, free, free]
    assert solved([1, 0, 0], [[-1, 1, 1]], [constant]) == pytest.approx(expected, 1e-12, 0)


def test_a_trace_of_acid_counts_beside_them():
    found = solved([0.1, 1e-30, 0.1, 0], [[1, 0, 1, 0], [1, -1, 0, 1]], [1e-100, 1.0])
    assert found == pytest.approx([1e-30, 1e-60, 1e-70, 1e-30], 1e-12, 0)


def test_what_nothing_can_make_stays_zero():
    assert solved([2, 0, 0], [[-1, -1, 1]], [1e9]).tolist() == [2, 0, 0]


def test_a_reaction_that_follows_from_others_is_left_out():
    found = solved([7, 0, 0], [[-1, 1, 0], [0, -1, 1], [-1, 0, 1]], [2.0, 2.0, 99.0])
    assert found == pytest.approx([1, 2, 4], 1e-13)


@pytest.mark.parametrize("seed", range(16))
def test_random_networks_keep_their_totals_and_meet_their_constants(seed):
    rng = np.random.default_rng(seed)
    parts, compounds, places = rng.integers(2, 5), rng.integers(1, 6), 6
    formulas = rng.integers(-1, 3, (compounds, parts)) * rng.choice([1, 0.5])
    counts = np.hstack([-formulas, np.eye(compounds)])
    start = 10 ** rng.uniform(-12, 0, (parts + compounds, places))
    start[parts:] *= (rng.random((compounds, places)) < 0.5) | (formulas < 0).any(axis=1)[:, None]
    logs = rng.uniform(-46, 46, (compounds, places))
    energy, sizes, crowding = rng.uniform(-5, 5, start.shape), None, 0.0
    if seed % 2:
        volume = rng.random(len(start))
        sizes = Sizes(volume * 0.9 / (volume @ start).max(), 0.3 / (volume @ start).max())
        logs = logs / 4  # or the solvent's share falls below round-off, and cannot be read back

    found = equilibrated(start, Equilibria((-counts).clip(0), counts.clip(0), logs), energy, sizes)

    if sizes:
        crowding = -np.outer(sizes.volume / sizes.solvent_volume, np.log1p(-sizes.volume @ found))
    assert counts @ (np.log(found) + energy + crowding) == pytest.approx(
        logs, abs=1e-6 if sizes else 1e-11
    )
    totals = np.hstack([np.eye(parts), formulas.T])
    assert (abs(totals @ (found - start)) <= 1e-13 * abs(totals) @ (found + start)).all()
