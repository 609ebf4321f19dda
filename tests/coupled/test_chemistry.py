"""Sizes, energies and bulk reactions against closed forms."""

import numpy as np
import pytest

from pnpcore.errors import CaseError, ConvergenceError
from tests.coupled.cells import BATH, at, case, impedance, ion, solve


@pytest.mark.parametrize(("packing", "voltage"), [(0.01, 10), (0.5, 4), (0.9, 80)])
def test_bikermans_charge_and_capacitance(packing, voltage):
    salt = {name: ion(q, 1, volume=packing / 2) for name, q in (("p", 1), ("m", -1))}
    spectrum = {"boundary": "x_min", "frequencies": [1e-3]}
    grid = {"x": {"from": 0, "to": 1, "cells": 400, "finest": 1e-4, "at": [0]}}
    result = solve(case(salt, {"potential": voltage}, kappa=2e-4, grid=grid, impedance=spectrum))
    crowded = 1 + 2 * packing * np.sinh(voltage / 2) ** 2
    charge = np.sqrt(2 / packing * np.log(crowded))  # in units of kappa over the Debye length
    assert at(result, "boundary_charge") == pytest.approx(0.02 * charge, rel=1e-3)
    capacitance = (1 / impedance(result)).imag / (2e-3 * np.pi)
    assert capacitance == pytest.approx(0.02 * np.sinh(voltage) / (crowded * charge), rel=2e-3)
    assert (packing / 2 * result.concentration.sum("species")).max() < 1


def test_a_ripple_of_crowded_salt_decays_faster_by_the_vacancies():
    salt = {name: ion(q, "1 + 1e-6*cos(pi*x)", volume=0.2) for name, q in (("p", 1), ("m", -1))}
    steps = {"end": 0.05, "step": 0.001, "order": 2}
    ripple = solve(case(salt, right={"potential": 0}, transient=steps)).concentration[:, 0, 0] - 1
    assert ripple[1] / ripple[0] == pytest.approx(np.exp(-(np.pi**2) * 0.05 / 0.6), rel=2e-3)


@pytest.mark.parametrize("method", ["newton", "coupled"])
def test_a_barrier_of_70_kt_passes_its_own_small_flow(method):
    species = {"a": ion(0, 1, energy="where(0.4 < x < 0.6, 70, 0)")}
    sink = {"potential": 0, "reservoir": {"a": 0}}
    result = solve(case(species, sink, solver={"method": method}))
    assert at(result, "outflow") == pytest.approx(1 / (0.8 + 0.2 * np.exp(70)), rel=1e-8, abs=0)


def test_a_well_behind_such_a_barrier_comes_to_the_reservoirs_level():
    species = {
        "a": ion(0, "where(x < 0.5, 0.01, 1)", energy="where(0.4 < x < 0.6, 70, 0)", volume=0.1)
    }
    assert solve(case(species)).concentration[0, 0] == pytest.approx(1, rel=1e-8)


@pytest.mark.parametrize("law", [{"forward": 1e7}, {"forward": 1e25}, {}])
def test_the_acid_base_front_at_any_rate_constant(law):
    species = {"H": ion(1, 1, diffusivity=9), "OH": ion(-1, 1e-8, diffusivity=5)}
    water = {"water": {"equation": "H + OH = H2O", "K": 1e8, **law}}
    base = {"potential": 0, "reservoir": {"H": 1e-8, "OH": 1}}
    result = solve(case(species, BATH, base, reactions=water, electrostatics="supported"))
    excess = 9 * result.concentration[0] - 5 * result.concentration[1]
    np.testing.assert_allclose(excess, 9 - 14 * result.x, atol=1e-6)
    np.testing.assert_allclose(result.production, -14, rtol=1e-5)


def test_immobile_sites_keep_their_number_in_each_cell():
    species = {"A": ion(0, 1), "S": ion(0, "2*x", diffusivity=0), "AS": ion(0, 0, diffusivity=0)}
    binding = {"bind": {"equation": "A + S = AS", "forward": 1e9, "K": 1}}
    result = solve(case(species, right={"potential": 0}, reactions=binding))
    free = (np.sqrt(5) - 1) / 2
    np.testing.assert_allclose(result.concentration[0], free, rtol=1e-10)
    np.testing.assert_allclose(
        result.concentration[2], 2 * result.x * free / (1 + free), rtol=1e-10
    )


