"""The start and the reservoirs, brought to chemical equilibrium and to neutrality."""

import numpy as np
import pytest

from pnpcore.case import load_case
from tests.case.cells import axis, cell, ions, refusal, salt, water

WATER = {"equation": "H2O = H+ + OH-", "K": "1e-14 M^2"}
ACID = {"equation": "HA = H+ + A-", "forward": "8e5 /s", "K": "10^-4.756 * 1 M"}
BATH = {"potential": 0, "reservoir": True}


def buffer(acid=0, base=0, strong=0, **changes):
    given = {"HA": (0, acid), "A-": (-1, base), "Na+": (1, base), "H+": (1, strong)}
    given |= {"Cl-": (-1, strong), "OH-": (-1, 0)}
    species = ions(**{name: (q, f"{molar} M") for name, (q, molar) in given.items()})
    chemistry = {"reactions": {"water": WATER, "acid": ACID}, "equilibrate": True}
    return water(species=species, **chemistry | changes)


@pytest.mark.parametrize(
    ("amounts", "ph"),
    [
        ((0.1, 0, 0), 2.88087575),
        ((0.1, 0.1, 0), 4.75615228),
        ((1e-3, 1e-3, 0), 4.77072698),
        ((0, 0.1, 0), 8.87802169),
        ((0, 0, 1e-8), 6.97829431),
        ((0, 0, 0), 7),
    ],
)
def test_the_ph_of_the_start_and_of_its_reservoir(amounts, ph):
    """The values are the roots of the charge balance."""
    case = load_case(buffer(*amounts))
    ions = case.problem.species
    protons = np.append(ions.initial[3], ions.wall_concentration[3, -1])
    assert -np.log10(protons * case.scales.concentration / 1e3) == pytest.approx(ph, abs=1e-8)
    assert not case.warnings


def test_the_grid_is_made_for_the_ions_that_equilibrium_brings():
    case = load_case(buffer(0.1, grid={"x": axis(0, "1 mm", None)}))
    assert case.characteristic.debye_length == pytest.approx(0.304e-9 / 10 ** (-2.881 / 2), 0.01)
    assert np.diff(case.problem.edges[0])[0] * 1e-3 < 0.1 * case.characteristic.debye_length


def test_without_the_key_only_instant_reactions_are_equilibrated():
    case = load_case(buffer(0.1, equilibrate=False))
    start = case.problem.species.initial[:, 0] * case.scales.concentration
    assert start[[0, 1, 3, 5]] == pytest.approx([100, 0, 1e-4, 1e-4], 1e-12, 0)


def test_equilibrium_is_one_of_activities_point_by_point():
    species = {
        "A": {"valence": 0, "initial": "0.2 + x", "volume": 0.5},
        "B": {"valence": 0, "initial": 0, "volume": 0.7, "energy": "2*x"},
    }
    reactions = {"pairing": {"equation": "2 A = B", "K": "3 + x"}}
    problem = load_case(cell(species=species, solvent_volume=0.1, reactions=reactions)).problem
    (a, b), x = problem.species.initial, np.arange(10) / 10 + 0.05
    free = 1 - 0.5 * a - 0.7 * b
    assert b * np.exp(2 * x) * free**-7 / (a * free**-5) ** 2 == pytest.approx(3 + x, 1e-11)
    assert a + 2 * b == pytest.approx(0.2 + x, 1e-14)


@pytest.mark.parametrize(("held", "warns"), [("1e-7 M", False), ("1e-3 M", True), (0, True)])
def test_a_listed_reservoir_is_kept_but_judged(held, warns):
    boundaries = {"x_max": {"potential": 0, "reservoir": {"H+": held, "OH-": "1e-7 M"}}}
    warnings = load_case(buffer(boundaries=boundaries)).warnings
    assert any("the reservoir at x_max misses the 'K' of water" in w for w in warnings) == warns


def membrane(**changes):
    keys = {"electrostatics": "electroneutral", "fixed_charge": "-30 * (x > 0.5)"}
    return cell(**keys | {"boundaries": {"x_min": BATH}} | changes)


def test_an_electroneutral_start_gets_donnans_shift():
    case = load_case(membrane())
    cation, anion = case.problem.species.initial
    assert cation[5:] == pytest.approx(15 + np.sqrt(226), 1e-14)
    assert cation * anion == pytest.approx(1, 1e-14)
    assert not case.warnings
    assert "the start is not neutral" in load_case(membrane(transient={"end": 1})).warnings[0]


def test_immobile_ions_count_as_fixed_charge():
    sites = {"sites": {"valence": -2, "initial": "15 * (x > 0.5)", "diffusivity": 0}}
    ions = load_case(membrane(fixed_charge=None, species=salt() | sites)).problem.species
    assert ions.initial[:, -1] == pytest.approx([15 + 226**0.5, 226**0.5 - 15, 15], 1e-13)
    assert not ions.wall_weights[2].any()


def test_rounded_values_are_made_neutral_in_silence():
    species = salt() | {"anion": {"valence": -3, "initial": 0.33333}}
    case = load_case(membrane(fixed_charge=None, species=species, transient={"end": 1}))
    ions = case.problem.species
    assert abs(ions.valence @ ions.initial).max() < 1e-15
    assert not case.warnings


def test_a_start_that_cannot_be_neutral_is_refused():
    message = refusal(membrane(species={"anion": salt()["anion"]}))
    assert "at x = 0.05 the charge has no mobile ions to balance it" in message
