"""The coupled step as one compiled call, against the iteration that it stands in for."""

import numpy as np
import pytest

import pnpcore
from pnpcore.analyses.transient import March
from pnpcore.nonlinear.coupled import method

COUPLE = {"equation": "O + e- = R", "formal_potential": 0}
SWEPT = {"potential": "sweep(10, 3, -3, 3)", "reactions": {"couple": COUPLE}}
SLOW = {"couple": COUPLE | {"rate_constant": 2, "alpha": 0.4}}
DIMER = {"pairing": {"equation": "2 R = P", "forward": 30, "backward": 1}}
CELLS = {
    "decay": {"reactions": {"loss": {"equation": "R -> 0", "forward": 5}}},
    "second order": {"reactions": DIMER},
    "closed": {"reactions": DIMER, "x_max": {}},
    "resistor": {"x_min": SWEPT | {"resistance": 0.5, "stern": 0.1, "reactions": SLOW}},
    "set current": {"x_min": {"current": "-0.5 * t", "stern": 0.1, "reactions": SLOW}},
}


def march(x_min=SWEPT, x_max=None, **keys):
    initial = {"O": 1, "R": 0.1, "P": 0}
    far = {"potential": 0, "reservoir": True} if x_max is None else x_max
    case = pnpcore.load_case(
        {
            "electrostatics": "supported",
            "kappa": 1,
            "grid": {"x": {"from": 0, "to": 1, "cells": 12, "finest": 0.02}},
            "species": {k: {"valence": int(k == "O"), "initial": c} for k, c in initial.items()},
            "boundaries": {"x_min": x_min, "x_max": far},
            "transient": {"end": 0.8, "step": 0.02, "order": 2},
            **keys,
        }
    )
    return list(March(case.problem, case.analysis, case.solver))


@pytest.mark.parametrize("name", CELLS)
def test_steps_are_those_of_the_general_iteration(name, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(method, "can_chain", lambda system: False)
        general = march(**CELLS[name])
    unchained, audited = [], method.Coupled.audited
    monkeypatch.setattr(method.Coupled, "audited", lambda *a: unchained.append(1) or audited(*a))
    chained = march(**CELLS[name])
    assert len(unchained) <= 3
    for found, expected in zip(chained, general, strict=True):
        np.testing.assert_allclose(found.state.values, expected.state.values, 1e-9, 1e-12)
        for total in ("outflow", "production", "current", "faradaic_current", "outflow_noise"):
            np.testing.assert_allclose(getattr(found, total), getattr(expected, total), 1e-7, 1e-9)
        assert abs(found.balance_defect).max() < 1e-12
        assert found.work.iterations <= expected.work.iterations + 1
