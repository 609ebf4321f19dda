"""The examples with sizes, solvation and reactions show what their comments promise."""

import numpy as np
import pytest

import pnpcore
from pnpcore.case.text import read_yaml
from pnpcore.examples import EXAMPLES
from workflow.present.closed_forms import FARADAY


def solve(name, changes=None, **parameters):
    case = read_yaml(EXAMPLES[name]) | (changes or {})
    return pnpcore.solve(pnpcore.load_case(case, parameters))


@pytest.mark.parametrize(
    ("bias", "bikerman"), [("0 V", 0.722522), ("120.17 mV", 1.632155), ("0.5 V", 0.636794)]
)
def test_the_capacitance_has_bikermans_humps(bias, bikerman):
    result = solve("crowding", bias=bias)
    assert -1 / (2 * np.pi * result.impedance_imag.item()) == pytest.approx(bikerman, rel=0.01)
    assert not result.warnings


def test_the_layers_of_the_bipolar_membrane_rest_at_donnans_ph():
    acid = solve("bipolar-membrane", bias=0).concentration.sel(species="H+")
    donnan = np.exp(np.arcsinh(1000 / (2 * 100)))
    inside = acid.sel(x=[-10e-6, 10e-6], method="nearest")
    assert inside.to_numpy() == pytest.approx([1e-4 / donnan, 1e-4 * donnan], rel=1e-3)


def test_the_bipolar_membrane_splits_water_only_with_its_catalyst():
    def protons(**catalyst):
        result = solve("bipolar-membrane", **catalyst)
        assert not result.warnings
        return FARADAY * float(result.outflow.sel(species="H+", boundary="x_max"))

    turnover = 1 / (1 / 3e3 + 1 / 3e3)  # two steps in turn, each of 3e3 /s
    assert 50 < protons() < FARADAY * 1000 * 2e-9 * turnover
    assert 0 < protons(catalyst=0) < 0.1


def test_the_channel_selects_cations_only_if_it_is_charged():
    def selectivity(**ring):
        result = solve("ion-channel", {"accuracy": "unchecked"}, **ring)
        cations, anions = result.outflow.sel(boundary="y_max").to_numpy()
        return -cations / anions

    assert selectivity() > 50
    assert selectivity(ring=0) == pytest.approx(1, abs=0.25)
