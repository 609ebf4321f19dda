"""Each key of a flow reaches the faces in the right unit, and the first grid suits it."""

import numpy as np
import pytest

from pnpcore.case import load_case
from tests.case.building.flow.channels import INLET, OUTLET, outflow
from tests.case.cells import axis, couple, transfer
from tests.case.checked_keys import checks

DISC = {"rotating_disc": {"speed": "1600 rpm", "viscosity": "0.01 cm^2/s"}}
OMEGA, DIFFUSIVITY = 1600 * np.pi / 30, 2e-9


@checks(Spec="velocity", Velocity="rotating_disc", RotatingDisc="speed viscosity")
def test_the_flow_near_a_disc_and_far_from_it():
    grid = {"x": axis("1 mm", "6 mm", 50, finest="1 nm", at=["1 mm"])}
    case = load_case(couple(velocity=DISC, area="0.2 cm^2", grid=grid))
    unit = case.scales.volume / case.scales.time / 0.2e-4
    first = case.problem.flow.faces.at(0)[0, 0] * unit
    assert first == pytest.approx(-0.510232619 * OMEGA**1.5 * 1e3 * 1e-18, rel=1e-4, abs=0)
    drawn = outflow(case.problem, "x_max") * unit
    assert drawn == pytest.approx(-0.884474 * np.sqrt(1e-6 * OMEGA), rel=1e-6)
    assert (case.warnings, case.solver.method) == ((), "coupled")


@checks(Velocity="x y z")
def test_a_flow_through_a_box():
    sides = {f"{n}_{end}": wall for n in "xyz" for end, wall in (("min", INLET), ("max", OUTLET))}
    source = couple(
        grid={name: axis(0, f"{size} mm", 2) for name, size in zip("xyz", (1, 2, 4), strict=True)},
        velocity={"x": "1 mm/s", "y": "0.3 cm/s", "z": "60 mm/min * t / 1 s"},
        boundaries=sides,
        transient={"end": "9 s"},
    )
    case = load_case(source)
    found = [outflow(case.problem, f"{name}_max", 5 / case.scales.time) for name in "xyz"]
    unit = case.scales.volume / case.scales.time
    assert np.array(found) * unit * 1e9 == pytest.approx([8, 12, 10], rel=1e-13)


def cells_within(case, axis, depth):
    return np.count_nonzero(case.problem.edges[axis] * case.scales.length < depth) - 1


def test_the_first_grid_resolves_levichs_layer():
    case = load_case(couple(velocity=DISC, grid={"x": axis(0, "1 cm", None)}))
    layer = 1.61 * DIFFUSIVITY ** (1 / 3) * 1e-6 ** (1 / 6) / np.sqrt(OMEGA)
    assert 12 < cells_within(case, 0, layer) < 30
    assert case.shape[0] < 200


@pytest.mark.parametrize(
    "wall", [{"potential": 0, "reactions": {"couple": transfer()}}, {"reservoir": {"O": 0}}]
)
def test_the_first_grid_resolves_leveques_layer_but_not_the_inlet(wall):
    source = couple(
        grid={"x": axis(0, "1 mm", None), "y": axis(0, "1 mm", None)},
        velocity={"x": "1e4 /s * y"},
        boundaries={"x_min": {"reservoir": {"O": "2 mM"}}, "x_max": OUTLET, "y_min": wall},
    )
    case = load_case(source)
    assert 5 < cells_within(case, 1, (DIFFUSIVITY * 1e-3 / 1e4) ** (1 / 3) / 0.8075) < 12
    assert case.shape[0] < 30 and case.shape[1] < 40
