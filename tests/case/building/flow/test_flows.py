import numpy as np
import pytest
from scipy.integrate import solve_ivp

from pnpcore.case import load_case
from pnpcore.case.building.flow import disc, projection
from pnpcore.errors import CaseError
from tests.case.building.flow.channels import (
    INLET,
    OPEN,
    OUTLET,
    ROUND,
    THROUGH,
    VORTEX,
    around_a_rod,
    flowing,
    imbalance,
    outflow,
    problem_of,
)
from tests.case.cells import axis

ALONG_Y = {"y_min": INLET, "y_max": OUTLET}
GRADED = axis(0, 1, 30, finest=1e-7)


def test_the_disc_agrees_with_shooting_from_the_known_slopes():
    def slopes(_, state):
        f, df, g, dg, h = state
        return df, f * f - g * g + h * df, dg, 2 * f * g + h * dg, -2 * f

    z = np.array([1e-3, 0.1, 1, 3])
    start = [0, 0.510232618867, 1, -0.615922014399, 0]
    shot = solve_ivp(slopes, (0, 3), start, "DOP853", z, rtol=1e-12, atol=1e-20).y[-1]
    assert disc.axial_velocity(z, 1, 1) == pytest.approx(shot, rel=1e-9, abs=0)
    near, far = disc.axial_velocity(np.array([1e-12, 1e3]), 1, 1)
    assert (near * 1e24, far) == pytest.approx((-0.510232619, -0.884474), rel=2e-7)


@pytest.mark.parametrize(
    ("source", "side", "expected"),
    [
        (flowing({"x": "6 * y * (1 - y)"}, grid={"x": GRADED, "y": GRADED}), "x_max", 1),
        (flowing({"x": "y * z^2"}, axes="xyz", cells=3), "x_max", 1 / 6),
        (flowing({"y": "1 - x^2"}, ALONG_Y, cells=3, geometry="cylindrical"), "y_max", np.pi / 2),
        (flowing({"x": "1/x^2"}, axes="x", ends=(1, 2), geometry="spherical"), "x_max", 4 * np.pi),
        (flowing({"x": "x"}, axes="x", area="1 + x"), "x_max", 2),
        (flowing({"x": "0 < x < 1"}), "x_max", 1),
        (flowing({"x": 2}, depth=3), "x_max", 6),
        (flowing({"x": "y < 0.5"}, solids={"lid": {"where": "y > 0.75"}}), "x_max", 0.5),
    ],
)
def test_flows_are_exact_without_a_solve(source, side, expected, monkeypatch):
    monkeypatch.delattr(projection.Projection, "_solver")
    problem = problem_of(source)
    assert outflow(problem, side) == pytest.approx(expected, rel=1e-14)
    assert set(problem.walls.boundary[problem.flow.outlet]) == {problem.boundaries.index(side)}


STOKES = {  # round a sphere of radius 1, along the axis y
    "x": "0.75 * x * y * (1 / (x^2 + y^2)^2.5 - 1 / (x^2 + y^2)^1.5)",
    "y": "1 - 0.75 / r * (1 + y^2 / r^2) - 0.25 / r^3 * (1 - 3 * y^2 / r^2)",
}
SPHERE = flowing(
    STOKES,
    ALONG_Y | {"x_max": INLET},
    geometry="cylindrical",
    parameters={"r": "sqrt(x^2 + y^2)"},
    grid={"x": axis(0, 3, 15), "y": axis(-3, 3, 30)},
    solids={"ball": {"where": "r < 1"}},
)
PIPE = {"wall": {"where": "y^2 + z^2 > 0.8"}}
DRUMS = {"casing": {"where": "(mod(x, 1) - 0.5)^2 + (y - 0.5)^2 > 0.16"}}
SPIN = {"x": "0.5 - y", "y": "mod(x, 1) - 0.5"}
STIRRED = {n: f"where((x - 0.5)^2 + (y - 0.5)^2 < 0.16, {u}, 0)" for n, u in SPIN.items()}


