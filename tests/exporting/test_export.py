"""`pnpcore export`, on stored results of the released format among others."""

import base64
import csv
import re
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr

import pnpcore
from pnpcore.exporting import spreadsheets, tables
from tests.running import SPECTRUM, cell, command, run

STORED = Path(__file__).parents[1] / "output"
BOX, PORE, TRANSIENT, IMPEDANCE = (
    STORED / "format-1" / f"{name}.nc" for name in ("box", "pore", "transient", "impedance")
)
REFINED = STORED / "format-2" / "refined.nc"


def export(source, output, *more):
    status, out, err = command("export", source, "-o", output, *more)
    assert status == 0, err
    return out + err


def table(source, *more):
    export(source, "out.csv", *more)
    return pd.read_csv("out.csv")


def test_the_analysis_picks_the_table_and_every_digit_is_kept():
    result, found = xr.load_dataset(TRANSIENT), table(TRANSIENT)
    assert found.columns[0] == "time [s]"
    expected = result.outflow.sel(species="Cl", boundary="x_max")
    assert found["outflow Cl x_max [mol m-2 s-1]"].tolist() == expected.values.tolist()
    assert found["current x_max [A m-2]"].tolist() == result.current[:, 1].values.tolist()
    found = table(IMPEDANCE)
    assert found.columns.tolist() == ["frequency [Hz]", "Re Z [ohm m2]", "Im Z [ohm m2]"]
    assert (
        found["Im Z [ohm m2]"].tolist() == xr.load_dataset(IMPEDANCE).impedance_imag.values.tolist()
    )
    assert len(table(PORE)) == xr.load_dataset(PORE).potential.size
    assert len(table(PORE, "--kind", "series")) == 1
    assert "failed solve" in export(STORED / "format-1" / "failed.nc.partial", "out.csv")


def test_each_row_of_a_profile_has_its_own_place(monkeypatch):
    monkeypatch.setattr(tables, "_ROWS_AT_A_TIME", 7)
    result, found = xr.load_dataset(BOX), table(BOX, "--kind", "profiles")
    places = {dim: xr.DataArray(found[f"{dim} [1]"].to_numpy()) for dim in result.potential.dims}
    assert len(found.drop_duplicates([f"{dim} [1]" for dim in places])) == result.potential.size
    expected = result.concentration.sel(species="anion").sel(places)
    np.testing.assert_array_equal(found["concentration anion [1]"], expected)
    cut = table(BOX, "--at", "time=0.1", f"z={float(result.z[1])}")
    np.testing.assert_array_equal(
        cut["potential [1]"], result.potential[-1, :, :, 1].values.ravel()
    )


def test_errors_stand_beside_values_and_new_variables_are_found():
    result = xr.load_dataset(REFINED).assign_coords(reaction=["=fe", "o2"])
    faradaic = np.outer(result.step_time, [1, 2])
    result["faradaic_current"] = (("step_time", "reaction"), faradaic, {"units": "A"})
    result["fitted_value"] = ("reaction", [3.0, 4.0], {"units": "1"})
    result.to_netcdf("more.nc")
    found = table("more.nc")
    headers = found.columns.tolist()
    assert headers[headers.index("outflow A x_max [1]") + 1] == "outflow_error A x_max [1]"
    assert found["faradaic_current o2 [A]"].tolist() == faradaic[:, 1].tolist()
    export("more.nc", "all.xlsx")
    sheets = pd.read_excel("all.xlsx", sheet_name=None)
    assert list(sheets) == ["series", "profiles", "surfaces", "totals"]
    pd.testing.assert_frame_equal(sheets["series"], found, check_dtype=False, rtol=1e-15, atol=0)
    assert sheets["totals"]["fitted_value =fe [1]"].tolist() == [3]


def test_text_stays_text():
    result = xr.load_dataset(PORE).assign_coords(species=['a,"b"', "µ\x01"])
    result["remark"] = ("species", np.array(["@cmd", "=2"], dtype=object))
    result.assign_attrs(warnings="=HYPERLINK(1)").to_netcdf("odd.nc")
    export("odd.nc", "odd.csv", "--kind", "totals")
    header, row = csv.reader(Path("odd.csv").read_text(encoding="utf-8-sig").splitlines())
    assert (header[-2], row[-2:]) == ('remark a,"b"', ["'@cmd", "'=2"])
    export("odd.nc", "odd.xlsx")
    cells = [cell for sheet in openpyxl.load_workbook("odd.xlsx") for row in sheet for cell in row]
    assert {"=2", "=HYPERLINK(1)"} <= {cell.value for cell in cells}
    assert "f" not in {cell.data_type for cell in cells}
    export("odd.nc", "odd.vtr")
    assert 'concentration a,"b" [mol m-3]' in arrays("odd.vtr")


