"""The stored files beside this one are never made again: later versions must read them as is."""

import shutil
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr

import pnpcore
from pnpcore import provenance
from pnpcore.case.text import parse_yaml
from pnpcore.reading import open_result
from tests.running import ONE_ANALYSIS, cell, command, grid, run

FIXTURES = Path(__file__).with_name("format-1")
RESULTS = ["transient.nc", "impedance.nc", "pore.nc", "box.nc", "failed.nc.partial"]

pytestmark = pytest.mark.filterwarnings("ignore:the grid does not resolve")


@pytest.mark.parametrize("name", RESULTS)
def test_format_1_can_be_plotted_and_started_from(name):
    assert command("plot", FIXTURES / name, "-o", "figure.svg").status == 0
    old = xr.load_dataset(FIXTURES / name)
    case = {k: v for k, v in parse_yaml(old.case).items() if k not in ONE_ANALYSIS}
    end = "1 ps" if "permittivity" in case else 1e-6
    case |= {"start_from": str(FIXTURES / name), "transient": {"end": end, "step": end}}
    first = pnpcore.solve(pnpcore.load_case(case)).concentration.isel(time=0)
    last = old.concentration.isel(time=-1, missing_dims="ignore")
    np.testing.assert_allclose(first, last, rtol=1e-14)


@pytest.mark.parametrize("name", RESULTS[:-1])
def test_format_1_reruns_with_every_variable_it_had(name):
    assert command("run", FIXTURES / name, "-o", "new.nc").status == 0
    old, new = xr.load_dataset(FIXTURES / name), xr.load_dataset("new.nc")
    assert old.attrs.keys() <= new.attrs.keys()
    for key, variable in old.variables.items():
        assert (new[key].dims, new[key].units) == (variable.dims, variable.attrs["units"])
    np.testing.assert_allclose(new.concentration, old.concentration, rtol=1e-7)


def test_a_format_1_checkpoint_is_set_aside_and_opens_as_a_partial_result():
    shutil.copytree(FIXTURES / "transient.nc.checkpoint", "out.nc.checkpoint")
    status, _, err = command("run", FIXTURES / "transient.nc", "-o", "out.nc")
    assert status == 0
    assert "the checkpoint is from another version of the solver, 0.1.0" in err
    kept = "out.nc.checkpoint.set-aside-1/partial.nc"
    partial, whole = xr.load_dataset(kept), xr.load_dataset("out.nc")
    assert "partial" in partial.attrs
    np.testing.assert_allclose(partial.time, [0, 0.5e-6, 0.7e-6])
    np.testing.assert_allclose(partial.boundary_charge, whole.boundary_charge[:8], rtol=1e-7)
    last = partial.concentration[-1] @ partial.cell_volume
    np.testing.assert_allclose(last, partial.amount[-1], rtol=1e-12)
    assert run(cell(grid=grid(x=16), start_from=kept), output="rest.nc").status == 0


def test_a_format_2_checkpoint_opens_on_the_grid_that_its_refinement_had_reached(monkeypatch):
    fixtures = FIXTURES.with_name("format-2")
    provenance.versions()  # cached now, and so not from the patched code
    monkeypatch.setattr(provenance, "source_digest", lambda: "a later one")
    shutil.copytree(fixtures / "refined.nc.checkpoint", "out.nc.checkpoint")
    assert command("run", fixtures / "refined.nc", "-o", "out.nc").status == 0
    partial = xr.load_dataset("out.nc.checkpoint.set-aside-1/partial.nc")
    whole = xr.load_dataset(fixtures / "refined.nc")
    assert partial.sizes["step_time"] == 31 and partial.sizes["x"] > 100
    np.testing.assert_allclose(partial.x, whole.x)
    np.testing.assert_allclose(partial.instantaneous_outflow, whole.instantaneous_outflow[:31])
    np.testing.assert_allclose(partial.concentration[-1] @ partial.cell_volume, partial.amount[-1])


def test_a_newer_format_is_refused_by_name():
    shutil.copyfile(FIXTURES / "transient.nc", "new.nc")
    with netCDF4.Dataset("new.nc", "a") as file:
        file.setncatts({"pnpcore_format": 2, "pnpcore_version": "7.0"})
    for outcome in (
        command("plot", "new.nc", "-o", "figure.png"),
        command("run", "new.nc", "-o", "out.nc"),
        run(cell(start_from="new.nc")),
    ):
        assert outcome.status == 2
        assert "new.nc has format 2, written by pnpcore 7.0" in outcome.err


def test_what_is_no_result_is_refused():
    Path("text.nc").write_text("kappa: 1")
    Path("short.nc").write_bytes((FIXTURES / "transient.nc").read_bytes()[:9000])
    xr.Dataset({"rain": 1.0}).to_netcdf("weather.nc")
    xr.load_dataset(FIXTURES / "transient.nc").drop_vars("potential").to_netcdf("trimmed.nc")
    for name, reason in {
        "absent.nc": "cannot read absent.nc: No such file",
        ".": "Is a directory",
        "text.nc": "not a pnpcore result",
        "short.nc": "damaged or cut short",
        "weather.nc": "no attribute pnpcore_format",
        "trimmed.nc": "lacks potential",
    }.items():
        with pytest.raises(pnpcore.CaseError, match=reason):
            open_result(name)


@pytest.mark.parametrize("name", ["reacting.nc", "spectrum.nc"])
def test_a_coupled_result_can_be_plotted_exported_and_rerun(name):
    stored = FIXTURES.with_name("version-0.2") / name
    assert command("plot", stored, "-o", "figure.svg").status == 0
    assert command("export", stored, "-o", "table.csv").status == 0
    assert command("run", stored, "-o", "new.nc").status == 0
    old, new = xr.load_dataset(stored), xr.load_dataset("new.nc")
    for key, variable in old.variables.items():
        assert (new[key].dims, new[key].units) == (variable.dims, variable.attrs["units"])
    np.testing.assert_allclose(new.faradaic_current, old.faradaic_current, rtol=1e-6)


def test_a_coupled_checkpoint_opens_as_a_partial_result(monkeypatch):
    fixtures = FIXTURES.with_name("version-0.2")
    provenance.versions()  # cached now, and so not from the patched code
    monkeypatch.setattr(provenance, "source_digest", lambda: "a later one")
    shutil.copytree(fixtures / "reacting.nc.checkpoint", "out.nc.checkpoint")
    assert command("run", fixtures / "reacting.nc", "-o", "out.nc").status == 0
    partial = xr.load_dataset("out.nc.checkpoint.set-aside-1/partial.nc")
    whole = xr.load_dataset(fixtures / "reacting.nc")
    np.testing.assert_allclose(partial.time, [0, 0.5])
    np.testing.assert_allclose(partial.faradaic_current, whole.faradaic_current[:6])
    np.testing.assert_allclose(partial.concentration[-1] @ partial.cell_volume, whole.amount[5])
