"""Default settings against known answers. The study `accuracy` has many more."""

import numpy as np
import pytest
from scipy import special

from tests.accuracy.cells import (
    BATH,
    SALT,
    SINK,
    SOLUTE,
    absorbing_wall,
    assert_covered,
    at_saves,
    cottrell_errors,
    profile_error,
    solve,
    span,
)

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

NEUTRAL = {"A": {"valence": 0, "diffusivity": "1e-9 m^2/s", "initial": "1 mM"}}
PER_CM3 = "e/cm^3 / (96485.33212 C/mol)"


def carriers(holes, electrons, mobile):
    return {
        "holes": {"valence": 1, "diffusivity": f"{mobile[0]} cm^2/s", "initial": holes},
        "electrons": {"valence": -1, "diffusivity": f"{mobile[1]} cm^2/s", "initial": electrons},
    }


@pytest.mark.parametrize("accuracy", [0.01, 0.001])
def test_a_diffusion_layer_is_found_and_right_at_every_saved_time(accuracy):
    result = solve(absorbing_wall(), accuracy=accuracy)
    assert_covered(*cottrell_errors(result), within=accuracy)
    assert profile_error(result) <= result.estimated_error <= accuracy


def test_the_first_guess_alone_is_far_off():
    result = solve(absorbing_wall(), accuracy="unchecked")
    flow = at_saves(result).instantaneous_outflow.sel(boundary="x_min")[0]
    assert flow < 0.1 / np.sqrt(np.pi * 1e-8)
    assert not [name for name in (*result.variables, *result.attrs) if name.endswith("_error")]
    assert result.accuracy_seconds == 0


def test_cottrells_flow_in_a_centimetre():
    result = solve(
        {"permittivity": 78.5, "grid": {"x": span("1 cm")}, "species": NEUTRAL},
        boundaries={"x_min": SINK, "x_max": BATH},
        transient={"end": "10 s", "save": ["10 ms", "10 s"]},
    )
    flow = at_saves(result).instantaneous_outflow.sel(species="A", boundary="x_min")
    np.testing.assert_allclose(flow, [1.784e-4, 5.642e-6], rtol=0.01)


def test_a_disc_a_thousand_times_smaller_than_its_box():
    result = solve(
        {"permittivity": 78.5, "geometry": "cylindrical", "species": NEUTRAL, "steady": {}},
        grid={"x": span("5 mm"), "y": span("5 mm")},
        boundaries={
            "disc": SINK | {"side": "y_min", "where": "x < 5 um"},
            "x_max": BATH,
            "y_max": BATH,
        },
    ).sel(species="A", boundary="disc")
    assert_covered(abs(result.outflow / 2e-14 - 1), result.outflow_error / 2e-14, within=0.01)


@pytest.mark.parametrize(("reverse", "capacitance"), [(0, 5.814e-4), (1, 4.348e-4), (5, 2.919e-4)])
def test_the_capacitance_of_a_graded_junction(reverse, capacitance):
    parameters = {
        "ni": f"1e10 {PER_CM3}",
        "doping": f"1e19 {PER_CM3} * x / (10 um)",
        "majority": "abs(doping) / 2 + sqrt(doping^2 / 4 + ni^2)",
        "built_in": "25.852 mV * log(1e9)",
    }
    sides = "where(x < 0, majority, ni^2 / majority)", "where(x > 0, majority, ni^2 / majority)"
    result = solve(
        {"parameters": parameters, "permittivity": 11.7, "temperature": "300 K"},
        grid={"x": span("10 um", "-10 um")},
        species=carriers(*sides, mobile=(12, 35)),
        fixed_charge="doping",
        boundaries={
            "x_min": BATH | {"potential": "-built_in"},
            "x_max": BATH | {"potential": f"built_in + {reverse} V"},
        },
        impedance={"boundary": "x_max", "frequencies": ["1 MHz"]},
    )
    admittance = 1 / complex(result.impedance_real[0] + 1j * result.impedance_imag[0])
    assert admittance.imag / (2e6 * np.pi) == pytest.approx(capacitance, rel=0.01)


