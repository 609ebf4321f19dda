import re

import numpy as np
import pytest
from scipy.optimize import brentq

from pnpcore.analyses.steady import solve_steady
from pnpcore.case import load_case
from tests.case.cells import axis, cell, salt, steady_charge

BATH = {"potential": 0, "reservoir": True}


def half_space(width, wall, valence=1, axes="x", **changes):
    """A z:1 salt whose Debye length is 1."""
    species = {
        "cation": {"valence": valence, "initial": 1},
        "anion": {"valence": -1, "initial": valence},
    }
    grid = dict.fromkeys(axes, axis(cells=1)) | {"x": axis(0, width, None)}
    source = cell(kappa=valence**2 + valence, grid=grid, species=species)
    return source | {"boundaries": {"x_min": BATH, "x_max": wall}} | changes


def grahame(drop, valence=1):
    pressure = np.expm1(-valence * drop) + valence * np.expm1(drop)
    return np.sign(drop) * np.sqrt(2 * (valence**2 + valence) * pressure)


def refined(source, factor=4):
    grid = {}
    for name, edges in zip("xyz", load_case(source).problem.edges, strict=False):
        index = np.arange((len(edges) - 1) * factor + 1) / factor
        grid[name] = {"edges": np.interp(index, np.arange(len(edges)), edges)}
    return source | {"grid": grid}


@pytest.mark.parametrize("axes", ["x", "xy", "xyz"])
@pytest.mark.parametrize(
    ("width", "drop", "valence"), [(30, 0.1, 1), (1e6, 0.1, 1), (1e6, 10, 1), (1e6, -10, 3)]
)
def test_grahame(axes, width, drop, valence):
    source = half_space(width, {"potential": drop}, valence, axes)
    assert steady_charge(source, "x_max") == pytest.approx(grahame(drop, valence), rel=0.007)
    assert not load_case(source).warnings


def test_stern_layer():
    drop = brentq(lambda drop: drop + grahame(drop) / 5 - 20, 0, 20)
    source = half_space(1e4, {"potential": 20, "stern": 5})
    assert steady_charge(source, "x_max") == pytest.approx(grahame(drop), rel=0.002)


def test_charged_wall():
    case = load_case(half_space(1e4, {"surface_charge": grahame(8)}))
    walls = case.problem.walls
    in_cell = solve_steady(case.problem, case.solver).potential[-1]
    assert in_cell + grahame(8) / walls.half_cell[1] == pytest.approx(8, abs=0.005)


def test_a_thin_electrode_in_a_wide_cell():
    solids = {"foil": {"where": "abs(x - 312345) < 0.1", "potential": 6}}
    source = half_space(1e6, BATH, solids=solids)
    assert steady_charge(source, "foil") == pytest.approx(2 * grahame(6), rel=0.002)


@pytest.mark.parametrize(
    "source",
    [
        half_space(1, {"potential": 10}),
        half_space(1e3, {"potential": -10}, 2)
        | {"boundaries": {"x_min": {"potential": 10}, "x_max": {"potential": -10}}},
        half_space(
            10, {}, boundaries={"x_min": {"potential": 0}, "x_max": {"potential": 20, "stern": 3}}
        ),
        half_space(1e4, {"potential": 0}, fixed_charge="where(x > 9990, -50, 0)"),
        half_space(1e4, {"potential": 30}, solids={"oxide": {"where": "x > 9999.9", "kappa": 0.1}}),
        half_space(
            1e3,
            {},
            geometry="spherical",
            grid={"x": axis(0.01, 1e3, None)},
            boundaries={"x_min": {"potential": 3}, "x_max": BATH},
        ),
    ],
    ids=["narrow", "closed", "closed with Stern", "membrane", "oxide", "small sphere"],
)
def test_a_finer_grid_changes_little(source):
    wall = "x_min" if "geometry" in source else "x_max"
    finer = steady_charge(refined(source), wall)
    assert steady_charge(source, wall) == pytest.approx(finer, rel=0.003)
    assert not load_case(source).warnings


def test_the_grid_is_made_for_the_top_of_a_pulse():
    def edges(potential):
        source = half_space(1e3, {"potential": potential}, transient={"end": 100})
        del source["steady"]
        return load_case(source).problem.edges[0]

    np.testing.assert_allclose(edges("9 * (abs(t - 37) < 1e-6)"), edges(9))


def test_edges_lie_on_steps_and_patches():
    source = cell(
        kappa=1e-4,
        grid=dict.fromkeys("xy", axis(cells=None)),
        fixed_charge="y > 0.777",
        boundaries={"pad": {"side": "y_min", "where": "0.123 < x < 0.4", "potential": 1}},
    )
    x, y = load_case(source).problem.edges
    assert max(abs(x - 0.123).min(), abs(x - 0.4).min(), abs(y - 0.777).min()) < 1e-13
    assert len(x) * len(y) < 15_000


def test_a_small_ball_in_a_wide_cell():
    source = cell(
        geometry="cylindrical",
        kappa=2,
        grid={"x": axis(0, 300, None), "y": axis(-200, 400, None)},
        solids={"ball": {"where": "x^2 + (y - 7)^2 < 4", "potential": 0.01}},
        boundaries={"x_max": BATH},
    )
    assert steady_charge(source, "ball") == pytest.approx(0.01 * 8 * np.pi * 2 * 3, rel=0.04)


def test_finest_without_cells():
    source = half_space(100, {"potential": 10}, grid={"x": axis(0, 100, None, finest=0.01)})
    widths = np.diff(load_case(source).problem.edges[0])
    assert widths[[0, -1]] == pytest.approx([0.01, 0.01], rel=0.1)


def test_the_warning_names_the_boundary_and_a_width_that_does():
    source = half_space(100, {"potential": 6}, grid={"x": axis(0, 100, 100)})
    (warning,) = load_case(source).warnings
    assert "x_max" in warning
    width = float(re.search(r"a width of (\S+) would do", warning)[1])
    source["grid"]["x"] |= {"finest": width, "at": [100]}
    assert not load_case(source).warnings
    assert steady_charge(source, "x_max") == pytest.approx(grahame(6), rel=0.01)
    source["grid"]["x"]["cells"] = 6
    assert "widen too fast" in load_case(source).warnings[0]


def test_a_cell_at_rest_has_no_layers():
    species = salt(0.3) | {"cation": {"valence": 1, "initial": 0.1 + 0.2}}
    grounded = {"x_min": {"potential": 0}, "x_max": {"potential": 0}}
    assert not load_case(cell(kappa=1e-4, species=species, boundaries=grounded)).warnings


def test_an_ohmic_cell_has_no_layers():
    source = cell(kappa=1e-12, boundaries={"x_min": BATH, "x_max": BATH | {"potential": 40}})
    assert not load_case(source).warnings
    assert not load_case(source | {"species": salt(0)}).warnings
    widths = np.diff(load_case(source | {"grid": {"x": axis(cells=None)}}).problem.edges[0])
    np.testing.assert_allclose(widths, 0.01)
