"""Whole runs with the coupled method: accuracy, checkpoints, results and summaries."""

import re
import warnings
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import pnpcore
from pnpcore.output.peaks import peaks
from pnpcore.run import on_disk
from pnpcore.run.signals import Stopped
from tests.coupled.cells import BATH, at, case, couple, ion, load, redox_in_salt, solve
from tests.running import assert_same_to_solver_tolerance, in_a_new_folder, run  # noqa: F401

PAIR = {"O": ion(1, 1), "R": ion(0, 0)}


def voltammogram(**keys):
    wall = {"potential": "sweep(1, 12, -12)", "reactions": couple()}
    grid = {"x": {"from": 0, "to": 30}}
    keys = {"grid": grid, "accuracy": "1%", "transient": {"end": 24}} | keys
    return case(PAIR, wall, electrostatics="supported", **keys)


def test_a_reversible_peak_is_within_its_estimate_and_in_the_summary():
    status, out, err = run(voltammogram())
    assert status == 0 and "warning" not in err
    height, error, where = map(
        float, re.search(r"peak at x_min +(\S+) ± (\S+) at (\S+)", out).groups()
    )
    assert abs(height + 0.446294695) <= error <= 0.01 * 0.446
    assert where == pytest.approx(-1.10894923, abs=0.02)


def test_a_peak_between_the_saves_is_judged():
    """At the end the current is steady, and any steps would do for that."""
    wall = {"potential": "sweep(400, 12, -12)", "reactions": couple()}
    steps = {"end": 3, "step": 0.01, "order": 2}
    described = case(PAIR, wall, electrostatics="supported", accuracy="1%", transient=steps)
    with pytest.warns(UserWarning, match="in the current curve at x_min before t = 3"):
        pnpcore.solve(load(described))


def test_peaks_are_found_between_the_steps_and_not_at_a_vertex():
    forth = np.linspace(0, -4, 21)
    potential = np.append(forth, forth[-2::-1])
    current = np.append(
        -np.exp(-((forth + 2.07) ** 2)), 0.3 + 0.5 * np.exp(-((forth[-2::-1] + 1.5) ** 2))
    )
    found = [(peak.potential, peak.current) for peak in peaks(potential, current)]
    np.testing.assert_allclose(found, [(-2.07, -1), (-1.5, 0.8)], rtol=2e-3)


def everything(analysis):
    species = redox_in_salt() | {"K": ion(1, 2, volume=0.05), "N": ion(0, 0)}
    wall = {"current": "-0.5 + 0.3*sin(9*t)", "stern": 0.3, "reactions": couple(rate_constant=2)}
    pairing = {"pair": {"equation": "K + A = N", "forward": 5, "K": 0.1}}
    return case(species, wall, BATH, reactions=pairing, velocity={"x": "-x"}, **analysis)


@pytest.mark.parametrize(
    "analysis",
    [
        {"transient": {"end": 0.3, "step": 0.02, "order": 2, "save": 4, "rest": 1e-3}},
        {"impedance": {"boundary": "x_min", "frequencies": [0.1, 1, 10, 100, 1000]}},
    ],
    ids=["transient", "impedance"],
)
def test_a_stopped_run_resumes_to_the_same_result(analysis):
    described, calls = everything(analysis), iter(range(4))

    def stop_soon(*_):
        if next(calls, None) is None:
            raise Stopped(2)

    with pytest.raises(Stopped):
        options = {"checkpoint_every": 0, "made_by": "a test", "on_progress": stop_soon}
        on_disk.solve_to_file(load(described), Path("out.nc"), **options)
    assert Path("out.nc.checkpoint/state.npz").exists()
    on_disk.solve_to_file(
        load(described), Path("out.nc"), **options | {"on_progress": lambda *_: None}
    )
    assert_same_to_solver_tolerance(solve(described), "out.nc")


def test_a_saturated_state_can_be_continued():
    salt = {name: ion(q, 1, volume=0.1) for name, q in (("p", 1), ("m", -1))}
    charged = case(salt, {"potential": 60}, finest=0.002)
    assert run(charged).status == 0
    del charged["steady"]
    later = solve(charged | {"start_from": "out.nc", "transient": {"end": 0.01}})
    steady = at(xr.load_dataset("out.nc"), "boundary_charge")
    assert at(later, "boundary_charge")[-1] == pytest.approx(steady, rel=1e-4)


def test_the_steps_before_sands_time_are_kept():
    wall = {"current": -10, "reactions": couple()}
    steps = {"end": 0.02, "step": 1e-3}
    status, _, err = run(case(PAIR, wall, electrostatics="supported", transient=steps))
    assert status == 1 and "Sand's time" in err
    assert xr.load_dataset("out.nc.partial").step_time[-1] > 0.007


def test_every_new_variable_is_in_the_manual():
    described = everything({"accuracy": "50%"})
    described["boundaries"]["x_max"] = BATH | {"resistance": 1}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        result = pnpcore.solve(load(described))
    page = (Path(__file__).parents[2] / "docs/results.md").read_text()
    assert {"velocity", "applied_potential", "faradaic_current_error"} <= set(result.variables)
    assert [name for name in [*result.variables, *result.attrs] if f"`{name}`" not in page] == []
