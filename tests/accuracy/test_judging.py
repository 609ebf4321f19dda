"""What the user fixed stays, and is judged. So is a refinement that ends early."""

import re

import numpy as np
import pytest
import xarray as xr

import pnpcore
from pnpcore.accuracy import limits
from pnpcore.run import computation
from tests.accuracy.cells import (
    BATH,
    SINK,
    SOLUTE,
    absorbing_wall,
    assert_covered,
    cottrell_errors,
    double_layer,
    grahame,
    solve,
    span,
)
from tests.running import run

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def charge_errors(result):
    wall = result.sel(boundary="x_min")
    return abs(wall.boundary_charge / grahame() - 1), wall.boundary_charge_error / grahame()


@pytest.mark.parametrize("cells", [100, 101, 300])
def test_a_fixed_grid_stays_and_gets_a_warning_with_a_cure_that_works(cells):
    with pytest.warns(UserWarning, match=r"estimated error is \d.*misses the accuracy of 1%"):
        result = solve(double_layer(span(cells=cells)))
    assert result.sizes["x"] == cells
    assert_covered(*charge_errors(result))
    advised = int(re.search(rf"at least (\d+) in place of {cells}", result.warnings)[1])
    assert charge_errors(solve(double_layer(span(cells=advised))))[0] < 0.01


def test_a_good_fixed_grid_gets_none():
    result = solve(double_layer(span(cells=100, finest=2e-4, at=[0])))
    assert result.warnings == ""
    assert_covered(*charge_errors(result), within=0.01)


@pytest.mark.parametrize(
    ("steps", "cure"),
    [
        ({"step": 1e-7, "save": [1e-6]}, "make the steps at least"),
        ({"step": 1e-7, "save": [1e-7, 2e-7, 1e-6]}, "make the steps at least"),
        ({"step": 1e-7, "order": 2, "save": [1e-6]}, "make the steps at least"),
        ({"step": {"tolerance": 0.3}}, "transient.step.tolerance, or lower it"),
    ],
)
def test_fixed_steps_are_judged_while_the_grid_is_refined(steps, cure):
    result = solve(absorbing_wall(**steps), accuracy=0.002)
    assert cure in result.warnings and "grid.x" not in result.warnings
    assert_covered(*cottrell_errors(result))
    if not isinstance(steps["step"], dict):
        np.testing.assert_allclose(result.step_size[1:], 1e-7)


def test_only_the_automatic_axis_changes_and_only_the_fixed_one_is_blamed():
    wall = {"potential": 0, "reservoir": {"A": "1 + cos(3*pi*y)"}}
    result = solve(
        {"kappa": 1, "species": SOLUTE, "boundaries": {"x_min": wall}, "steady": {}},
        grid={"x": span(5), "y": span(cells=8)},
    )
    assert result.sizes["y"] == 8 and result.sizes["x"] > 30
    assert "grid.y" in result.warnings and "grid.x" not in result.warnings


def test_a_fixed_grid_that_misses_an_interface_is_found_out():
    """Merging its cells in pairs would misplace the interface just as it does."""
    result = solve(
        {"kappa": "where(x < 0.208, 0.01, 1)", "species": SOLUTE, "steady": {}},
        grid={"x": span(cells=50)},
        boundaries={"x_min": {"potential": 1}, "x_max": {"potential": 0}},
    )
    exact, wall = 1 / (20.8 + 0.792), result.sel(boundary="x_min")
    assert 0.03 * exact < abs(wall.boundary_charge - exact) < 2 * wall.boundary_charge_error
    assert "misses the accuracy" in result.warnings


@pytest.mark.parametrize("radius", np.linspace(0.35, 0.7, 12))
def test_no_placement_of_a_staircase_hides_its_error(radius):
    result = solve(
        {"kappa": 1, "species": SOLUTE, "boundaries": {"x_min": SINK, "x_max": BATH}, "steady": {}},
        grid={"x": span(cells=24), "y": span(cells=24)},
        solids={"pillar": {"where": f"x^2 + y^2 < {radius}^2", "kappa": 1}},
    ).sel(species="A", boundary="x_min")
    filled = np.pi * radius**2 / 4
    rayleigh = 1 - 2 * filled / (1 + filled - 0.305827 * filled**4)
    assert abs(result.outflow - rayleigh) < 2 * result.outflow_error


