"""Electrodes and cross-sections in the discrete problem, against their formulas in SI."""

import numpy as np
import pytest
from scipy.constants import N_A, R, e

import pnpcore
from pnpcore.case import load_case
from pnpcore.output import quantities
from tests.case.cells import axis, couple, ions, transfer, water
from tests.case.checked_keys import checks

THERMAL = R * 298.15 / (e * N_A)
BATH = {"potential": 0, "reservoir": True}
ON_BOTH = pytest.mark.parametrize("on_a_solid", [False, True])


def near(expected, rel=1e-12):
    return pytest.approx(expected, rel=rel, abs=0)


def loaded(electrode, on_a_solid, **changes):
    """An electrode of 3 cm^2."""
    surfaces = {"boundaries": {"x_min": electrode, "x_max": BATH}}
    if on_a_solid:
        solids = {"metal": electrode | {"where": "x < 0.2 mm"}}
        surfaces = {"boundaries": {"x_max": BATH}, "solids": solids}
    common = {"area": "3 cm^2", "species": ions(O=(2, "7 mM"), R=(0, "2 mM"))}
    case = load_case(couple(grid={"x": axis(0, "1 mm")}, **common | surfaces | changes))
    face = case.problem.walls.boundary == case.problem.boundaries.index(
        "metal" if on_a_solid else "x_min"
    )
    return case, face


def moles_per_second(case, rate):
    return rate * case.scales.amount / case.scales.time


@checks(
    ReactionSection="formal_potential rate_constant",
    Boundary="zero_charge_potential",
    Solid="zero_charge_potential",
)
@ON_BOTH
@pytest.mark.parametrize(
    ("equation", "reduces", "oxidises"),
    [
        ("O + 2 e- = 2 R", 1, 1),
        ("2 R = O + 2 e-", 1, 1),
        ("O + 2 e- -> 2 R", 1, 0),
        ("2 R -> O + 2e-", 0, 1),
    ],
)
def test_butler_volmer_is_written_as_a_reduction(on_a_solid, equation, reduces, oxidises):
    reaction = transfer(equation, formal_potential="-30 mV", rate_constant="0.02 cm/s", alpha=0.3)
    electrode = {"potential": "0.1 V", "stern": "20 uF/cm^2", "zero_charge_potential": "40 mV"}
    case, face = loaded(electrode | {"reactions": {"r": reaction}}, on_a_solid)
    (found,), walls, unit = (
        case.problem.chemistry.reactions,
        case.problem.walls,
        case.scales.concentration,
    )
    assert (found.electrons, found.alpha, *found.stoichiometry) == (2, 0.3, -1, 2)
    assert moles_per_second(case, found.forward * 7 / unit) == near(reduces * 2e-4 * 3e-4 * 7)
    oxidation = 2e-4 * 3e-4 * 1e3 * (2 / 1e3) ** 2
    assert moles_per_second(case, found.backward * (2 / unit) ** 2) == near(oxidises * oxidation)
    assert walls.potential.at(0)[face] == near(0.06 / THERMAL)
    assert walls.potential.at(0)[face] - found.formal_potential == near(0.13 / THERMAL)


def test_nernst_refers_to_one_molar():
    case, _ = loaded({"potential": 0, "reactions": {"r": transfer("O + 2 e- = Cu(s)")}}, False)
    (found,) = case.problem.chemistry.reactions
    assert found.instant
    assert found.forward * 7 / case.scales.concentration / found.backward == near(0.007)


