import numpy as np
import pytest

import pnpcore
from pnpcore.case.building import sampling
from pnpcore.errors import CaseError


def potential(formula):
    walls = {"x_min": {"potential": formula}, "x_max": {"potential": 0}}
    case = {
        "kappa": 1,
        "grid": {"x": {"from": 0, "to": 1, "cells": 4}},
        "species": {"a": {"valence": 0, "initial": 1}},
        "boundaries": walls,
        "transient": {"end": 1, "step": 0.1},
    }
    return pnpcore.load_case(case).problem.walls.potential.at


@pytest.mark.parametrize(
    "formula",
    [
        "sweep(2, 0.3, -0.3, 0.3)",
        "sweep(2, 0, 0.6) - sin(3*t) / (1 + exp(-t))",
        "interpolate(t, 0.1, 1, 0.3, 2, 0.3, 5, 0.7, 0)",
        "interpolate(mod(t, 0.3), 0, 0, 0.3, 1)",
        "where(t < 0.3 or (t >= 0.6 and t <= 0.9), 1, -t) + (t > 0.15)",
    ],
)
def test_a_plain_function_has_the_values_of_the_formula(formula, monkeypatch):
    times = [*np.cumsum([0.05] * 30), *np.linspace(0, 1.5, 31), 0.3 - 1e-12, 0.3 - 1e-16]
    at = potential(formula)
    with monkeypatch.context() as patch:
        patch.delattr(sampling, "evaluate")
        found = [at(float(time)) for time in times]
    monkeypatch.setattr(sampling, "of_time", lambda tree: None)
    np.testing.assert_allclose(found, list(map(potential(formula), times)), atol=1e-14)


@pytest.mark.parametrize("formula", ["1 / (t - 2)", "exp(400 * t)", "1e308 * t"])
def test_a_value_that_is_not_finite_is_still_reported(formula):
    with pytest.raises(CaseError, match=r"x_min\.potential"):
        potential(formula)(2.0)