@pytest.mark.parametrize(
    ("name", "value", "reason"),
    [
        ("MOST_WORK", 1e3, "would pass its limit on work"),
        ("MOST_ROUNDS", 1, "rounds, which is its limit"),
        ("memory_limit", lambda: 1e6, "would not fit in memory"),
    ],
)
def test_a_limit_ends_the_refinement_with_a_result_and_a_warning(monkeypatch, name, value, reason):
    monkeypatch.setattr(limits, name, value)
    status, _, err = run(absorbing_wall())
    result = xr.load_dataset("out.nc")
    assert status == 0 and f"warning: {result.warnings}" in err and reason in result.warnings
    assert result.sizes["x"] == 100 and result.estimated_error > 0.3


def test_so_does_finest():
    result = solve(absorbing_wall(span(finest=1e-3, at=[0])))
    assert "'finest' limits the cells" in result.warnings
    assert np.diff(result.x_bounds).min() > 0.8e-3


def fail_unless(monkeypatch, is_allowed):
    march = computation.March

    def failing(problem, *more):
        if not is_allowed(problem.shape[0]):
            raise pnpcore.ConvergenceError("The solver stopped on purpose. Try again.")
        return march(problem, *more)

    monkeypatch.setattr(computation, "March", failing)


def test_if_a_finer_solve_fails_the_last_one_is_reported(monkeypatch):
    fail_unless(monkeypatch, lambda cells: cells <= 100)
    result = solve(absorbing_wall())
    assert result.sizes["x"] == 100 and result.estimated_error > 0.3
    assert "cells failed (The solver stopped on purpose)" in result.warnings


GRADED = span(cells=200, finest=2e-6, at=[0])


def test_if_a_coarser_companion_fails_a_finer_one_serves(monkeypatch):
    fail_unless(monkeypatch, lambda cells: cells >= 200)
    assert_covered(*cottrell_errors(solve(absorbing_wall(GRADED))), within=0.01)


def test_if_both_fail_the_result_says_that_it_has_no_estimate(monkeypatch):
    fail_unless(monkeypatch, lambda cells: cells == 200)
    result = solve(absorbing_wall(GRADED))
    assert "the error could not be estimated" in result.warnings
    assert "estimated_error" not in result.attrs


def test_an_impossible_concentration_that_only_the_solution_shows():
    made = {"A": {"valence": 0, "diffusivity": "1e-9 m^2/s", "initial": 0, "source": "100 M/s"}}
    case = {"permittivity": 78.5, "grid": {"x": span("1 um")}, "species": made}
    case |= {"boundaries": {"x_min": {"potential": 0}}, "transient": {"end": "10 s"}}
    assert not pnpcore.load_case(case).warnings
    assert "more than any liquid can hold" in solve(case).warnings


def test_an_infinite_charge_ends_the_refinement_with_its_likely_cause():
    result = solve(
        {"kappa": 1, "species": SOLUTE, "steady": {}},
        grid={"x": span(finest=1e-2, at=[0]), "y": span(finest=1e-2, at=[0])},
        boundaries={"x_min": {"potential": 1}, "y_min": {"potential": 0}},
    )
    assert "two potentials or two reservoirs meet in a corner" in result.warnings


def test_elimination_stands_in_where_multigrid_fails(monkeypatch):
    steady, bands = computation.solve_steady, []

    def failing(problem, settings, widest_band):
        bands.append(widest_band)
        if widest_band:
            raise pnpcore.ConvergenceError("on purpose")
        return steady(problem, settings)

    monkeypatch.setattr(computation, "solve_steady", failing)
    result = solve(
        {"kappa": 1, "species": SOLUTE, "boundaries": {"x_min": SINK, "x_max": BATH}, "steady": {}},
        grid={"x": span(cells=44), "y": span(cells=44)},
    )
    assert any(bands) and result.outflow.sel(boundary="x_min") == pytest.approx(1)
