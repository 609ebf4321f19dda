import re

import pytest

from pnpcore.case import load_case
from tests.case.building.flow.channels import (
    INLET,
    OPEN,
    OUTLET,
    THROUGH,
    VORTEX,
    around_a_rod,
    flowing,
)
from tests.case.cells import refusal

DISC = {"rotating_disc": {"speed": 1, "viscosity": 1}}
BATH = dict.fromkeys(OPEN, INLET)
SOURCE = {name: f"({name} - 0.3) / ((x - 0.3)^2 + (y - 0.3)^2)" for name in "xy"}
SPECK = {"speck": {"where": "(x - 0.5)^2 + (y - 0.5)^2 < 1e-8"}}


@pytest.mark.parametrize("cells", [1, 31])
@pytest.mark.parametrize(
    ("velocity", "more", "expected"),
    [
        ({"x": "1 + 0.01 * x^2"}, {}, r"dux/dx \+ duy/dy is 0.02 at x = 1, .* 0.9\d%"),
        ({"x": "2 + sin(62 * pi * x)"}, {}, "not free of divergence"),
        ({"x": "2 + tanh((x - 0.3) / 1e-5)"}, {}, "not free of divergence.* x = 0.3"),
        ({"x": "where(x < 0.3, 1, 2)"}, {}, "jumps by 1 at x = 0.3"),
        ({"x": "(x - 0.5)^2 + (y - 0.5)^2 < 0.1"}, {}, "jumps by"),
        (SOURCE, {"boundaries": BATH}, "without bound at x = 0.3, y = 0.3"),
        ({"x": "x", "y": "-y"}, {"boundaries": {"x_max": OUTLET}}, "crosses the wall y_max with 1"),
        ({"x": "x < 1"}, {"boundaries": {"x_min": INLET}}, "crosses the wall x_max with 1"),
        ({"x": "y - 0.1"}, {}, "enters through the outlet x_max with 0.1 at x = 1, y = "),
        ({"x": "cos(t)"}, {"transient": {"end": 3}}, "enters through the outlet x_max.* t = 1"),
        ({"x": "1 + x * (t > 2)"}, {"transient": {"end": 3}}, "divergence.* t = 2"),
        ({"x": "sqrt(y - 0.5)"}, {}, "velocity.x: must be finite"),
    ],
)
def test_refusals_say_where_on_any_grid(velocity, more, expected, cells):
    assert re.search(expected, refusal(flowing(velocity, cells=cells, **more)))


@pytest.mark.parametrize("cells", [1, 31])
def test_rounded_constants_pass_on_any_grid(cells):
    rounded = {"x": f"1 + {VORTEX['x']}".replace("pi", "3.1416"), "y": VORTEX["y"]}
    assert load_case(flowing(rounded, cells=cells)).problem.flow


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (around_a_rod({"x": 1}), "crosses the surface of the solid 'rod' with 1 at x = .?1"),
        (flowing({"x": 1}, cells=3, solids=SPECK), "the solid 'speck'"),
        (
            flowing({"x": 1}, THROUGH | {"plug": {"side": "x_min", "where": "y < 0.25"}}),
            "crosses the wall 'plug'.* 25%",
        ),
        (
            flowing(
                {"x": "x", "y": "-y"}, {"x_max": OUTLET, "y_max": INLET}, geometry="cylindrical"
            ),
            r"ux/x \+ dux/dx \+ duy/dy is 1",
        ),
        (flowing({"x": "1/x"}, {"x_max": OUTLET}, geometry="cylindrical"), "bound at x = 0"),
        (flowing({"x": -1}, axes="x"), "enters through the outlet x_max with 1 at x = 1;"),
        (flowing({"z": 1}), "velocity.z: the grid has no such axis"),
        (flowing({}), "velocity: needs a component"),
        (flowing(DISC), "needs a planar grid with the axis x alone"),
        (flowing(DISC | {"x": 1}, axes="x"), "cannot go with 'x'"),
        (flowing(None), "outlet: .* give the case a 'velocity'"),
        (flowing({"x": 1}, {"x_max": INLET | OUTLET}), "cannot go with 'reservoir'"),
        (flowing({"x": 1}, solver={"flux": "harmonic_mean"}), "cannot serve a 'velocity'"),
        (
            flowing({"x": 1}, electrostatics=None, solver={"method": "newton"}, boundaries=None),
            "crosses the wall x_min",
        ),
        (
            flowing(VORTEX, None, electrostatics=None, solver={"method": "newton"}),
            "'newton' cannot serve a case with a 'velocity'",
        ),
    ],
)
def test_other_refusals(source, expected):
    assert re.search(expected, refusal(source))
