"""Figures of electrodes, pH and flow, and the legibility of scales."""

import numpy as np
import pytest
import xarray as xr
from matplotlib.figure import Figure

import pnpcore
from pnpcore.plotting.figure import draw
from pnpcore.plotting.labels import where
from pnpcore.plotting.stretching import Stretch
from pnpcore.plotting.style import styled
from tests.running import IONS, RESERVOIRS, cell, grid

pytestmark = pytest.mark.filterwarnings("ignore:the grid does not resolve")


def solve(case):
    return pnpcore.solve(pnpcore.load_case(case))


def panels(result):
    with styled():
        return draw(result).get_axes()


@pytest.fixture(scope="module")
def steps():
    return solve(cell(grid=grid(x=4), transient={"end": "1 ms", "step": "10 us"}))


@pytest.fixture
def voltammogram(steps):
    """With two reactions at x_max, a resistor, and a spike at the start."""
    result, ramp = steps.copy(deep=True), np.linspace(0, 1, 101)
    result["boundary_potential"][:] = np.outer(ramp, [0, 0.4])
    result["applied_potential"] = result.boundary_potential.copy(data=np.outer(ramp, [0, 0.5]))
    result["instantaneous_current"][:] = np.outer(100 * ramp, [-1, 1])
    result["instantaneous_current"][1] = [-1e4, 1e4]
    result["faradaic_current"] = ("step_time", "reaction"), np.outer(ramp, [20, 50])
    result["reaction_boundary"] = "reaction", ["x_max", "x_max"]
    return result.assign_coords(reaction=["a", "b"]).assign_attrs(electrostatics="supported")


def test_a_swept_electrode_gets_its_voltammogram(voltammogram):
    main, *others = panels(voltammogram)
    assert (main.get_xlabel(), main.get_ylabel()) == ("applied potential (mV)", "current (mA/cm²)")
    ends = {line.get_label(): tuple(line.get_xydata()[-1].round(9)) for line in main.lines}
    assert ends == {"total": (500, 10), "a": (500, 2), "b": (500, 5), "non-faradaic": (500, 3)}
    assert main.get_ylim()[1] < 12 and "off the scale" in main.get_title("right")
    assert not any(panel.get_ylabel().startswith("potential") for panel in others)


def test_a_set_current_gets_its_potential_against_time(voltammogram):
    voltammogram["boundary_control"][1] = "current"
    main = panels(voltammogram.drop_vars("applied_potential"))[0]
    assert (main.get_xlabel(), main.get_ylabel()) == ("time (ms)", "potential (mV)")
    assert main.lines[0].get_ydata()[-1] == pytest.approx(400)


def test_protons_get_a_panel_of_ph():
    acid = {"H+": IONS["Na"], "Cl": IONS["Cl"]}
    ph = panels(solve(cell(species=acid, boundaries=RESERVOIRS, steady={})))[-1]
    assert ph.get_ylabel() == "pH"
    assert ph.lines[0].get_ydata() == pytest.approx(3)


def test_a_single_frequency_is_given_in_figures():
    result = solve(cell(impedance={"boundary": "x_min", "frequencies": ["1 Hz"]}))
    with styled():
        (text,) = draw(result).subfigs[0].texts
    assert text.get_text().startswith("At 1 Hz: capacitance 3.")


def test_streamlines_follow_the_flow_on_stretched_axes():
    graded = grid(x=20, y=20)
    graded["y"] |= {"finest": "0.05 nm", "at": [0]}
    result = solve(cell(grid=graded, steady={}))
    result["velocity"] = xr.ones_like(result.potential).expand_dims(component=["x", "y"])
    result["velocity"].attrs["units"] = "m s-1"
    maps = panels(result)
    assert {panel.get_yscale() for panel in maps} == {"function"}
    to_data = maps[-1].transAxes + maps[-1].transData.inverted()
    line = to_data.transform(max(maps[-1].collections[-1].get_segments(), key=len))
    assert np.ptp(line[:, 0]) > 50 and np.ptp(line[:, 1] - line[:, 0]) < 3  # at 45 degrees, in nm


def test_a_stretched_axis_has_ticks_in_its_layer():
    ticks = Stretch.of(np.append(0, np.geomspace(1e-3, 10, 40))).ticks(across=False)
    assert ticks[0] == 0 < ticks[1] < 0.05 and ticks[-1] == 10


def test_ticks_have_no_offset():
    with styled():
        figure = Figure()
        axes = figure.subplots()
        axes.plot([9.9997, 10.0023])
        figure.draw_without_rendering()
    assert axes.yaxis.get_offset_text().get_text() == ""


def test_a_slice_through_zero_says_so():
    plane = xr.Dataset({"y_bounds": ("bounds", [-1e-9, 1e-9])}, {"y": ((), 1e-23, {"units": "m"})})
    assert where(plane) == "y = 0 m"