def test_the_tiny_current_of_two_diodes_back_to_back():
    parameters = {"many": f"1e18 {PER_CM3}", "few": f"100 {PER_CM3}", "p": "100 nm < x < 300 nm"}
    result = solve(
        {"parameters": parameters, "permittivity": 11.1, "temperature": "300 K", "steady": {}},
        grid={"x": span("400 nm")},
        species=carriers("where(p, many, few)", "where(p, few, many)", mobile=(5.17, 10.34)),
        fixed_charge="where(p, -many, many)",
        boundaries={"x_min": BATH | {"potential": "0.5 V"}, "x_max": BATH},
    ).sel(boundary="x_min")
    assert result.current == pytest.approx(3.51e-7, rel=0.03)
    assert result.current_error < 0.01 * result.current


def test_a_decayed_flow_is_judged_against_what_is_left_of_it():
    result = solve(absorbing_wall(end=3, save=[3]))
    saved = at_saves(result).sel(species="A", boundary="x_min")
    exact = 2 * np.exp(-3 * np.pi**2 / 4)
    assert exact < 1e-5 * result.outflow.max()
    true = abs(saved.instantaneous_outflow / exact - 1)
    assert_covered(true, saved.outflow_error / exact, within=0.01)


def test_the_first_guess_finds_a_small_round_drop():
    drop = {"A": {"valence": 0, "initial": "where((x - 0.3)^2 + (y - 0.6)^2 < 1e-3^2, 1, 0)"}}
    result = solve(
        {"kappa": 1, "grid": {"x": span(), "y": span()}, "species": drop, "steady": {}},
        boundaries={"x_min": {"potential": 0}},
    )
    assert result.amount[0] == pytest.approx(np.pi * 1e-6, rel=0.01)


def test_a_diffusion_layer_in_a_spectrum():
    """Between walls that pass the cation alone: Warburg's impedance, with thin double layers."""
    wall, omega = {"potential": 0, "reservoir": {"plus": 1}}, np.array([1e2, 1e5])
    result = solve(
        {"kappa": 1e-14, "grid": {"x": span()}, "species": SALT},
        boundaries={"x_min": wall, "x_max": wall},
        impedance={"boundary": "x_min", "frequencies": omega / (2 * np.pi)},
    )
    wave = np.sqrt(1j * omega) / 2
    exact = (1 + np.tanh(wave) / wave) / 2
    true = abs(result.impedance_real + 1j * result.impedance_imag - exact)
    assert_covered(true, result.impedance_error, within=0.01 * abs(exact))


def test_a_start_from_another_grid_is_refined_too():
    solve(absorbing_wall(end=1e-8, save=[1e-8])).to_netcdf("first.nc")
    result = solve(absorbing_wall(end=1e-4, save=[1e-4]), start_from="first.nc")
    exact = special.erf(result.x / np.sqrt(4 * 1.0001e-4))
    assert abs(result.concentration - exact).max() <= result.estimated_error <= 0.01


NOTHING_TO_REFINE = {
    "at rest": {"boundaries": {"x_min": BATH, "x_max": BATH}, "transient": {"end": 1}},
    "in equilibrium": {"boundaries": {"x_min": {"potential": 2}, "x_max": BATH}, "steady": {}},
    "long decayed": {
        "boundaries": {"x_min": {"potential": 1}, "x_max": BATH},
        "transient": {"end": 1e4},
    },
    "through zero": {
        "kappa": 1e3,
        "boundaries": {"x_min": {"potential": "cos(2*pi * 1e3 * t)"}, "x_max": {"potential": 0}},
        "transient": {"end": 1e-3, "save": 5},
    },
    "yet to arrive": {
        "species": SOLUTE,
        "boundaries": {"x_min": SINK, "x_max": BATH},
        "transient": {"end": 5e-3},
    },
    "zero but for the grid": {
        "fixed_charge": "(1 - 6*x + 6*x^2) / 100",
        "species": SOLUTE,
        "boundaries": {"x_min": {"potential": 0}, "x_max": {"potential": 0}},
        "steady": {},
    },
}


@pytest.mark.parametrize("name", NOTHING_TO_REFINE)
def test_a_quantity_that_is_zero_causes_little_refinement(name):
    result = solve(
        {"kappa": 0.01, "grid": {"x": span()}, "species": SALT}, **NOTHING_TO_REFINE[name]
    )
    assert result.sizes["x"] < 250
    assert result.sizes.get("step_time", 0) < 500
