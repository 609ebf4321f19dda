import shutil
import subprocess

import numpy as np
import pytest
import xarray as xr
from scipy.constants import R, epsilon_0, value

import pnpcore
from pnpcore.output import dataset, record
from tests.running import RESERVOIRS, SPECTRUM, assert_same_result, cell, grid, run

FARADAY = value("Faraday constant")
RT = R * 298.15
CONDUCTIVITY = FARADAY**2 * 3e-9 / RT  # of the 1 mM salt

pytestmark = pytest.mark.filterwarnings("ignore:the grid does not resolve")


def solve(case, **parameters):
    return pnpcore.solve(pnpcore.load_case(case, parameters))


UNBOUNDED = {
    "kappa": 1,
    "grid": {"x": {"from": 0, "to": 1, "cells": 5}},
    "species": {"n": {"valence": 0, "initial": "1 + x"}},
    "transient": {"end": 1, "step": 0.5},
}


each_kind_of_case = pytest.mark.parametrize(
    "case",
    [cell(), cell(steady={}), cell(impedance=SPECTRUM), cell(grid=grid(x=5, y=3)), UNBOUNDED],
    ids=["transient", "steady", "impedance", "2D", "no boundary"],
)


@each_kind_of_case
def test_the_dataset_is_the_one_that_xarray_would_make(case, monkeypatch):
    quickly, made = dataset._unmerged, []

    def refuse(*arguments):
        made.append(quickly(*arguments))
        raise AttributeError

    monkeypatch.setattr(dataset, "_unmerged", refuse)
    plain, (quick,) = solve(case), made
    xr.testing.assert_identical(quick, plain)
    assert repr(quick) == repr(plain) and list(quick.variables) == list(plain.variables)
    for name, index in plain.indexes.items():
        assert quick.indexes[name].identical(index)


@each_kind_of_case
def test_the_file_is_the_dataset(case, monkeypatch):
    in_memory = solve(case)
    monkeypatch.setattr(record, "BLOCK_BYTES", 200)  # so that the file takes many pieces
    assert run(case).status == 0
    assert_same_result(in_memory, "out.nc")
    for variable in xr.load_dataset("out.nc").variables.values():
        assert {"units", "long_name"} <= variable.attrs.keys()
        assert variable.dtype.kind not in "mM"  # times stay numbers
    in_memory.to_netcdf("again.nc")
    xr.testing.assert_equal(in_memory, xr.load_dataset("again.nc"))


def test_dimensions_of_each_analysis():
    transient = solve(cell())
    expected = {
        "concentration": ("time", "species", "x"),
        "potential": ("time", "x"),
        "cell_volume": ("x",),
        "x_bounds": ("x", "bounds"),
        **dict.fromkeys(["free_energy", "step_size", "iterations", "step_cuts"], ("step_time",)),
        **dict.fromkeys(["amount", "min_concentration"], ("step_time", "species")),
        **dict.fromkeys(["boundary_charge", "current"], ("step_time", "boundary")),
        "outflow": ("step_time", "species", "boundary"),
    }
    assert {name: transient[name].dims for name in expected} == expected
    steady = {
        name: tuple(dim for dim in array.dims if "time" not in dim)
        for name, array in transient.items()
        if name != "step_size"
    }
    assert {name: array.dims for name, array in solve(cell(steady={})).items()} == steady
    spectrum = dict.fromkeys(["impedance_real", "impedance_imag"], ("frequency",))
    found = {name: array.dims for name, array in solve(cell(impedance=SPECTRUM)).items()}
    assert found == steady | spectrum


A, B = 50e-9, 100e-9


