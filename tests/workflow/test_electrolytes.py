"""The references for real electrolytes, and the verdicts of the studies of chemistry."""

import numpy as np
import pandas as pd
import pytest
from scipy import constants, integrate

import pnpcore
from workflow.paths import ROOT
from workflow.present.closed_forms import THERMAL_VOLTAGE
from workflow.solve import survey
from workflow.studies.electrolytes import layers, reactions
from workflow.studies.electrolytes import tables as electrolytes
from workflow.studies.newton_vs_coupled import tables as race
from workflow.studies.sturdiness.chemistry_tables import TITLES, chemistry_verdicts

# The tabulated values below were computed apart from the study's code.


def parameters(name, **changes):
    case = pnpcore.load_case(ROOT / f"workflow/studies/electrolytes/cases/{name}.yaml", changes)
    return {key: given.value for key, given in case.parameters.items()}


def failing(verdicts):
    return [verdict.claim for verdict in verdicts if not verdict.agrees]


@pytest.mark.parametrize(
    ("packing", "drop", "expected"),
    [
        (0.01, 2, (2.33441013, 1.51189039)),
        (0.1, 20, (18.4414033, 0.542258063)),
        (0.5, 40, (12.4279855, 0.160927127)),
    ],
)
def test_bikermans_layer(packing, drop, expected):
    assert layers.bikerman(drop, packing) == pytest.approx(expected, rel=1e-8)


def test_a_mixture_of_equal_sizes_is_bikermans():
    volume = constants.N_A * 0.7e-9**3
    layer = layers.mixture(0.5, 78.5, volume, [(1, volume, 100), (-1, volume, 100)])
    assert layer == pytest.approx((0.509841893, 0.636794159), rel=1e-7)


@pytest.mark.parametrize("bias", [-0.3, 0.3])
def test_with_unequal_sizes_the_capacitance_integrates_to_the_charge(bias):
    """The one comes from the charge density at the wall, and the other from the pressure."""
    cell = 78.5, 1.8e-5, [(2, 3e-4, 100), (-1, 7e-5, 200)]
    charge, _ = integrate.quad(lambda v: layers.mixture(v, *cell).capacitance, 0, bias)
    assert layers.mixture(bias, *cell).charge == pytest.approx(charge, rel=1e-7)


@pytest.mark.parametrize(
    ("packing", "times"), [(0.1, [0.777801479, 3.10536643]), (0.5, [0.637726465, 1.75475154])]
)
def test_the_charging_of_thin_layers(packing, times):
    assert layers.charging_drop(np.array(times), 4, packing) == pytest.approx([2, 3.6], rel=1e-8)


def test_born_partitioning():
    energies = np.array([layers.born_energy(radius, 40, 78.5) for radius in (0.2e-9, 0.3e-9)])
    assert energies == pytest.approx([1.71796846, 1.14531231], rel=1e-7)
    deep, inside = layers.partition(100, -10, energies)
    expected = [-12.6949028e-3, 29.4092569, 19.4092569]
    assert [THERMAL_VOLTAGE * deep, *inside] == pytest.approx(expected, rel=1e-7)
    deep, inside = layers.partition(1, 0, energies)
    step = layers.interface_potential(deep, inside[0] * 40 / 78.5)
    assert THERMAL_VOLTAGE * step == pytest.approx(-1.90517818e-3, rel=1e-7)


@pytest.mark.parametrize(
    ("mixture", "ph"),
    [
        ((100, 0, 0), 2.88087575),
        ((100, 100, 0), 4.75615228),
        ((1, 1, 0), 4.77072698),
        ((0, 100, 0), 8.87802169),
        ((0, 0, 1e-5), 6.97829431),
    ],
)
def test_buffers(mixture, ph):
    assert 3 - np.log10(reactions.protons(*mixture, pka=4.756)) == pytest.approx(ph, abs=1e-8)


