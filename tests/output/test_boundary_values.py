"""The values at an instant and on a surface, against closed forms."""

import numpy as np
import pytest
from scipy import optimize

from tests.accuracy.cells import BATH, SALT, SOLUTE, solve, span

UNCHECKED = {"accuracy": "unchecked"}


@pytest.mark.parametrize("order", [1, 2])
def test_the_instantaneous_current_has_the_order_of_the_scheme(order):
    def error(steps):
        result = solve(
            UNCHECKED | {"kappa": 3, "grid": {"x": span(cells=2)}, "species": SOLUTE},
            boundaries={"x_min": {"potential": "sin(t)"}, "x_max": {"potential": 0}},
            transient={"end": 1, "step": 1 / steps, "order": order},
        )
        return abs(result.instantaneous_current.sel(boundary="x_min")[-1] - 3 * np.cos(1))

    assert np.log2(error(40) / error(80)) == pytest.approx(order, abs=0.1)


def test_a_jump_of_charge_counts_in_the_mean_current_alone():
    result = solve(
        UNCHECKED | {"kappa": 3, "grid": {"x": span(cells=2)}, "species": SOLUTE},
        boundaries={"x_min": {"potential": "t + (t > 1)"}, "x_max": {"potential": 0}},
        transient={"end": 2, "step": 0.25, "order": 2, "breaks": [1]},
    ).sel(boundary="x_min")
    np.testing.assert_allclose(result.instantaneous_current, 3, rtol=1e-6)
    assert result.current @ result.step_size == pytest.approx(9)
    np.testing.assert_allclose(result.boundary_potential[[4, 8]], [1, 3], rtol=1e-9)


def test_the_surface_lies_on_the_electrolytes_side_of_a_stern_layer():
    result = solve(
        UNCHECKED | {"kappa": 0.005, "species": SALT, "steady": {}},
        grid={"x": span(cells=200, finest=2e-4, at=[0]), "y": span(cells=2)},
        boundaries={"x_min": {"potential": 5, "stern": 0.2}, "x_max": BATH},
    )
    inner = optimize.brentq(lambda u: 0.2 * np.sinh(u / 2) - 0.2 * (5 - u), 0, 5)
    surface = result.surface_concentration
    np.testing.assert_allclose(surface.sel(boundary="x_min"), np.exp([-inner, inner]), rtol=3e-4)
    np.testing.assert_allclose(surface.sel(boundary="x_max"), 1)
    np.testing.assert_allclose(surface.sel(boundary="y_min"), result.amount)
    np.testing.assert_allclose(result.max_concentration, result.concentration.max(["x", "y"]))
    assert result.boundary_potential.sel(boundary="x_min") == 5


def test_a_charged_wall_has_the_potential_that_its_charge_makes():
    result = solve(
        UNCHECKED | {"kappa": 0.005, "species": SALT, "steady": {}},
        grid={"x": span(cells=200, finest=2e-4, at=[0])},
        boundaries={"x_min": {"surface_charge": 0.2 * np.sinh(1.5)}, "x_max": BATH},
    )
    assert result.boundary_potential.sel(boundary="x_min") == pytest.approx(3, rel=1e-4)
