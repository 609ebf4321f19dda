from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib.figure import Figure

import pnpcore
from pnpcore.exporting.reports import read_table, write_table
from pnpcore.plotting.spectrum import capacitance
from pnpcore.plotting.style import styled
from pnpcore.sweeps.figure import draw_outcome, draw_sweep
from pnpcore.sweeps.points import point_name, points
from pnpcore.sweeps.summary import outcome, summarise
from tests.running import RESERVOIRS, cell, grid

BULK = {"potential": 0, "reservoir": True}
ONE_FREQUENCY = {"impedance": {"boundary": "x_min", "frequencies": ["1 Hz"]}}
BRIEF = {"transient": {"end": "30 ns", "step": "10 ns"}}


def summary(case, **sweep):
    """As the workflow's figure gets it: from the file."""
    finished = {Path(f"{point_name(point)}.nc"): point for point in points(sweep)}
    for path, point in finished.items():
        pnpcore.solve(pnpcore.load_case(case, point)).to_netcdf(path)
    write_table(summarise(case, finished, {}), Path("summary.csv"))
    return read_table(Path("summary.csv"))


def panels(table):
    with styled():
        return draw_sweep(table, Path()).get_axes()


@pytest.mark.parametrize(
    ("boundaries", "analysis", "expected"),
    [
        ({"x_min": {"potential": "-bias"}, "x_max": BULK}, {"steady": {}}, ["charge at x_min"]),
        (
            {"x_max": {"potential": 0}, "x_min": RESERVOIRS["x_min"]},
            {"steady": {}},
            ["charge at x_max"],
        ),
        (RESERVOIRS, {"steady": {}}, ["current at x_min", "charge at x_min"]),
        (
            {"x_min": {"potential": "bias"}, "x_max": BULK},
            ONE_FREQUENCY,
            ["charge at x_min", "capacitance"],
        ),
        (RESERVOIRS, ONE_FREQUENCY, ["current at x_min", "charge at x_min", "Re Z"]),
        (
            {"x_min": {"potential": "-bias"}, "x_max": BULK},
            BRIEF,
            [
                "final current at x_min",
                "final charge at x_min",
                "charge at x_min",
                "current at x_min",
            ],
        ),
    ],
)
def test_the_figure_shows_what_the_sweep_is_about(boundaries, analysis, expected):
    drawn = panels(summary(cell(boundaries=boundaries, **analysis), bias=["0", "20 mV"]))
    assert [panel.get_ylabel().partition(" (")[0] for panel in drawn] == expected
    assert list(drawn[0].lines[0].get_xdata()) == pytest.approx([0, 20])  # a bare zero among them


def test_the_axis_of_a_cylinder_does_not_hide_the_driven_end():
    ends = {"y_min": BULK, "y_max": RESERVOIRS["x_min"]}
    case = cell(geometry="cylindrical", grid=grid(x=2, y=4), boundaries=ends, steady={})
    assert (
        panels(summary(case, bias=["-9 mV", "9 mV"]))[0].get_ylabel().startswith("current at y_max")
    )


def test_a_formula_is_shown_as_typed():
    table = summary(cell(steady={}), bias=["-x * 1 mV/um", "+x * 1 mV/um"])
    assert "'-x" in Path("summary.csv").read_text()
    assert list(panels(table)[0].lines[0].get_xdata()) == ["-x * 1 mV/um", "+x * 1 mV/um"]


def test_a_parameter_may_share_its_name_with_a_column():
    case = cell(steady={}, parameters={"bias": 0, "salt": "1 mM", "file": 1})
    (row,) = summary(case, file=["2"]).to_dict("records")
    assert row["parameter file"] == 2 and Path(row["file"]).exists()


def test_the_final_current_is_that_of_the_instant_where_the_result_has_it():
    result = pnpcore.solve(pnpcore.load_case(cell(**BRIEF)))
    result["instantaneous_current"] = result.current.copy(data=result.current + 1)
    result.to_netcdf("new.nc")
    result.drop_vars(["instantaneous_current", "boundary_control"]).to_netcdf("old.nc")
    new, old = (outcome(Path(f"{name}.nc")) for name in ("new", "old"))
    assert new["current x_max [A m-2]"] - old["current x_max [A m-2]"] == pytest.approx(1)
    assert np.isnan(old["error of current x_max [A m-2]"]) and np.isnan(old["estimated_error"])


def test_the_figure_marks_errors_and_warnings():
    columns = {"n": [1, 2, 3], "charge a": 1.0, "error of charge a": [0.5, 0.1, np.nan]}
    table = pd.DataFrame(columns | {"warnings": ["too coarse", np.nan, np.nan]})
    axes = Figure().subplots()
    draw_outcome(axes, table, ["n"], "charge a", "charge")
    assert axes.collections[0].get_segments()[0].tolist() == [[1, 0.5], [1, 1.5]]
    assert list(axes.lines[-1].get_xdata()) == [1]


def test_an_impedance_error_becomes_a_capacitance_error():
    at = xr.Dataset({"impedance_real": 0.0, "impedance_imag": -50.0, "frequency": 3.0})
    value, error = capacitance(at.assign(impedance_error=0.5))
    assert error / value == pytest.approx(0.01)
    assert np.isnan(capacitance(at)[1])