@pytest.mark.parametrize(
    "source",
    [
        flowing(VORTEX, {}, cells=5),
        flowing(VORTEX, {}, grid={"x": GRADED, "y": GRADED}),
        flowing(STIRRED, {}, cells=21),
        flowing(SPIN, {}, grid={"x": axis(0, 2, 40), "y": axis(0, 1, 20)}, solids=DRUMS),
        flowing({"x": "sqrt(0.8 - y^2 - z^2)"}, axes="xyz", ends=(-1, 1), solids=PIPE),
        flowing({"x": "exp(-(60*(y - x))^2)", "y": "exp(-(60*(y - x))^2)"}, OPEN, cells=60),
        around_a_rod(),
        around_a_rod(cells=70),
        SPHERE,
    ],
)
def test_each_cell_balances_to_round_off(source):
    assert imbalance(problem_of(source)) < 8


def test_the_flow_round_a_staircase_converges():
    def error(cells):
        problem = problem_of(around_a_rod(cells=cells))
        x, y = np.meshgrid(problem.edges[0][1:-1], problem.edges[1], indexing="ij")
        stream = np.where(x * x + y * y > 1, y - y / np.maximum(x * x + y * y, 1), 0)
        exact, found = np.diff(stream), problem.flow.faces.at(0)[0].reshape(cells, cells)[:-1]
        return abs(found - exact).sum() / abs(exact).sum()

    assert error(64) < 0.4 * error(16) < 0.04


def test_the_repair_moves_nothing_through_a_selective_wall_or_in_a_stagnant_part():
    walls = {"y_min": {"reservoir": {"dye": 0}}}
    problem = problem_of(flowing(STIRRED, walls, cells=21))
    assert not problem.flow.walls.at(0).any()
    assert not problem.flow.faces.at(0).reshape(2, 21, 21)[:, :2].any()


def test_a_throat_that_the_grid_closes_gets_a_warning():
    velocity = {"x": "1 / h", "y": "y * 1.8 * x / h^2"}
    source = flowing(velocity, ends=(-1, 1), parameters={"h": "0.05 + 0.9 * x^2"})
    case = load_case(source | {"solids": {"wall": {"where": "abs(y) > h"}}})
    assert "too coarse for the velocity" in case.warnings[0]


def test_a_flow_that_pulses_is_projected_once(monkeypatch):
    pulsed = {
        "x": f"2 * (2 + sin(t)) * ({ROUND['x']})",
        "y": f"({ROUND['y']}) * (2 + sin(t)) / 0.5",
    }
    steady = problem_of(around_a_rod()).flow.faces.at(0)
    problem = problem_of(around_a_rod(pulsed, transient={"end": 9}))
    monkeypatch.delattr(projection, "Network")
    assert problem.flow.faces.at(1) == pytest.approx(2 * (2 + np.sin(1)) * steady, abs=1e-12)
    assert imbalance(problem, 1) < 8


@pytest.mark.parametrize(
    "velocity",
    [
        {"x": "2 + sin(2*x - t) * cos(pi*y)", "y": "-2/pi * cos(2*x - t) * sin(pi*y)"},
        {"x": f"2 + t * {VORTEX['x']}", "y": f"(t + 0) * {VORTEX['y']}"},
        {"x": f"2 + where(t < 1, 0, {VORTEX['x']})", "y": f"where(t < 1, 0, {VORTEX['y']})"},
    ],
)
def test_a_flow_in_time_is_the_steady_one_of_each_moment(velocity):
    problem = problem_of(flowing(velocity, transient={"end": 2}))
    frozen = {name: text.replace("t", "1.5") for name, text in velocity.items()}
    expected = problem_of(flowing(frozen)).flow.faces.at(0)
    assert problem.flow.faces.at(1.5) == pytest.approx(expected, abs=1e-7)
    assert imbalance(problem, 1.5) < 8


@pytest.mark.parametrize(
    ("velocity", "expected"),
    [("1 + x * (t > 2)", "not free of divergence"), ("2 - t", "enters through the outlet")],
)
def test_a_fault_that_shows_only_during_the_run_ends_it(velocity, expected):
    flow = problem_of(flowing({"x": velocity}, transient={"end": 1})).flow
    with pytest.raises(CaseError, match=f"{expected}.* t = 3"):
        flow.faces.at(3)


def test_in_1d_a_blocking_wall_passes_nothing_and_warns():
    case = load_case(flowing({"x": "1 + x"}, {"x_min": THROUGH["x_min"]}, axes="x", cells=2))
    assert case.problem.flow.faces.at(0).tolist() == [[1.5, 0]]
    assert case.problem.flow.walls.at(0).tolist() == [-1]
    assert "the wall x_max with 2 at x = 1" in case.warnings[0]
