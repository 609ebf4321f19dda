"""Small cases, and ways to run the command on them: in this process, or in one to be killed."""

import json
import multiprocessing
import os
import resource
import time
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path
from typing import NamedTuple

import pytest
import xarray as xr

from pnpcore.cli import main

ONE_ANALYSIS = {"transient", "steady", "impedance"}
IONS = {
    "Na": {"valence": 1, "diffusivity": "1e-9 m^2/s", "initial": "salt"},
    "Cl": {"valence": -1, "diffusivity": "2e-9 m^2/s", "initial": "salt"},
}
SPECTRUM = {"boundary": "x_min", "frequencies": {"from": "1 kHz", "to": "1 GHz", "points": 13}}
RESERVOIRS = {
    "x_min": {"potential": "bias", "reservoir": True},
    "x_max": {"potential": 0, "reservoir": True},
}


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def cell(**changes):
    """Salt water charging between two electrodes, ten Debye lengths apart; one solve."""
    analysis = {"transient": {"end": "3 us", "save": 4}}
    return {
        "parameters": {"bias": "20 mV", "salt": "1 mM"},
        "permittivity": 78.5,
        "accuracy": "unchecked",
        "grid": grid(x=80),
        "species": IONS,
        "boundaries": {"x_min": {"potential": "bias"}, "x_max": {"potential": 0}},
        **({} if ONE_ANALYSIS & changes.keys() else analysis),
        **changes,
    }


def grid(**cells):
    return {axis: {"from": 0, "to": "100 nm", "cells": count} for axis, count in cells.items()}


def written(case, name="case.yaml"):
    Path(name).write_text(json.dumps(case))
    return name


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def command(*words):
    with redirect_stdout(StringIO()) as out, redirect_stderr(StringIO()) as err:
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
    return Outcome(status, out.getvalue(), err.getvalue())


def run(case, *more, output="out.nc"):
    return command("run", written(case), "-o", output, *more)


def assert_same_result(one, other):
    """Bit for bit, apart from when and how fast they were made."""
    results = [r.copy() if isinstance(r, xr.Dataset) else xr.load_dataset(r) for r in (one, other)]
    for result in results:
        del result.attrs["history"], result.attrs["solve_seconds"], result.attrs["accuracy_seconds"]
    xr.testing.assert_identical(*results)


def assert_same_to_solver_tolerance(expected, path):
    found = xr.load_dataset(path)
    assert found.sizes == expected.sizes
    for name, variable in expected.variables.items():
        if variable.dtype.kind == "f":
            error, scale = abs(found[name] - variable), abs(variable).max()
            if "current" in name and "step_size" in found:  # a difference of charges over a step
                error, scale = error * found.step_size, abs(found.boundary_charge).max()
            if name == "balance_defect":  # relative already, and round-off
                scale = 1
            assert (error <= 1e-8 * scale).all(), name


def files():
    return {path.name for path in Path().iterdir()} - {"case.yaml", "log"}


@contextmanager
def process(*words, largest_file=None):
    """The command in a process of its own, which appends all that it prints to `log`."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["pnpcore.cli.run", "pint", __name__])
    child = context.Process(target=_child, args=(words, largest_file))
    child.start()
    try:
        yield child
    finally:
        child.kill()
        child.join()


def _child(words, largest_file):
    with Path("log").open("a") as log:
        os.dup2(log.fileno(), 1)
        os.dup2(log.fileno(), 2)
    if largest_file is not None:
        resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file, largest_file))
    raise SystemExit(main(words))


def wait_until(child, path, size=0):
    """Until the file is there, with at least `size` bytes."""
    while True:
        try:
            if Path(path).stat().st_size >= size:
                return
        except FileNotFoundError:
            pass
        assert child.is_alive(), Path("log").read_text()
        time.sleep(0.0005)