def arrays(path):
    found = {}
    for array in ElementTree.parse(path).iter("DataArray"):
        content = base64.b64decode(array.text)
        assert int.from_bytes(content[:8], "little") == len(content) - 8
        found[array.get("Name")] = np.frombuffer(content[8:], "<f8")
    return found


def test_fields_at_every_time():
    result = xr.load_dataset(BOX)
    export(TRANSIENT, "box.pvd")
    export(BOX, "box.pvd")
    entries = list(ElementTree.parse("box.pvd").iter("DataSet"))
    assert len(list(Path("box_frames").iterdir())) == len(entries) == result.sizes["time"]
    for entry in entries:
        snapshot, found = result.sel(time=float(entry.get("timestep"))), arrays(entry.get("file"))
        np.testing.assert_array_equal(found["potential [1]"], snapshot.potential.values.ravel("F"))
        np.testing.assert_array_equal(found["z"], np.unique(result.z_bounds))
    export(BOX, "cut.vtr", "--at", f"y={float(result.y[1])}")
    found, expected = arrays("cut.vtr"), result.potential[-1, :, 1]
    np.testing.assert_array_equal(found["potential [1]"], expected.values.ravel("F"))
    assert found["y"].tolist() == [result.y[1]]


def test_solids_in_both_kinds_of_grid_file():
    result = xr.load_dataset(PORE)
    result.concentration[:, 1, 2] = np.nan
    result.to_netcdf("solid.nc")
    export("solid.nc", "solid.vtr")
    export("solid.nc", "solid.vtk")
    found, legacy = arrays("solid.vtr"), Path("solid.vtk").read_bytes()
    assert found["solid"].reshape(result.potential.shape, order="F")[1, 2] == 1
    headings = list(re.finditer(rb"\n(\S+) 1 (\d+) double\n", legacy))
    assert len(headings) == len(found) - 3
    for heading in headings:
        values = np.frombuffer(legacy, ">f8", int(heading[2]), heading.end())
        np.testing.assert_array_equal(values, found[unquote(heading[1])])


def test_a_measurement_comes_out_in_si_and_reads_back():
    Path("cv.txt").write_text("E/mV;I/uA\n0;25,3\n100;30\n")
    export("cv.txt", "cv.csv", "--scan-rate", "50mV/s", "--positive", "oxidation")
    expected = "time [s],potential [V],current [A]\n0.0,0.0,2.53e-05\n2.0,0.1,3e-05\n"
    assert Path("cv.csv").read_text() == expected
    export("cv.csv", "cv.xlsx")
    assert pnpcore.read_measurement("cv.xlsx").current.values.tolist() == [2.53e-05, 3e-05]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((PORE, "-o", "out.png"), "end the name with"),
        ((PORE, "-o", "out.csv", "--kind", "spectrum"), "has profiles, totals only"),
        ((PORE, "-o", "out.csv", "--cycle", "1"), "--cycle is for measured files"),
        ((BOX, "-o", "out.pvd", "--kind", "series"), "for profiles"),
        ((BOX, "-o", "out.xlsx", "--kind", "profiles"), "too large for a sheet"),
        (("out.csv", "-o", "out.csv"), "also an input"),
        (("out.csv", "-o", "out.vtr"), "with no fields"),
    ],
)
def test_refusals_leave_the_files_alone(monkeypatch, words, message):
    monkeypatch.setattr(spreadsheets, "SHEET_ROWS", 10)
    Path("out.csv").write_text("t/s,E/V\n0,1\n1,2\n")
    status, _, err = command("export", *words)
    assert status == 2 and message in err
    assert {p.name: p.read_text() for p in Path().iterdir()} == {"out.csv": "t/s,E/V\n0,1\n1,2\n"}


def test_run_points_to_export():
    case = cell(impedance=SPECTRUM)
    assert "`pnpcore export cell.nc -o cell.csv`" in run(case, output="cell.csv").err
    assert "export" not in run(case).err
    assert "spectrum (13 rows)" in export("cell.csv", "z.csv")
