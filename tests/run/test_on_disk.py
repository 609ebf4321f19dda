import os
import random
import shutil
import signal
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
import pytest
import xarray as xr

import pnpcore
from tests.running import (
    IONS,
    assert_same_to_solver_tolerance,
    cell,
    command,
    files,
    grid,
    process,
    run,
    wait_until,
    written,
)

RUN = ("run", "case.yaml", "-o", "out.nc")
SNAPSHOTS = "out.nc.checkpoint/time.rows"
SINE = {"x_min": {"potential": "bias * sin(t / 1 us)"}, "x_max": {"potential": 0}}
LONG = cell(boundaries=SINE, grid=grid(x=400), transient={"end": "10 us", "save": 200})
ENDLESS = cell(transient={"end": "1 s", "step": "0.1 us"})
# It converges at rest, but one iteration is too few once the voltage is on.
FAILING = cell(
    boundaries=SINE | {"x_min": {"potential": "where(t < 1.05 us, 0, 1 V)"}},
    transient={"end": "3 us", "step": "0.1 us"},
    solver={"max_iterations": 1, "safeguards": False},
)


@pytest.fixture(scope="module")
def uninterrupted():
    return pnpcore.solve(pnpcore.load_case(LONG))


@pytest.fixture
def earlier():
    """An earlier result, which must still be there at the end of the test."""
    Path("out.nc").write_bytes(b"earlier")
    yield
    assert Path("out.nc").read_bytes() == b"earlier"


def test_killed_at_random_moments_it_still_gives_the_same_result(uninterrupted):
    written(LONG)
    Path("out.nc").write_bytes(b"earlier")
    chance, whole = random.Random(1), 200 * 400 * 3 * 8
    for size in sorted(chance.randrange(whole // 2) for _ in range(6)):
        # At this rate most of the time goes into checkpoints, so most kills land inside one.
        with process(*RUN, "--checkpoint-every", chance.choice(["0", "0.002"])) as child:
            wait_until(child, ".out.nc.lock")
            wait_until(child, SNAPSHOTS, size)
            time.sleep(chance.uniform(0, 0.01))
        assert Path("out.nc").read_bytes() == b"earlier"
    with process(*RUN, "--checkpoint-every", "0.01") as child:
        while child.is_alive() and not Path(".out.nc.tmp").exists():
            pass  # to kill it while it writes the result
    if Path("out.nc").read_bytes() == b"earlier":
        assert "resuming" in command(*RUN).err
        assert files() == {"out.nc"}
    assert "warning: the checkpoint" not in Path("log").read_text()
    assert_same_to_solver_tolerance(uninterrupted, "out.nc")


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_makes_a_checkpoint(number, uninterrupted):
    written(LONG)
    with process(*RUN) as child:
        wait_until(child, SNAPSHOTS, 50_000)
        os.kill(child.pid, number)
        child.join()
    assert child.exitcode == -number
    assert Path("log").read_text().splitlines()[-2:] == [
        f"stopped by {number.name}",
        "The same command resumes from out.nc.checkpoint",
    ]
    assert files() == {"out.nc.checkpoint"}
    assert "resuming" in command(*RUN).err
    assert_same_to_solver_tolerance(uninterrupted, "out.nc")


def test_a_second_run_keeps_off_the_output(earlier):
    written(ENDLESS)
    with process(*RUN) as child:
        wait_until(child, SNAPSHOTS)
        for _ in range(2):  # the first refusal must not free the lock
            status, _, err = command(*RUN)
            assert (status, "another run is writing it" in err) == (2, True)
        assert child.is_alive()


@pytest.mark.parametrize("room", [0.3, 1.001], ids=["while solving", "while writing the result"])
def test_running_out_of_room_loses_nothing(room, uninterrupted):
    written(LONG)
    Path("out.nc").write_bytes(b"earlier")
    every = "0" if room < 1 else "inf"
    limit = int(room * 200 * (400 * 3 + 11) * 8)
    with process(*RUN, "--checkpoint-every", every, largest_file=limit) as child:
        child.join()
    assert child.exitcode == 1
    assert "error: cannot write out.nc: File too large\nThe same command" in Path("log").read_text()
    assert files() == {"out.nc", "out.nc.checkpoint"}
    assert Path("out.nc").read_bytes() == b"earlier"
    assert "resuming" in command(*RUN).err
    assert_same_to_solver_tolerance(uninterrupted, "out.nc")


def test_snapshots_that_cannot_fit_are_refused_before_solving(earlier, monkeypatch):
    usage = shutil.disk_usage(".")._replace(free=5000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    status, _, err = run(cell())
    assert (status, files()) == (2, {"out.nc"})
    assert "the snapshots need 15.4 kB and the disk has 5 kB free" in err


def test_a_failed_solve_keeps_its_steps(earlier):
    status, _, err = run(FAILING)
    assert status == 1
    assert "The results so far are in out.nc.partial" in err
    assert files() == {"out.nc", "out.nc.partial"}
    partial = xr.load_dataset("out.nc.partial")
    assert partial.attrs["partial"] in err
    np.testing.assert_allclose(partial.step_time[:11], np.arange(11) * 1e-7)
    assert partial.time.to_numpy().tolist() == [0, partial.step_time[-1]]


def test_success_clears_the_partial_result_away():
    run(FAILING)
    assert run(cell()).status == 0
    assert files() == {"out.nc"}


def test_input_that_goes_bad_on_the_way_keeps_the_steps_too(earlier):
    late = {"x_min": {"potential": "bias * sqrt(1 - t / 1 us)"}, "x_max": {"potential": 0}}
    charging = IONS | {"Na": IONS["Na"] | {"source": "where(t > 1 us, 1 mM/us, 0)"}}
    assert run(cell(boundaries=late)).status == 2
    assert run(cell(boundaries={}, species=charging)).status == 2
    assert xr.load_dataset("out.nc.partial").time[-1] == 1e-6


def test_a_steady_solve_that_fails_leaves_nothing(earlier):
    status, _, err = run(cell(steady={}, solver=FAILING["solver"]), "--set", "bias=1V")
    assert (status, "partial" in err, files()) == (1, False, {"out.nc"})


def test_memory_does_not_grow_with_the_saves():
    def peak(saves):
        written(cell(grid=grid(x=10_000), transient={"end": "1 us", "step": "1 us", "save": saves}))
        with process(*RUN, "--set", "bias=0V") as child:
            watched, highest = psutil.Process(child.pid), 0
            with suppress(psutil.NoSuchProcess):
                while child.is_alive():
                    highest = max(highest, watched.memory_info().rss)
                    time.sleep(0.002)
            child.join()
        assert child.exitcode == 0
        return highest

    few, many = peak(15), peak(150)
    assert many - few < Path("out.nc").stat().st_size / 4
