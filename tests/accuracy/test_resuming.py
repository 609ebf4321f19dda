"""A refinement on disk: what it shows, and how it survives being stopped."""

import re
import signal
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import pnpcore
from pnpcore import provenance
from pnpcore.cli import progress
from pnpcore.run import computation
from pnpcore.run.on_disk import solve_to_file
from pnpcore.run.signals import Stopped
from tests.accuracy.cells import absorbing_wall, cottrell_errors, double_layer, solve, span
from tests.running import command, files, process, run, wait_until, written

CASE = absorbing_wall()


@pytest.fixture(scope="module")
def uninterrupted():
    return solve(CASE)


def stop_at(stage, case=CASE):
    def watch(_, describe):
        if re.search(stage, describe()):
            signal.raise_signal(signal.SIGTERM)

    with pytest.raises(Stopped):
        solve_to_file(
            pnpcore.load_case(case),
            Path("out.nc"),
            checkpoint_every=1e9,
            made_by="",
            on_progress=watch,
        )


def assert_same(expected):
    found = xr.load_dataset("out.nc")
    assert files() == {"out.nc"} and found.sizes == expected.sizes
    for name in ("x", "concentration", "outflow", "outflow_error"):
        np.testing.assert_allclose(found[name], expected[name], rtol=1e-6, atol=1e-9)
    assert found.estimated_error == pytest.approx(expected.estimated_error, rel=1e-6)


def test_it_resumes_from_every_stage_and_repeats_no_finished_solve(uninterrupted, monkeypatch):
    for stage in (
        "^step 3,",
        "round 2.*starting",
        "round 2.*step 40,",
        "in t: step 9,",
        "in x: step 9,",
    ):
        stop_at(stage)
    marches, march = [], computation.March
    monkeypatch.setattr(computation, "March", lambda *given: marches.append(1) or march(*given))
    assert "resuming" in run(CASE).err
    assert len(marches) == 1
    assert_same(uninterrupted)


def test_it_resumes_after_a_kill(uninterrupted):
    words = ("run", written(CASE), "-o", "out.nc")
    with process(*words, "--checkpoint-every", "0") as child:
        wait_until(child, "out.nc.checkpoint/2.step_time.rows", 5000)
    assert "resuming" in command(*words).err
    assert_same(uninterrupted)


def test_a_steady_run_keeps_its_finished_solves():
    case = double_layer()
    stop_at("estimating the error in x", case)
    assert "resuming" in run(case).err
    assert_same(solve(case))


def test_another_version_salvages_the_latest_grid(uninterrupted, monkeypatch):
    provenance.versions()  # cached now, and so not from the patched code
    with monkeypatch.context() as patch:
        patch.setattr(provenance, "source_digest", lambda: "edited")
        stop_at("in x: step 9,")
    assert "now holds its results so far" in run(CASE).err
    partial = xr.load_dataset("out.nc.checkpoint.set-aside-1/partial.nc")
    np.testing.assert_allclose(partial.concentration, uninterrupted.concentration, atol=1e-9)


def test_a_round_that_has_yet_to_start_leaves_the_one_before_to_salvage(monkeypatch):
    provenance.versions()
    with monkeypatch.context() as patch:
        patch.setattr(provenance, "source_digest", lambda: "edited")
        stop_at("round 3.*starting")
    run(CASE)
    partial = xr.load_dataset("out.nc.checkpoint.set-aside-1/partial.nc")
    assert partial.sizes["x"] > 100 and partial.time[-1] == 1e-6


def test_the_log_follows_the_rounds_and_the_summary_gives_errors(monkeypatch):
    monkeypatch.setattr(progress, "LINE_SECONDS", 0)
    _, out, err = run(CASE)
    assert "on 100 cells the solution is not resolved; going on with" in err
    assert "estimating the error in x: step 1, t =" in err
    assert re.search(r"estimated error +0\.\d+% \(1% asked for", out)
    value, error = map(float, re.search(r"outflow of A (\S+) ± (\S+)", out).groups())
    result = xr.load_dataset("out.nc")
    exact = 1e3 / np.sqrt(np.pi)
    assert abs(value - exact) < error < 1.4 * exact * cottrell_errors(result)[1][-1]


def test_check_calls_only_an_automatic_grid_a_first_guess():
    def says_so(case):
        return "first guess" in command("check", written(case)).out

    assert says_so(CASE)
    assert not says_so(CASE | {"accuracy": "unchecked"})
    assert not says_so(absorbing_wall(span(cells=10)))
