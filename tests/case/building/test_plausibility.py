import re
from pathlib import Path

import numpy as np
import pytest

from pnpcore.analyses.steady import solve_steady
from pnpcore.case import implausible_concentrations, load_case
from tests.case.cells import axis, cell, ions, water

ROOT = Path(__file__).parents[3]
BUNDLED = sorted([*ROOT.glob("config/cases/**/*.yaml"), *ROOT.glob("pnpcore/examples/*.yaml")])
BATH = {"potential": 0, "reservoir": True}
MAGNESIUM = ions(Mg=(2, "1 mM"), Cl=(-1, "1 mM"))


def warnings(source):
    return [text for text in load_case(source).warnings if "does not resolve" not in text]


def walls(x_min, x_max=BATH):
    return {"boundaries": {"x_min": x_min, "x_max": x_max}}


def wide(length, cells=None):
    return {"grid": {"x": axis(0, length, cells)}}


def highest(case):
    return solve_steady(case.problem, case.solver).concentration.max(axis=1)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (
            {"species": MAGNESIUM},
            "the initial solution is far from neutral: its cations carry 2 mM of charge and its "
            "anions 1 mM; check each 'valence' and 'initial'",
        ),
        ({"species": ions(K=(1, "1 M"), Cl=(-1, "1 mM"))}, "cations carry 1000 mM"),
        ({"species": ions(K=(1, "1 mM"))} | wide("10 um"), "or add the counter-ion"),
        ({"species": MAGNESIUM, "fixed_charge": "5 mM * (x < 50 nm)"}, "the initial solution"),
        (
            walls({"potential": 0, "reservoir": {"K": "2 mM", "Cl": "3 mM"}}),
            "the reservoir at x_min is far from neutral: its cations carry 2 mM",
        ),
        ({"permittivity": 6.95e-10}, "the absolute one, which is 78.5 if that was in F/m"),
        ({"permittivity": "where(x < 5 nm, 0.5, 80)"}, "permittivity is 0.5, below"),
        (
            {"solids": {"oxide": {"where": "x < 5 nm", "permittivity": 3.45e-11}}},
            "solids.oxide.permittivity is 3.45e-11",
        ),
        ({"species": ions(K=(1, "150 M"), Cl=(-1, "150 M"))}, "at 150 M, more than any liquid"),
        (walls({"potential": "0.5 V"}), "x_min tends to about 280000 M, more than any liquid"),
        (walls({"potential": "0.5 V"}) | {"transient": {"end": "1 s"}}, "a 'stern' layer"),
        (walls({"potential": "1 V"}, {"potential": 0}) | wide("1 mm"), "at x_min and x_max tends"),
    ],
)
def test_the_warning_names_the_cause(changes, expected):
    found = warnings(water(**changes))
    assert expected in found[0]
    assert len(found) == (2 if "150 M" in expected else 1)


DOPED = {
    "permittivity": 11.7,
    "species": ions(n=(-1, "where(x < 50 nm, 2 mM, 1e-14 mM)"), p=(1, "5 mM * (x > 50 nm)")),
    "fixed_charge": "where(x < 50 nm, 2 mM, -5 mM)",
}
SOUND = {
    "doped semiconductor": DOPED | walls(BATH | {"potential": "0.8 V"}),
    "Schottky contact": DOPED | walls({"potential": 0, "reservoir": {"n": "1 nM", "p": "9 mM"}}),
    "graded doping": {
        "species": ions(K=(1, "1 mM + x * 1 mM / 1 nm"), Cl=(-1, "1 mM")),
        "fixed_charge": "-x * 1 mM / 1 nm",
        **wide("100 nm", 4),
    },
    "charged membrane": {"fixed_charge": "1 M * (abs(x - 50 nm) < 20 nm)"} | walls(BATH),
    "counter-ions": {"species": ions(K=(1, "1 M * 1 nm / 100 nm"), Cl=(-1, "0.1 mM"))}
    | walls({"surface_charge": "-0.6 e/nm^2"}, {"potential": 0}),
    "selective reservoir": walls({"potential": "-0.5 V", "reservoir": {"K": "1 mM"}}),
    "space-charge film": {"permittivity": 3, "species": ions(holes=(1, "1 mM"))} | walls(BATH),
    "thin gap": {"species": MAGNESIUM} | wide("5 nm"),
    "Boltzmann's values": walls(
        {"potential": "25.693 mV", "reservoir": {"K": "1 mM / exp(1)", "Cl": "1 mM * exp(1)"}}
    ),
    "a trace of acid": {"species": ions(K=(1, "0.1 M"), Cl=(-1, "0.1 M"), H=(1, "1 uM"))}
    | wide("1 mm"),
    "Stern layer": walls({"potential": "1 V", "stern": "20 uF/cm^2"}),
    "too few ions": walls({"potential": "1 V"}, {"potential": 0}),
    "too little time": walls({"potential": "0.5 V"}) | {"transient": {"end": "1 ns"}},
    "short pulse": walls({"potential": "0.5 V * (t < 1 ns)"}) | {"transient": {"end": "1 s"}},
    "vacuum": {"permittivity": 1},
    "water as a species": {"species": ions(H2O=(0, "55.5 M"))},
}


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_case_has_no_warning(name):
    assert warnings(water(**SOUND[name])) == []


@pytest.mark.parametrize("file", BUNDLED, ids=lambda file: file.stem)
def test_no_bundled_case_is_implausible(file):
    assert warnings(file) == []


def test_without_dimensions_only_neutrality_is_judged():
    species = {"a": {"valence": 1, "initial": 1e6}, "b": {"valence": -1, "initial": 1e6}}
    source = cell(kappa=1e-3, species=species, **walls({"potential": 30}))
    assert warnings(source) == []
    assert implausible_concentrations(load_case(source), np.array([1e9, 1e9])) == []
    species["a"]["valence"] = 2
    assert "far from neutral" in warnings(source)[0]


def test_the_foreseen_concentration_is_that_of_the_solution_and_is_told_once():
    case = load_case(water(**walls({"potential": "0.33 V"})))
    (foreseen,) = case.warnings
    reached = highest(case)
    molar = float(re.search(r"about (\S+) M", foreseen)[1])
    assert reached[1] * case.scales.concentration / 1e3 == pytest.approx(molar, rel=0.1)
    assert implausible_concentrations(case, reached) == []


def test_a_concentration_may_show_only_in_the_solution():
    def after_solving(potential):
        case = load_case(water(fixed_charge="1 uM", **walls({"potential": potential})))
        assert not case.warnings
        return implausible_concentrations(case, highest(case))

    assert after_solving("0.25 V") == []
    (warning,) = after_solving("0.33 V")
    assert re.match(r"Cl reaches 3\d0 M, more than any liquid can hold: .*'stern'", warning)


@pytest.mark.parametrize(
    ("accuracy", "cells", "warned"),
    [("1%", None, False), ("1%", 10, True), ("unchecked", None, True)],
)
def test_a_coarse_layer_is_left_to_refinement_on_an_automatic_axis(accuracy, cells, warned):
    grid = {"x": axis(0, "10 um", cells, finest="50 nm"), "y": axis(0, "1 um", 2)}
    found = load_case(water(grid=grid, accuracy=accuracy)).warnings
    assert any("does not resolve the double layer at x_min" in text for text in found) == warned
