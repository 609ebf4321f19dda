"""The examples with electrodes and flow show what their comments promise."""

import numpy as np
import pytest

import pnpcore
from pnpcore.examples import EXAMPLES
from tests.examples.test_examples import FARADAY, THERMAL, impedance, solve
from tests.running import in_a_new_folder
from tests.test_manual import follow, page

__all__ = ["in_a_new_folder"]

ONCE = {"accuracy": "unchecked"}
DISC = np.pi * 1.5e-3**2
RANDLES_SEVCIK = 0.446295 * FARADAY * DISC * np.sqrt(7e-10 * 0.1 / THERMAL)
CHARGING = 0.2 * DISC * 0.1


def peak(result):
    return float(result.instantaneous_current.sel(boundary="x_min")[1:].max())


def test_the_tutorial_goes_from_a_voltammogram_to_a_rate_constant():
    names = follow("voltammetry")
    assert EXAMPLES["voltammogram"].read_text() in page("voltammetry")
    full, simple = (names["xr"].load_dataset(file) for file in ("cv.nc", "simple.nc"))
    assert not full.warnings
    assert peak(full) == pytest.approx(peak(simple), rel=0.01)
    assert peak(simple) == pytest.approx(RANDLES_SEVCIK + CHARGING, rel=0.01)
    slow, middling, fast = names["ratios"].values()
    assert slow < 0.1 < middling < fast < 1
    found = pnpcore.load_case("ec.yaml", {"scan_rate": "0.2 V/s", "decay": f"{names['decay']} /s"})
    current = pnpcore.solve(found).instantaneous_current.sel(boundary="x_min")[1:]
    assert float(-current.min() / current.max()) == pytest.approx(0.5, abs=0.05)


@pytest.mark.filterwarnings("ignore:permittivity is ignored")
def test_the_voltammogram_runs_at_the_level_in_between():
    result = solve("voltammogram", ONCE, level="electroneutral")
    assert peak(result) == pytest.approx(RANDLES_SEVCIK + CHARGING, rel=0.01)


def test_the_microdisc_follows_shoup_and_szabo():
    axis = {"from": 0, "to": "100 um", "cells": 30, "finest": "0.1 um"}
    grid = {"x": axis | {"at": ["5 um"]}, "y": axis | {"at": [0]}}
    steps = {"end": "0.5 s", "step": "25 ms", "order": 2}
    result = solve("microdisc", ONCE | {"grid": grid, "transient": steps})
    root = np.sqrt(4 * 7e-10 * 0.5) / 5e-6
    shape = 0.7854 + 0.8862 / root + 0.2146 * np.exp(-0.7823 / root)
    current = float(result.instantaneous_current.sel(boundary="disc")[-1])
    assert current == pytest.approx(4 * FARADAY * 7e-10 * 5e-6 * shape, rel=0.03)


def test_the_couple_has_the_spectrum_of_randles():
    result = solve("randles")
    s = 2j * np.pi * result.frequency.to_numpy()
    slowness = 1 / 5e-5 + 1 / np.sqrt(7.2e-10 * s) + 1 / np.sqrt(6.7e-10 * s)
    circuit = 50 + 1 / (0.2 * DISC * s + FARADAY * DISC * 5 / (THERMAL * slowness))
    np.testing.assert_allclose(impedance(result), circuit, rtol=0.005)


def test_hydrogen_takes_over_from_copper_at_the_time_of_sand():
    result = solve("plating", ONCE, acid="3 M")
    hydrogen = result.instantaneous_faradaic_current.sel(reaction="hydrogen")
    onset = float(result.step_time[hydrogen < -0.01 * 20][0])
    assert onset == pytest.approx(np.pi * 0.714e-9 * (FARADAY * 10 / 20) ** 2, rel=0.02)


def test_the_current_of_carbon_monoxide_has_a_maximum():
    results = [solve("carbon-dioxide", ONCE, bias=f"{bias} V") for bias in (-1.4, -1.55, -1.7)]
    low, highest, high = (-float(r.faradaic_current.sel(reaction="monoxide")) for r in results)
    assert low < highest > high
    carbon = results[1].outflow.sel(species=["CO2", "HCO3-", "CO3^2-"], boundary="x_max").sum()
    assert -2 * FARADAY * float(carbon) == pytest.approx(highest, rel=1e-6)
    protons = float(solve("carbon-dioxide", ONCE, bias="0 V").concentration.sel(species="H+")[-1])
    assert 3 - np.log10(protons) == pytest.approx(-np.log10(4.4e-7 * 34 / 100), abs=0.01)


def test_the_rotating_disc_reaches_the_plateau_of_levich():
    schmidt, speed = 1e-6 / 7.2e-10, 1600 * np.pi / 30
    levich = 0.620451 * FARADAY * np.pi * 2.5e-3**2 * np.sqrt(1e-6 * speed) / schmidt ** (2 / 3)
    assert levich == pytest.approx(122e-6, abs=0.5e-6)
    newman = 1 + 0.298 / schmidt ** (1 / 3) + 0.14514 / schmidt ** (2 / 3)
    current = solve("rotating-disc", ONCE).instantaneous_current.sel(boundary="x_min")
    assert -float(current[-1]) == pytest.approx(levich / newman, rel=0.005)


def test_the_membranes_remove_a_mole_of_salt_for_a_faraday_up_to_a_limit():
    results = [solve("electrodialysis", ONCE, bias=f"{bias} V") for bias in (0.1, 0.4, 0.8)]
    low, high, highest = (float(r.current.sel(boundary="anion_membrane")) for r in results)
    assert 1.3 * low < high < highest < 1.1 * high
    left = results[0].outflow.sel(boundary="x_max").to_numpy()
    fed = 10 * 2e-3 * 0.5e-3 * 1e-2
    np.testing.assert_allclose(FARADAY * (fed - left), low, rtol=1e-3)
