import multiprocessing
import signal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import constants

from pnpcore.cli import sweep as sweep_command
from pnpcore.run.signals import Stopped
from pnpcore.sweeps import solving
from pnpcore.sweeps.solving import Task
from pnpcore.sweeps.workers import solve_all
from tests.running import cell, command, files, grid, written

STEADY = cell(steady={})


@pytest.fixture
def undrawn(monkeypatch):
    """Saving the figure takes longer than all the rest."""
    monkeypatch.setattr(sweep_command, "_FIGURES", ())


def sweep(case, *words):
    return command("sweep", written(case), "-o", "out", "--cores=1", "--over", *words)


def results():
    return {path.name: path.stat().st_mtime_ns for path in Path("out").glob("*.nc")}


def test_an_impedance_sweep_gives_the_debye_capacitance():
    walls = {"x_min": {"potential": "bias"}, "x_max": {"potential": 0, "reservoir": True}}
    spectrum = {"boundary": "x_min", "frequencies": ["1 Hz"]}
    case = cell(grid=grid(x=400), boundaries=walls, impedance=spectrum)
    assert sweep(case, "salt=1mM:4mM:3:log", "--set", "bias=0V").status == 0
    table = pd.read_csv("out/summary.csv")
    ions = 2 * np.array([1, 2, 4]) * constants.N_A * constants.e**2 / (constants.k * 298.15)
    debye = np.sqrt(78.5 * constants.epsilon_0 * ions)
    assert list(table["salt [mol m-3]"]) == pytest.approx([1, 2, 4])
    assert list(table["capacitance [F m-2]"]) == pytest.approx(debye, rel=3e-3)
    assert list(table["Im Z [ohm m2]"]) == pytest.approx(-1 / (2 * np.pi * debye), rel=3e-3)
    summaries = {f"summary.{suffix}" for suffix in ("csv", "tex", "html", "pdf", "png")}
    assert {path.name for path in Path("out").iterdir()} == summaries | {*table.file}


def test_a_second_call_solves_what_is_missing_or_outdated(undrawn):
    sweep(STEADY, "bias=0V,5mV")
    first = results()
    assert "2 of 3 points solved already" in sweep(STEADY, "bias=0V,5mV,9mV").err
    assert first.items() < results().items()
    Path("out", min(first)).write_text("cut short")
    assert "1 of 2 points to solve again" in sweep(STEADY, "bias=0V,5mV").err

    before = pd.read_csv("out/summary.csv")["charge x_min [C m-2]"][1]
    assert "case has changed" in sweep(STEADY, "bias=0V,5mV", "--set", "salt=2mM").err
    assert pd.read_csv("out/summary.csv")["charge x_min [C m-2]"][1] > 1.3 * before


def test_a_point_that_fails_is_left_out_with_its_older_result(undrawn):
    sweep(STEADY, "bias=1mV,9mV,2mV")
    ions = {
        name: ion | {"initial": "salt * (1 - x/(20 nm) * bias/(20 mV))"}
        for name, ion in STEADY["species"].items()
    }
    status, _, err = sweep(STEADY | {"species": ions}, "bias=1mV,9mV,2mV")
    assert status == 1 and "error: bias = 9mV: " in err and "1 of 3 points failed" in err
    assert list(pd.read_csv("out/summary.csv")["bias [V]"]) == [0.001, 0.002]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("salt=1mM,-1mM", "--over salt=1mM,-1mM: '-1mM' does not suit case.yaml"),
        ("salt=0,5mM", "--over salt=0,5mM: 0,5mM may be one value or two"),
        ("Bias=1V", "did you mean 'bias'?"),
        ("bias=1V --set bias=2V", "keep one"),
        ("bias=1V --set salt=1V", "must be a concentration"),
        ("bias=1V -o case.yaml", "it is a file"),
    ],
)
def test_bad_input_is_refused_before_any_solve(words, message):
    status, _, err = sweep(STEADY, *words.split())
    assert (status, files()) == (2, set())
    assert message in err


def test_a_stop_keeps_the_finished_points(undrawn, monkeypatch):
    def load_unless_stopped(*arguments, load=solving.load_case):
        if results():
            signal.raise_signal(signal.SIGINT)
        return load(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(solving, "load_case", load_unless_stopped)
        patch.setattr("pnpcore.cli.entry._die", lambda stop: stop)
        assert isinstance(sweep(STEADY, "bias=1mV,2mV").status, Stopped)
    assert "1 of 2 points solved already" in sweep(STEADY, "bias=1mV,2mV").err


class Fatal(Task):
    """Ends its process as the system does when memory runs out."""

    def __reduce__(self):
        return signal.raise_signal, (signal.SIGKILL,)


def test_a_killed_worker_costs_one_point():
    good = [Task(STEADY, {}, Path(f"{name}.nc"), "").with_its_case() for name in "ab"]
    tasks = [Fatal(STEADY, {}, Path("killed.nc"), ""), *good]
    others = multiprocessing.active_children()
    failures = {task.output.stem: failure for task, failure in solve_all(tasks, cores=2)}
    assert "was killed" in failures.pop("killed")
    assert (failures, files()) == ({"a": "", "b": ""}, {"a.nc", "b.nc"})
    assert multiprocessing.active_children() == others
