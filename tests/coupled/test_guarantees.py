"""Positivity, conservation and the energy law, over seeded random grids, sizes and networks."""

import numpy as np
import pytest
from scipy.linalg import null_space

from pnpcore.discrete.coupled import reactions, supply
from pnpcore.discrete.coupled.linearised import Linearised
from pnpcore.errors import ConvergenceError
from tests.coupled.cells import case, ion, solve, unexplained

VALENCE = np.array([1, -1, 0, 2, -2, 0])
NAMES = "PMNDEX"
# Balanced in charge and in mass. Together they hold cycles.
NETWORK = np.array(
    [
        [-1, -1, 1, 0, 0, 0],
        [-2, 0, 0, 1, 0, 0],
        [0, -2, 0, 0, 1, 0],
        [0, 0, -2, 0, 0, 1],
        [0, 0, 0, -1, -1, 1],
        [1, -1, 1, -1, 0, 0],
    ]
)


def equation(row):
    sides = (
        [f"{abs(n)} {s}" for n, s in zip(row, NAMES, strict=True) if n * sign > 0]
        for sign in (-1, 1)
    )
    return " = ".join(map(" + ".join, sides))


def random_cell(seed, steady=False):
    random = np.random.default_rng(seed)
    cells = [(30,), (30,), (9, 8), (4, 4, 4)][seed % 4]
    salt, other = 10 ** random.uniform(-2, 0, 2)
    initial = np.array([1, 1, other, salt, salt, 0.0 if seed % 2 else other])
    volume = random.random(6) * (random.random(6) < 0.8)
    volume *= random.choice([0, 1e-3, 0.3, 0.8]) / (volume @ initial)
    volume[2:] = np.minimum(volume[2:], [volume[:2].sum(), 2 * volume[0], 2 * volume[1], np.inf])
    species = {
        name: ion(int(q), float(c), volume=float(v), diffusivity=float(10 ** random.uniform(-2, 1)))
        for name, q, c, v in zip(NAMES, VALENCE, initial, volume, strict=True)
    }
    species["M"]["energy"] = f"where(x < 0.5, {random.uniform(0, 8)}, 0)"
    species["X"]["diffusivity"] = random.choice(["1", "0", "where(x > 0.4, 1, 0)"])
    network, standard = (
        NETWORK[np.sort(random.permutation(6)[: 1 + seed % 6])],
        random.normal(size=6) * 2,
    )
    laws = [
        {"forward": float(10 ** random.uniform(-6, 12))} if random.random() < 0.8 else {}
        for _ in network
    ]
    chemistry = {
        f"r{k}": {"equation": equation(row), "K": float(np.exp(-row @ standard)), **law}
        for k, (row, law) in enumerate(zip(network, laws, strict=True))
    }
    step = float(10 ** random.uniform(-4, 6))
    analysis = {"transient": {"end": 4 * step, "step": step, "save": 5, "order": 1 + seed % 2}}
    left = {"potential": f"{random.uniform(-15, 15)}" + " * (1 + y)/2" * (len(cells) > 1)}
    described = case(
        species,
        left,
        {"potential": 0, "stern": 1},
        reactions=chemistry,
        **({} if steady else analysis),
    )
    for axis, count in zip("xyz", cells, strict=False):
        edges = np.append(0, np.cumsum(10 ** random.uniform(-1.5, 0, count)))
        described["grid"][axis] = {"edges": (edges / edges[-1]).tolist()}
    described["kappa"] = float(10 ** random.uniform(-4, 0))
    if volume.any():
        described["solvent_volume"] = float(volume.max() * random.uniform(0.3, 1))
    return described, volume, null_space(network).T, initial


def drift(totals, amounts, initial):
    return np.abs((amounts - initial) @ totals.T).max() / initial.sum()