def test_a_barred_region_parts_a_species_into_two_amounts():
    species = {"a": ion(0, "x", diffusivity="where(0.4 < x < 0.6, 0, 1)")}
    found = solve(case(species, right={"potential": 0})).concentration[0]
    np.testing.assert_allclose(
        found, np.where(abs(found.x - 0.5) < 0.1, found.x, 0.5 + 0.3 * np.sign(found.x - 0.5))
    )


@pytest.mark.parametrize(
    ("reaction", "uptake"),
    [
        ({"equation": "A -> 0", "forward": 400}, 20),
        ({"equation": "0.5 A -> 0", "forward": 400}, np.sqrt(400 / 1.5)),
        (
            {"equation": "A -> 0", "rate": "400 * conc(A) / (0.01 + conc(A))"},
            np.sqrt(800 * (1 - 0.01 * np.log(101))),
        ),
    ],
)
def test_what_a_reacting_layer_takes_up(reaction, uptake):
    result = solve(case({"A": ion(0, 1)}, cells=(400,), reactions={"loss": reaction}))
    assert -at(result, "outflow", "x_max") == pytest.approx(uptake, rel=1e-3)


def test_set_fluxes_that_balance_leave_a_closed_species_its_amount():
    result = solve(
        case({"a": ion(0, 2)}, {"flux": {"a": 0.3}}, {"potential": 0, "flux": {"a": "-0.1 - 0.2"}})
    )
    np.testing.assert_allclose(result.concentration[0], 2.15 - 0.3 * result.x, rtol=1e-10)


def test_a_steady_state_that_cannot_exist_is_refused():
    species, outlet = {"A": ion(0, 1), "B": ion(0, 0)}, {"potential": 0, "reservoir": {"A": 1}}
    with pytest.raises(CaseError, match=r"species\.B: a reaction keeps making it"):
        solve(case(species, right=outlet, reactions={"r": {"equation": "A -> B", "forward": 1}}))
    with pytest.raises(CaseError, match="changes the amount of B"):
        solve(case(species, {"flux": {"B": 1}}, outlet))


def test_pure_water_and_a_weak_acid_from_nothing():
    """A species that is nowhere stays exactly so, rather than at the rounding of the others."""
    species = {"HA": ion(0, 1), "A": ion(-1, 0), "H": ion(1, 0), "OH": ion(-1, 0), "Na": ion(1, 0)}
    chemistry = {
        "acid": {"equation": "HA = H + A", "backward": 1e7, "K": 1e-4},
        "water": {"equation": "H + OH = H2O", "forward": 1e8, "K": 1e12},
    }
    result = solve(case(species, right={}, reactions=chemistry))
    np.testing.assert_allclose(
        result.concentration[2], (np.sqrt(1e-8 + 4e-4) - 1e-4) / 2, rtol=1e-7
    )
    assert not result.concentration[-1].any() and result.step_cuts == 0


def test_a_law_that_takes_more_than_there_is_names_the_species_and_the_time():
    sink = {"sink": {"equation": "A -> 0", "rate": 1}}
    with pytest.raises(ConvergenceError, match=r"at t = 1 because .* A has run out"):
        solve(
            case(
                {"A": ion(0, 1)},
                right={},
                cells=(2,),
                reactions=sink,
                transient={"end": 2, "step": 0.3},
            )
        )


def test_a_charged_well_behind_a_barrier_in_2d():
    """Multigrid has to solve for the traces in the barrier, which alone set the well's level."""
    barrier = "where(0.45 < x < 0.55, 65, 0)"
    salt = {name: ion(q, 1, energy=barrier, volume=0.02) for name, q in (("p", 1), ("m", -1))}
    flat, strip = (solve(case(salt, {"potential": 3}, cells=n)) for n in ((40,), (40, 12)))
    assert strip.step_cuts == 0
    assert at(strip, "boundary_charge") == pytest.approx(at(flat, "boundary_charge"), rel=1e-8)
