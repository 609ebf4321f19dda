"""Values as people type them, from the case to the problem."""

import numpy as np
import pytest
from scipy.constants import N_A

from pnpcore.case import load_case
from tests.case.cells import axis, cell, couple, ions, refusal, water

SALT = {"Na+": {"initial": "2 mM"}, "SO₄²⁻": {"initial": "1 mM"}}


def diffusivities(case):
    conductance = case.problem.species.weights[:, 0, 0] * np.diff(case.problem.edges[0][:2])
    return conductance * case.scales.length**2 / case.scales.time


def salted(species=SALT, **changes):
    return water(species=species, grid={"x": axis(0, "10 nm", 100)}, **changes)


def test_the_name_of_a_common_ion_is_enough():
    case = load_case(salted(temperature="25 C"))
    assert case.problem.species.valence.tolist() == [1, -2]
    assert diffusivities(case) == pytest.approx([1.334e-9, 1.065e-9], rel=1e-12, abs=0)
    assert not case.warnings


def test_what_is_given_is_kept():
    given = {"Na+": {"initial": "2 mM", "diffusivity": "1e-9 m^2/s"}}
    case = load_case(salted(given | {"SO42-": {"initial": "1 mM", "valence": "2-"}}))
    assert diffusivities(case) == pytest.approx([1e-9, 1.065e-9], rel=1e-12, abs=0)
    assert [(f.valence, bool(f.tabulated)) for f in case.filled_in] == [(1, False), (None, True)]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"temperature": "37 C"}, "Na+.diffusivity: is missing; add it, since the table of ions"),
        ({"temperature": "37 C"}, "a temperature of 310.15 K"),
        ({"permittivity": 36}, "a permittivity of 36"),
        ({"permittivity": "where(x < 1 nm, 6, 78)"}, "no constant permittivity"),
        ({"species": {"Fc+": {"initial": 0}}}, "has no such entry"),
        ({"species": {"O2-": {"initial": 0}}}, "O2-.valence: is missing; add it, or end the name"),
        ({"species": {"Fe2+": {"initial": 0, "valence": 3}}}, "Fe2+.diffusivity: is missing"),
    ],
)
def test_otherwise_it_asks(changes, expected):
    assert expected in refusal(salted(**changes))


def test_a_valence_against_the_name_gets_a_warning():
    species = {"Cl-": {"valence": "+", "initial": 1}, "n+": {"valence": -1, "initial": 1}}
    (warning,) = load_case(cell(species=species)).warnings
    assert "species.Cl-.valence is 1, but the name says -1" in warning


def test_particles_per_volume_are_a_concentration():
    doped = salted(ions(n=(-1, "1e18 cm^-3")), fixed_charge="1e18/cm3")
    case = load_case(doped)
    assert case.scales.concentration == pytest.approx(1e24 / N_A)
    assert case.problem.fixed_charge.at(0) == pytest.approx(case.problem.volume)


def spectrum(frequency):
    impedance = {"boundary": "x_min", "frequencies": [frequency]}
    return water(parameters={"omega": "1000 rad/s"}, impedance=impedance)


@pytest.mark.parametrize("frequency", ["1000 rad/s", "omega", "omega / (2*pi)", "1 kHz / (2*pi)"])
def test_an_angular_frequency_is_converted(frequency):
    case = load_case(spectrum(frequency))
    assert case.analysis.frequencies[0] / case.scales.time == pytest.approx(159.154943)


def test_an_angular_parameter_can_be_set_to_its_own_value_and_unit():
    first = load_case(spectrum("omega"))
    again = load_case(spectrum("omega"), {"omega": "{} {}".format(*first.parameters["omega"])})
    assert again.analysis.frequencies == first.analysis.frequencies


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (spectrum("2 * omega"), "is in rad/s; divide it by (2*pi)"),
        (
            couple(velocity={"rotating_disc": {"speed": "25 Hz", "viscosity": "1 cSt"}}),
            "is in Hz; write rpm",
        ),
        (water(boundaries={"x_min": {"potential": "1/2 V"}}), "write 0.5 V"),
        (water(transient={"end": "1 s", "save": "1 ms"}), "write [1 ms] to save at that time"),
        (cell(transient={"end": 1, "save": 0.1}), "write [0.1] to save at that time"),
    ],
)
def test_cures(source, expected):
    assert expected in refusal(source)


def test_a_measured_waveform_of_thousands_of_points():
    times = np.linspace(0, 4, 3201)
    values = 0.2 - 0.2 * abs(times - 1.5)
    points = ", ".join(f"{t:.17g} s, {v:.17g} V" for t, v in zip(times, values, strict=True))
    source = couple(x_min={"potential": f"interpolate(t, {points})"}, transient={"end": "4 s"})
    case = load_case(source)
    assert np.array(case.analysis.step.turning_points) * case.scales.time == pytest.approx([1.5])
    at_3_s = case.problem.walls.potential.at(3 / case.scales.time)[0] * case.scales.potential
    assert at_3_s == pytest.approx(-0.1)


def test_a_misspelt_level_gets_one_message():
    message = refusal(couple(electrostatics="Supported", boundaries={"x_max": {"reservoir": True}}))
    assert message == "electrostatics: cannot be 'Supported'; did you mean 'supported'?"
