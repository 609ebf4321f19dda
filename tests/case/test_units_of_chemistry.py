"""Sizes, energies and rates in the discrete problem, against their formulas in SI at 60 °C."""

import numpy as np
import pytest
from scipy.constants import N_A, R, e, epsilon_0, k

from pnpcore.case import load_case
from tests.case.cells import axis, cell, ions, salt, water
from tests.case.checked_keys import checks

T = 333.15
ACID = ions(HA=(0, "30 mM"), H=(1, "2 mM"), A=(-1, "2 mM"))


def near(expected, rel=1e-12):
    return pytest.approx(expected, rel=rel, abs=0)


def loaded(**changes):
    return load_case(
        water(**{"temperature": f"{T} K", "grid": {"x": axis(0, "2 um", 4)}} | changes)
    )


def with_keys(species, **keys):
    return {name: ion | keys.get(name, {}) for name, ion in species.items()}


def in_si(case, rate, place=0):
    """A rate in one cell, per volume."""
    return rate[place] / case.problem.volume[place] * case.scales.concentration / case.scales.time


@checks(Ion="volume", Spec="solvent_volume")
def test_a_volume_is_of_a_particle_or_of_a_mole():
    species = with_keys(ACID, HA={"volume": "(0.5 nm)^3"}, A={"volume": "40 cm^3/mol"})
    ions = loaded(species=species, solvent_volume="30 Å^3").problem.species
    assert ions.sizes.volume @ ions.initial[:, 0] == near(30 * N_A * 0.125e-27 + 2 * 40e-6)
    assert ions.sizes.volume[0] / ions.sizes.solvent_volume == near(125 / 30)


def test_equal_volumes_are_the_solvents_too():
    species = with_keys(ACID, H={"volume": "1 nm^3"}, A={"volume": "602.214076 cm^3/mol"})
    sizes = loaded(species=species).problem.species.sizes
    assert sizes.volume == near([0, sizes.solvent_volume, sizes.solvent_volume])


@checks(Ion="energy")
@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("3 kT", 3),
        ("-5 kJ/mol", -5e3 / (R * T)),
        ("0.1 eV", 0.1 * e / (k * T)),
        ("1e-20 J", 1e-20 / (k * T)),
    ],
)
def test_an_energy_is_in_units_of_kt(typed, value):
    species = with_keys(ACID, HA={"energy": "u * (x > 1 um)"})
    case = loaded(species=species, parameters={"u": typed, "hot": "60 degC"}, temperature="hot")
    assert case.problem.species.energies.cells[0] == near([0, 0, value, value])
    assert case.problem.species.energies.walls[0] == near([0, value])


@checks(Ion="born_radius")
@pytest.mark.parametrize("cells", [4, 7])
def test_borns_energy_is_zero_at_the_largest_permittivity_on_any_grid(cells):
    case = loaded(
        species=with_keys(ions(Ca=(2, "1 mM"), Cl=(-1, "2 mM")), Ca={"born_radius": "1.7 Å"}),
        permittivity="2 + 78 * x / 2 um",
        grid={"x": axis(0, "2 um", cells)},
    )
    permittivity = 2 + 78 * (np.arange(cells) + 0.5) / cells
    expected = 4 * e**2 / (8 * np.pi * epsilon_0 * 1.7e-10 * k * T) * (1 / permittivity - 1 / 80)
    assert case.problem.species.energies.cells[0] == near(expected, 1e-6)
    assert not case.problem.species.energies.cells[1].any()


def test_borns_energy_without_dimensions_ignores_a_solids_permittivity():
    case = cell(
        kappa="where(x < 0.2, 9, where(x < 0.5, 0.5, 2))",
        species=salt(born_radius=0.1),
        solids={"film": {"where": "x < 0.2", "kappa": 30}},
    )
    energy = load_case(case).problem.species.energies.cells[0]
    assert energy[[0, 3, 8]] == near([0, (1 / 0.5 - 1 / 2) / (8 * np.pi * 0.1), 0])


@checks(ReactionSection="forward backward K")
@pytest.mark.parametrize("left_out", ["forward", "backward", "K", None])
def test_mass_action_from_any_two_constants(left_out):
    constants = {"forward": "8e5 /s", "backward": "4e10 /M/s", "K": "20 uM"}
    constants.pop(left_out, None)
    case = loaded(species=ACID, reactions={"acid": {"equation": "HA = H + A", **constants}})
    (reaction,), start = case.problem.chemistry.reactions, case.problem.species.initial
    assert in_si(case, reaction.forward * start[0]) == near(8e5 * 30)
    assert in_si(case, reaction.backward * start[1] * start[2]) == near(4e7 * 2 * 2)


@checks(ReactionSection="rate")
def test_a_free_law_and_its_derivatives():
    rate = "3 mM/s * conc(HA) / (5 mM + conc(HA)) * conc(H) / 1 mM * (x / 1 um) * (1 + t / 2 s)"
    case = loaded(species=ACID, reactions={"enzyme": {"equation": "HA -> H + A", "rate": rate}})
    law, start = case.problem.chemistry.reactions[0].law, case.problem.species.initial
    values, slopes = law(4 / case.scales.time, start)
    assert in_si(case, values, 1) == near(3 * 30 / 35 * 2 * 0.75 * 3)
    for row, change in enumerate(1e-6 * np.eye(3)[:, :, None]):
        above, below = (law(4 / case.scales.time, start + s * change)[0] for s in (1, -1))
        assert slopes[row] == near((above - below) / 2e-6, 1e-7)


@pytest.mark.parametrize("spectator", ["1 mM", "3 M"])
def test_standard_potentials_are_the_least_in_si_whatever_the_scale(spectator):
    case = loaded(
        species=ACID | ions(S=(0, spectator)),
        reactions={"acid": {"equation": "HA = H + A", "forward": "1 /s", "K": "20 uM"}},
    )
    chemistry = case.problem.chemistry
    (reaction,), mu = chemistry.reactions, chemistry.standard_potential
    assert reaction.stoichiometry @ (mu + 1) == near(
        np.log(reaction.backward / reaction.forward)[0]
    )
    in_si = mu[:3] - np.log(case.scales.concentration)
    assert in_si == near((-np.log(0.02) - 1) / 3 * np.array([-1, 1, 1]))
    assert mu[3] == 0
    assert chemistry.dissipative
