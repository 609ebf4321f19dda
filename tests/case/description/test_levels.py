"""One file at all three levels of `electrostatics`."""

import pytest

from pnpcore.case import load_case
from tests.case.cells import axis, cell, couple, ions, transfer, water

EVERYTHING = water(
    parameters={"level": "poisson"},
    electrostatics="level",
    grid={"x": axis(0, "1 um", None), "y": axis(0, "1 um", 4)},
    species=ions(O=(1, "2 mM"), R=(0, 0), X=(-1, "1 mM")),
    fixed_charge="-1 mM",
    boundaries={
        "x_min": {"potential": "10 mV", "stern": "1 uF/cm^2", "reactions": {"r": transfer()}},
        "x_max": {"potential": 0, "stern": "1 uF/cm^2", "reservoir": True},
        "y_max": {"surface_charge": "1 uC/m^2"},
    },
    solids={"glass": {"where": "y < 0.25 um", "permittivity": 4, "surface_charge": "1 uC/m^2"}},
    accuracy="1%",
)
FIELD = (
    "permittivity boundaries.y_max.surface_charge "
    "solids.glass.surface_charge solids.glass.permittivity"
)


@pytest.mark.parametrize(
    ("level", "ignored"),
    [
        ("poisson", ""),
        ("electroneutral", f"{FIELD} boundaries.x_max.stern"),
        ("supported", f"{FIELD} fixed_charge"),
    ],
)
def test_an_ignored_key_gets_a_warning_and_is_left_out(level, ignored):
    case = load_case(EVERYTHING, {"level": level})
    problem = case.problem
    warned = [
        w.split()[0] for w in case.warnings if f"ignored under 'electrostatics: {level}'" in w
    ]
    assert sorted(warned) == sorted(ignored.split())
    assert problem.electrostatics == level
    assert problem.walls.charge.at(0).any() == (level == "poisson")
    assert problem.fixed_charge.at(0).any() == (level != "supported")
    assert problem.fixed_charge.at(0)[~problem.fluid].any() == (level == "poisson")
    assert problem.walls.stern[problem.walls.boundary == 1].any() == (level != "electroneutral")


def test_a_supported_cell_needs_no_permittivity_neutrality_or_second_electrode():
    case = couple(
        species=ions(O=(1, "1 mM"), R=(0, 0)),
        solids={"sheath": {"where": "x > 0.9 mm"}},
        boundaries={"x_min": {"potential": 0, "reactions": {"r": transfer()}}},
        impedance={"boundary": "x_min", "frequencies": ["1 Hz"]},
    )
    loaded = load_case(case)
    assert loaded.physical
    assert not loaded.warnings


def test_a_supported_reservoir_is_at_zero_without_saying_so():
    case = load_case(cell(electrostatics="supported", boundaries={"x_max": {"reservoir": True}}))
    assert case.problem.walls.weight.all()
    assert not case.warnings


@pytest.mark.parametrize(
    ("wall", "key"),
    [
        ({"potential": "1 V", "reactions": None}, "potential"),
        ({"potential": None, "reactions": None, "current": 0}, "current"),
        ({"zero_charge_potential": "1 V"}, "zero_charge_potential"),
        ({"stern": "1 uF/cm^2", "cpe_exponent": 0.9}, "cpe_exponent"),
    ],
)
def test_a_key_that_can_have_no_effect_on_its_wall(wall, key):
    case = load_case(couple(x_min=wall, transient={"end": "1 s"}))
    assert [w.split()[0] for w in case.warnings] == [f"boundaries.x_min.{key}"]
    assert not (case.problem.circuits or case.problem.phase_elements)
