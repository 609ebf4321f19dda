"""Each example shows what its comments promise."""

import numpy as np
import pytest
from scipy.constants import R, epsilon_0, value
from scipy.optimize import brentq

import pnpcore
from pnpcore.case.text import read_yaml
from pnpcore.examples import EXAMPLES

FARADAY = value("Faraday constant")
THERMAL = R * 298.15 / FARADAY
WATER = 78.5 * epsilon_0


def solve(name, changes=None, **parameters):
    case = read_yaml(EXAMPLES[name]) | (changes or {})
    return pnpcore.solve(pnpcore.load_case(case, parameters))


def impedance(result):
    return (result.impedance_real + 1j * result.impedance_imag).to_numpy()


def debye_length(salt):
    return np.sqrt(WATER * THERMAL / (2 * FARADAY * salt))


def diffuse_charge(potential, salt):
    return 2 * WATER * THERMAL / debye_length(salt) * np.sinh(potential / (2 * THERMAL))


@pytest.mark.parametrize("name", EXAMPLES)
def test_it_resolves_its_double_layers(name):
    assert pnpcore.load_case(EXAMPLES[name]).warnings == ()


def test_the_first_cell_is_short_and_charges_as_grahame_says():
    assert len(EXAMPLES["cell"].read_text().splitlines()) == 15
    charge = solve("cell").boundary_charge.sel(boundary="x_min")[-1]
    assert float(charge) == pytest.approx(diffuse_charge(0.05, salt=1), rel=0.01)


@pytest.mark.parametrize("bias", [-0.3, 0, 0.1])
def test_capacitance_is_gouy_chapman_stern(bias):
    diffuse = brentq(lambda v: v + diffuse_charge(v, salt=10) / 0.3 - bias, -1, 1)
    inverse = 1 / 0.3 + debye_length(10) / (WATER * np.cosh(diffuse / (2 * THERMAL)))
    (z,) = impedance(solve("capacitance", bias=f"{bias} V"))
    assert -2 * np.pi * z.imag == pytest.approx(inverse, rel=0.01)


def test_the_spectrum_is_that_of_its_equivalent_circuit():
    result = solve("impedance")
    s = 2j * np.pi * result.frequency.to_numpy()
    layers = 2 * (debye_length(1) / WATER + 1 / 0.25) / s
    bulk = 20e-6 / (FARADAY * 3.99e-9 / THERMAL + s * WATER)
    np.testing.assert_allclose(impedance(result), layers + bulk, rtol=0.005)


@pytest.mark.parametrize("bias", [0.03, 0.3])
def test_the_current_levels_off(bias):
    limit = 2 * FARADAY * 1.33e-9 * 10 / 100e-6
    current = solve("limiting-current", bias=f"{bias} V").current.sel(boundary="x_min")
    assert float(current) == pytest.approx(limit * -np.expm1(-bias / (2 * THERMAL)), rel=0.01)


def test_thin_fingers_have_the_resistance_of_a_conformal_map():
    # The cell constant is 2 K(k) / K(k'), and k = k' for fingers as wide as their gaps.
    step = {"transient": {"end": "10 ns"}}
    current = solve("interdigitated-step", step).current.sel(boundary="working")
    conductance = FARADAY * 2.82e-9 / THERMAL / 2
    assert float(current[-1]) == pytest.approx(0.05 * conductance, rel=0.05)


def test_thick_fingers_have_the_capacitance_of_their_wetted_faces():
    slowly = {"impedance": {"boundary": "working", "frequencies": ["100 Hz"]}}
    (z,) = impedance(solve("interdigitated", slowly, bias=0))
    per_area = 1 / (debye_length(1) / WATER + 1 / 0.25)
    assert -1 / (200 * np.pi * z.imag) == pytest.approx(per_area * 1.2e-6 / 2, rel=0.01)


@pytest.mark.filterwarnings("ignore:the grid does not resolve")
def test_the_nanopore_rectifies_only_if_it_is_charged():
    def ratio(**wall):
        results = [solve("nanopore", refine=0.25, bias=bias, **wall) for bias in ("-1 V", "1 V")]
        forward, backward = (float(result.current.sel(boundary="y_max")) for result in results)
        return -forward / backward

    assert ratio() > 1.5
    assert ratio(wall=0) == pytest.approx(1, abs=1e-6)
