"""The paper's numbers that are cheap enough to check at full size."""

from dataclasses import replace

import numpy as np
import pytest

import pnpcore
from pnpcore.case.text import read_yaml
from workflow.plan.catalogue import Catalogue
from workflow.schemas.config import read_config
from workflow.studies.frequency.left_half import left_charge


@pytest.fixture
def runs(in_root):
    catalogue = Catalogue(read_config(["config/config.yaml"], {}))
    return lambda solve, **labels: [
        run for run in catalogue.solves[solve].runs if labels.items() <= run.labels.items()
    ]


def solved(run):
    return pnpcore.solve(pnpcore.load_case(run.source, run.parameters))


def test_table_1(runs):
    rows = read_yaml("config/published.yaml")["table1"]
    for run, row in zip(runs("convergence/space", series="corrected"), rows, strict=True):
        final = solved(run).isel(time=-1)
        mode = np.exp(-0.1) * np.cos(np.pi * final.x) * np.cos(np.pi * final.y)
        errors = [
            *abs(final.concentration - 2 - np.pi**2 / 5 * mode).max(["x", "y"]).values,
            float(abs(final.potential - mode / 10).max()),
        ]
        tolerance = 0.04 if row["cells"] < 40 else 0.005
        assert errors == pytest.approx([row["c1"], row["c2"], row["psi"]], rel=tolerance)


def test_iterations_in_the_first_step_of_table_2(runs):
    first_steps = runs("newton_vs_fixed_point/cells_50", warm_up=True)
    counts = {run.labels["method"]: int(solved(run).iterations[1]) for run in first_steps}
    assert counts == {"Newton": 2, "fixed point": 4, "half-relaxed": pytest.approx(21, abs=1)}


def test_adaptive_steps(runs):
    (run,) = runs("adaptive/adaptive", control="energy rule")
    assert solved(run).sizes["step_time"] - 1 == pytest.approx(877, rel=0.02)


def test_charging_against_an_independent_sparse_lu_code(runs):
    run = runs("frequency/dynamics")[0]
    changes = {"transient.end": 1, "transient.save": [0.5, 1], "transient.breaks": []}
    charge = left_charge(solved(replace(run, changes=changes)))
    np.testing.assert_allclose(charge, [0.3205, 0.4002], atol=5e-5)
