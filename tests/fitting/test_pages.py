"""The tutorial, whose voltammogram comes from an integral equation and not from the solver."""

import re

import xarray as xr

from tests.fitting.circuits import deviations
from tests.running import command
from tests.test_manual import follow, page


def test_the_tutorial_gives_back_its_parameters_from_starts_ten_times_off(monkeypatch):
    monkeypatch.setattr("pnpcore.cli.fit._usable_cores", lambda *_: 1)
    follow("fitting")
    result = xr.load_dataset("fit.nc")
    assert abs(deviations(result, {"D": 7e-10, "E0": 0, "k0": 5e-5})).max() < 3
    assert float(result.fitted_error[0]) < 0.02 * 7e-10
    assert result.estimated_error < 0.01
    assert result.warnings == ""


def test_the_reference_has_every_option():
    options = set(re.findall(r"--[a-z-]+", command("fit", "--help").out))
    assert not [option for option in options if f"`{option}" not in page("command-line")]
