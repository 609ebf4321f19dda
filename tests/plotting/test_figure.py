from pathlib import Path

import numpy as np
import pytest

import pnpcore
from pnpcore.examples import EXAMPLES
from pnpcore.plotting.figure import draw
from pnpcore.plotting.profiles import Layer, thin_layers
from pnpcore.plotting.selection import select
from pnpcore.plotting.style import styled
from tests.running import IONS, RESERVOIRS, SPECTRUM, cell, command, files, grid, run

pytestmark = pytest.mark.filterwarnings("ignore:the grid does not resolve")


def solve(case):
    return pnpcore.solve(pnpcore.load_case(case))


def panels(result, kind=None):
    with styled():
        return draw(result, kind).get_axes()


def test_thin_double_layers_get_panels_of_their_own():
    result = solve(EXAMPLES["cell"])
    *_, whole, left, right = panels(result, "fields")
    assert (whole.get_xlabel(), whole.get_ylabel()) == ("x (µm)", "potential (mV)")
    np.testing.assert_allclose(whole.lines[-1].get_ydata(), 1e3 * result.potential[-1])
    assert (left.get_xlabel(), left.get_xscale()) == ("distance from x = 0 (nm)", "log")
    np.testing.assert_allclose(right.lines[0].get_xdata(), 1e4 - 1e9 * result.x)


def test_layers_are_found_only_where_they_are():
    faces = np.linspace(0, 1, 2001)
    x = (faces[1:] + faces[:-1]) / 2
    assert (
        thin_layers(
            faces, np.array([np.sin(3 * x), np.tanh((x - 0.5) / 0.08), 1 + 1e-15 * (x < 0.001)])
        )
        == []
    )
    assert thin_layers(faces, np.array([np.exp((x - 1) / 0.003)])) == [Layer(1, -1)]
    assert thin_layers(faces, np.array([np.tanh((x - 0.25) / 0.003)])) == [Layer(0.25, 0)]


@pytest.mark.parametrize("cells", [{"x": 4}, {"x": 4, "y": 2}])
def test_round_off_is_not_drawn_as_structure(cells):
    result = solve(cell(grid=grid(**cells), steady={}, boundaries=RESERVOIRS))
    result["concentration"] += 1e-6 * result.x
    first, second, *_ = panels(result)
    limits = first.get_ylim() if len(cells) == 1 else second.collections[0].get_clim()
    assert limits == pytest.approx((0.9, 1.1))


def test_nyquist_and_bode():
    result = solve(cell(impedance=SPECTRUM))
    z = (result.impedance_real + 1j * result.impedance_imag).to_numpy()
    nyquist, modulus, phase = panels(result)
    assert nyquist.get_xlabel() == "Re Z (mΩ cm²)"
    np.testing.assert_allclose(nyquist.lines[0].get_xydata().T, [1e7 * z.real, -1e7 * z.imag])
    assert nyquist.get_ylim()[1] < 2e7 * z.real.max()  # the arc is not lost beside the spike
    assert (modulus.get_xscale(), phase.get_xscale()) == ("log", "log")
    assert phase.lines[0].get_ydata()[0] == pytest.approx(90, abs=1)


def test_slices_of_a_box():
    result = solve(cell(grid=grid(x=5, y=3, z=4), transient={"end": "2 ns", "save": 3}))
    assert len(panels(result, "fields")) == 9
    first, *others = panels(select(result, {"y": "10nm", "t": "1 ns"}))
    assert (first.get_xlabel(), first.get_ylabel(), len(others)) == ("x (nm)", "z (nm)", 2)
    assert first.figure.get_suptitle() == "t = 1 ns, y = 16.7 nm"
    np.testing.assert_allclose(first.collections[0].get_array(), 1e3 * result.potential[1, :, 0].T)
    line = panels(select(result, {"y": "10nm", "x": "0"}))[-1]
    assert (line.get_xlabel(), len(line.lines)) == ("z (nm)", 3)


@pytest.mark.parametrize("cells", [{"x": 4}, {"x": 4, "y": 2}])
def test_names_stay_text(cells):
    names = [r"$\frac{$", "_hidden"]
    run(cell(species=dict(zip(names, IONS.values(), strict=True)), grid=grid(**cells)))
    assert command("plot", "out.nc", "-o", "figure.svg").status == 0
    drawn = Path("figure.svg").read_text()
    assert r"\frac{" in drawn  # as mathematics, it would not have parsed
    assert "_hidden" in drawn


@pytest.mark.parametrize("cells", [{"x": 1}, {"x": 3, "y": 1}])
def test_an_empty_cell_at_rest_can_be_drawn(cells):
    case = cell(grid=grid(**cells), transient={"end": "1 ns", "step": "1 ns"})
    assert run(case, "--set", "salt=0mM", "bias=0V").status == 0
    assert command("plot", "out.nc", "-o", "figure.pdf")[::2] == (0, "")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("-o figure", "end the name with .png"),
        ("-o absent/figure.png", "no folder"),
        ("--kind spectrum", "no spectrum to draw; it has fields and series"),
        ("--at z=0", "varies along time, x only"),
        ("--at x=5nm", "no axis is left"),
        ("--at time=1", "has no unit"),
        ("--at time=1s", "choose from 0 s to 3 µs"),
    ],
)
def test_bad_requests(words, message):
    run(cell())
    status, _, err = command("plot", "out.nc", "-o", "figure.png", *words.split())
    assert (status, files()) == (2, {"out.nc"})
    assert message in err