@pytest.mark.parametrize(
    ("geometry", "others", "per", "ohm", "volume", "shape_factor"),
    [
        ("planar", {}, " m-2", "ohm m2", B - A, 1 / (B - A)),
        ("planar", {"y": 2}, " m-1", "ohm m", (B - A) * B, B / (B - A)),
        ("planar", {"y": 2, "z": 2}, "", "ohm", (B - A) * B**2, B**2 / (B - A)),
        ("cylindrical", {}, " m-1", "ohm m", np.pi * (B**2 - A**2), 2 * np.pi / np.log(2)),
        ("cylindrical", {"y": 2}, "", "ohm", np.pi * (B**2 - A**2) * B, 2 * np.pi * B / np.log(2)),
        ("spherical", {}, "", "ohm", 4 / 3 * np.pi * (B**3 - A**3), 4 * np.pi / (1 / A - 1 / B)),
    ],
)
def test_si_values_of_a_resistor(geometry, others, per, ohm, volume, shape_factor):
    axes = {"x": {"from": "50 nm", "to": "100 nm", "cells": 40}} | grid(**others)
    spectrum = {"boundary": "x_min", "frequencies": ["10 MHz"]}
    case = cell(geometry=geometry, grid=axes, boundaries=RESERVOIRS, impedance=spectrum)
    result = solve(case, salt="4 mM").sel(boundary="x_min", species="Na", frequency=1e7)
    conductance, capacitance = 4 * CONDUCTIVITY * shape_factor, 78.5 * epsilon_0 * shape_factor
    impedance = 1 / (conductance + 2j * np.pi * 1e7 * capacitance)
    expected = {
        "amount": (4 * volume, f"mol{per}"),
        "min_concentration": (4, "mol m-3"),
        "current": (0.02 * conductance, f"A{per}"),
        "outflow": (-0.02 * conductance / FARADAY / 3, f"mol{per} s-1"),
        "boundary_charge": (0.02 * capacitance, f"C{per}"),
        "impedance_real": (impedance.real, ohm),
        "impedance_imag": (impedance.imag, ohm),
    }
    for name, (number, units) in expected.items():
        np.testing.assert_allclose(result[name], number, rtol=1e-3, err_msg=name)
        assert result[name].units == units
    np.testing.assert_allclose(result.cell_volume.sum(), volume, rtol=1e-12)
    assert result.x_bounds.to_numpy()[[0, -1], [0, 1]].tolist() == [A, B]


def test_entropy_is_referred_to_one_mole_per_cubic_metre():
    result = solve(cell(steady={}), bias=0, salt="0.3 M")
    np.testing.assert_allclose(result.free_energy, RT * 2 * 300 * np.log(300) * B, rtol=1e-12)


def test_times_can_be_selected_as_typed():
    times = [f"{tenths / 10} us" for tenths in range(1, 30)]
    result = solve(cell(transient={"end": "3 us", "save": times}))
    assert result.time.to_numpy().tolist() == [float(f"{n}e-7") for n in range(1, 30)]
    assert result.sel(step_time=result.time).sizes["time"] == 29


def test_solids_hold_no_ions_and_electrodes_their_potential():
    electrode = {"where": "x < 10 nm", "potential": "where(t < 1 us, 7 mV, 9 mV)"}
    glass = {"where": "x > 90 nm", "permittivity": 4}
    plan = {"end": "2 us", "save": 3, "breaks": ["1 us"]}
    solids, ground = {"gold": electrode, "glass": glass}, {"x_max": {"potential": 0}}
    result = solve(cell(solids=solids, boundaries=ground, transient=plan))
    in_solid = (result.x < 1e-8) | (result.x > 9e-8)
    assert (result.concentration.isnull() == in_solid).all()
    assert np.isfinite(result.potential).all()
    # The step that lands on the jump has not seen it yet.
    np.testing.assert_allclose(result.potential.isel(x=0), [7e-3, 7e-3, 9e-3], rtol=1e-14)


def test_a_dimensionless_result_has_no_units():
    assert {variable.attrs["units"] for variable in solve(UNBOUNDED).variables.values()} == {"1"}


@pytest.mark.skipif(not shutil.which("ncdump"), reason="needs ncdump")
def test_ncdump_reads_it():
    run(cell())
    dump = subprocess.run(["ncdump", "out.nc"], capture_output=True, text=True, check=True).stdout
    for line in ('x:bounds = "x_bounds"', ":pnpcore_format = 1 ;", 'species = "Na", "Cl" ;'):
        assert line in dump