@pytest.mark.parametrize("seed", range(24))
def test_any_step_keeps_the_guarantees(seed):
    described, volume, totals, initial = random_cell(seed)
    result = solve(described)
    made = result.amount.values[-1] > 0
    assert (result.min_concentration.values[1:, made] > 0).all()
    assert np.tensordot(volume, result.concentration.values, (0, 1)).max() < 1
    assert drift(totals, result.amount.values, initial) < 1e-12
    assert np.abs(result.balance_defect).max() < 1e-9
    assert unexplained(result)[:, made].max() < 1e-11
    energy = result.free_energy.values
    assert np.diff(energy).max() < 1e-12 * (np.abs(energy).max() + 1)
    assert energy[-1] < energy[0]


@pytest.mark.parametrize("seed", range(12))
def test_a_closed_steady_state_keeps_the_totals_and_is_where_time_leads(seed):
    described, _, totals, initial = random_cell(seed, steady=True)
    steady = solve(described)
    assert drift(totals, steady.amount.values, initial) < 1e-12
    del described["steady"]
    late = solve(described | {"transient": {"end": 3e18, "step": 1e18}})
    np.testing.assert_allclose(steady.concentration, late.concentration[-1], rtol=1e-6, atol=1e-9)


def test_rate_constants_from_water_to_years_in_one_case():
    species = {
        "H": ion(1, 1e-4),
        "OH": ion(-1, 1e-4),
        "A": ion(0, 1),
        "HB": ion(0, 0),
        "B": ion(-1, 0),
    }
    chemistry = {
        "water": {"equation": "H + OH = H2O", "forward": 1e8, "backward": 1},
        "slow": {"equation": "A -> HB", "forward": 1e-14},
        "acid": {"equation": "HB = H + B", "forward": 1e6, "K": 0.01},
    }
    steps = {"end": 1e14, "step": 1e13}
    result = solve(
        case(species, {"potential": 2}, {"potential": 0}, reactions=chemistry, transient=steps)
    )
    amount = result.amount.sel(species=["A", "HB", "B"]).values
    np.testing.assert_allclose(amount[:, 0], 1.1 ** -np.arange(11), rtol=1e-10)
    np.testing.assert_allclose(amount.sum(axis=1), 1, rtol=1e-12)


def pairing():
    species = {"A": ion(0, "1 + x"), "B": ion(0, 0.1)}
    chemistry = {"pair": {"equation": "2 A = B", "forward": 1, "K": 3}}
    return case(
        species, right={"potential": 0}, reactions=chemistry, transient={"end": 1, "step": 0.5}
    )


def test_closing_the_balances_hides_no_fault_in_the_storage(monkeypatch):
    add = supply.Supply.add

    def with_too_much_storage(self, point, terms):
        add(self, point, terms)
        terms.value[:2] += 0.01 * point.stage.inverse_dt * self._nodes.capacity * point.change

    monkeypatch.setattr(supply.Supply, "add", with_too_much_storage)
    with pytest.raises(ConvergenceError, match="out of balance"):
        solve(pairing() | {"solver": {"safeguards": False}})


def test_nor_one_in_the_stoichiometry(monkeypatch):
    build = reactions.Reactions.__init__

    def with_a_wrong_coefficient(self, nodes):
        build(self, nodes)
        self.stoichiometry[:, 1] *= 1.001

    monkeypatch.setattr(reactions.Reactions, "__init__", with_a_wrong_coefficient)
    with pytest.raises(ConvergenceError, match="out of balance"):
        solve(pairing() | {"solver": {"safeguards": False}})


def test_a_wild_iterate_leaves_no_trace_in_the_amounts(monkeypatch):
    expected, correct, calls = solve(pairing()), Linearised.correction, iter(range(1))

    def wild_at_first(self, at, forcing):
        change = correct(self, at, forcing)
        if at.point.stage.inverse_dt < 10 and next(calls, None) == 0:
            change.nodes[:, 1] += 1e13
        return change

    monkeypatch.setattr(Linearised, "correction", wild_at_first)
    np.testing.assert_allclose(solve(pairing()).amount, expected.amount, rtol=1e-9)