def test_the_front_lies_between_free_diffusion_and_a_kink():
    cell, share = parameters("front"), np.linspace(0, 1, 201)
    slow, fast, instant = (
        reactions.acid_at_front(cell, rate)(cell["width"] * share) for rate in (1e-9, 1e17, np.inf)
    )
    assert slow == pytest.approx(1 - share, abs=1e-7)
    for acid in fast, instant:
        assert acid == pytest.approx(np.maximum(1 - share / 0.638439386, 0), abs=1e-4)


def test_the_carbonate_layer():
    at_wall = reactions.carbonate_layer(parameters("carbonate_layer"))(np.zeros(1))[:, 0]
    assert at_wall == pytest.approx([26.149444, 463.40482, 35.211695, 0.017331742], rel=1e-7)


@pytest.mark.parametrize(
    ("row", "column", "value", "missed"),
    [
        (0, "true", 0.011, "Buffers: true error"),
        (0, "true", np.nan, "Buffers: true error"),
        (0, "estimated", 0.02, "Buffers: estimated error"),
        (0, "estimated", 1e-4, "true error over its estimate"),
        (0, "warnings", 1, "warnings"),
        (2, "true", 0.09, "gap to the limit"),
    ],
)
def test_a_wrong_run_fails_its_verdict(row, column, value, missed):
    checks = ["Buffers", *["Charging of thicker layers"] * 2]
    errors = pd.DataFrame({"check": checks, "true": [1e-3, 0.1, 0.03]})
    errors = errors.assign(quantity="H+", estimated=2e-3, warnings=0)
    assert not failing(electrolytes.judged(errors))
    errors.loc[row, column] = value
    assert missed in failing(electrolytes.judged(errors))[0]


@pytest.mark.parametrize(
    ("ratios", "reproduced"),
    [([0.8, 0.4], True), ([0.4, 0.8], False), ([3, 1.5], False), ([0.8, np.nan], False)],
)
def test_the_race_is_judged_by_its_ratios(ratios, reproduced):
    races = pd.DataFrame({"species": [2, 16], "time_ratio": ratios, "memory_ratio": [0.5, 0.2]})
    *claims, agreement = race.judged(races.assign(grid="1D", kappa=1, gap=[0, 1e-6]))
    assert [claim.status == "as printed" for claim in claims] == [reproduced, True]
    assert not agreement.agrees


@pytest.mark.parametrize(
    ("column", "value", "missed"),
    [
        ("converged", False, "fail"),
        ("min_concentration", 0, "positivity"),
        ("min_vacancy", 0, "packing reaches 1"),
        ("balance_defect", 1e-9, "defect"),
        ("drift", 1e-11, "drift"),
        ("energy_rise", np.nan, "energy"),
    ],
)
def test_a_broken_guarantee_fails_its_verdict(column, value, missed):
    runs = pd.DataFrame({"map": [*TITLES] * 2, "converged": True})
    runs = runs.assign(min_concentration=1, min_vacancy=1, balance_defect=0.0)
    runs = runs.assign(drift=0.0, energy_rise=0.0)
    runs.loc[0, column] = value
    (claim,) = failing(chemistry_verdicts(runs))
    assert missed in claim


def test_a_survey_sees_the_packing_and_only_the_drift_of_conserved_totals():
    def surveyed(source):
        species = {"A": {"valence": 0, "initial": 2, "volume": 0.2, "source": source}}
        case = {
            "kappa": 1,
            "grid": {"x": {"from": 0, "to": 1, "cells": 4}},
            "species": species | {"B": {"valence": 0, "initial": 0}},
            "reactions": {"pairing": {"equation": "2 A = B", "forward": 1, "K": 1}},
            "transient": {"end": 1, "step": 0.5},
            "accuracy": "unchecked",
        }
        return survey.survey(pnpcore.load_case(case))

    closed = surveyed(source=0)
    assert closed["drift"] < 1e-12 and closed["min_vacancy"] == pytest.approx(0.6)
    assert surveyed(source=0.2)["drift"] == pytest.approx(0.1)