@checks(Boundary="flux", Solid="flux")
@ON_BOTH
def test_a_set_flux_and_a_surface_reaction_need_no_electrode(on_a_solid):
    loss = {"equation": "2 R -> 0", "forward": "5 cm/M/s"}
    wall = {"flux": {"R": "2 nmol/cm^2/s * t / 1 s"}, "reactions": {"loss": loss}}
    case, face = loaded(wall, on_a_solid)
    inflow = case.problem.species.wall_source.at(4 / case.scales.time)
    assert moles_per_second(case, inflow[:, face].ravel()) == near([0, 2e-9 * 3 * 4])
    rate = case.problem.chemistry.reactions[0].forward * (2 / case.scales.concentration) ** 2
    assert moles_per_second(case, rate) == near(5e-5 * 2**2 * 3e-4)
    assert not case.problem.walls.weight[face].any()


@checks(Boundary="current resistance cpe_exponent", Solid="current resistance cpe_exponent")
@ON_BOTH
@pytest.mark.parametrize(
    ("area", "current", "resistance", "per"),
    [("3 cm^2", "6 mA", "50 ohm", 1), (None, "2 mA/cm^2", "150 ohm cm^2", 3e-4)],
)
def test_circuits_are_in_the_units_of_the_result(on_a_solid, area, current, resistance, per):
    reacting = {"reactions": {"r": transfer("O + 2 e- = R")}, "stern": "20 uF/cm^2"}
    driven, _ = loaded(reacting | {"current": current}, on_a_solid, area=area)
    amperes = driven.problem.circuits[0].current.at(0) * quantities.of(driven)["current"].scale
    assert amperes * per == near([6e-3])
    scale = quantities.of(driven)["current"].scale
    assert driven.problem.circuits[0].current_unit == (scale, "A" if area else "A/m^2")
    spectrum = {"boundary": "metal" if on_a_solid else "x_min", "frequencies": ["1 Hz"]}
    electrode = reacting | {"potential": 0, "resistance": resistance, "cpe_exponent": 0.8}
    case, _ = loaded(electrode, on_a_solid, area=area, impedance=spectrum)
    (circuit,), (element,) = case.problem.circuits, case.problem.phase_elements
    assert circuit.resistance * quantities.of(case)["impedance"].scale / per == near(50)
    assert 2 * np.pi * case.analysis.frequencies[0] / element.omega0 == near(2 * np.pi)
    assert circuit.boundary == element.boundary == case.analysis.boundary


@checks(TransientSection="rest")
def test_the_rest_is_a_time():
    case = load_case(couple(transient={"end": "2 s", "rest": "0.1 min"}))
    assert case.analysis.rest / case.analysis.end == near(3)


@checks(Spec="area depth")
@pytest.mark.parametrize(
    ("shape", "conductance", "volume"),
    [
        ({"area": "5 um^2"}, 5e-12 / 3e-6, 15e-18),
        ({"area": "2*pi*x^2"}, 2 * np.pi / (1 / 1e-6 - 1 / 4e-6), 2 / 3 * np.pi * 63e-18),
        ({"area": "where(x < 2 um, 1 um^2, 8 um^2)"}, 1e-6 / (1 + 2 / 8), 17e-18),
        ({"depth": "2 mm", "geometry": "cylindrical"}, 4e-3 * np.pi / np.log(4), 30e-15 * np.pi),
        ({"depth": "2 mm", "y": axis(0, "5 um", 2)}, 1e-8 / 3e-6, 30e-15),
    ],
)
def test_totals_are_whole_with_an_area_or_a_depth(shape, conductance, volume):
    shape = dict(shape)
    grid = {"x": axis("1 um", "4 um", None)} | ({"y": shape.pop("y")} if "y" in shape else {})
    sink = {"potential": 0, "reservoir": {"A": 0}}
    boundaries = {"x_min": sink, "x_max": BATH}
    case = water(grid=grid, species=ions(A=(0, "3 mM")), boundaries=boundaries, **shape)
    result = pnpcore.solve(load_case(case))
    assert result.outflow.sel(boundary="x_min").item() == near(2e-9 * 3 * conductance, 3e-4)
    assert result.cell_volume.sum().item() == near(volume)
    assert (result.outflow.units, result.current.units) == ("mol s-1", "A")
