"""Advection in the exponentially fitted flux."""

import numpy as np
import pytest

from tests.coupled.cells import BATH, LEVELS, at, case, ion, solve, unexplained

SALT = {"p": ion(1, 1), "m": ion(-1, 1, diffusivity=2)}
OUTLET = {"outlet": True}


def vortex(speed):
    return {"x": f"{speed}*sin(pi*x)*cos(pi*y)", "y": f"-{speed}*cos(pi*x)*sin(pi*y)"}


@pytest.mark.parametrize("peclet", [0.1, 30, 1e6])
def test_a_uniform_flow_against_a_sink_is_exact_on_any_grid(peclet):
    sink = {"potential": 0, "reservoir": {"a": 0}}
    result = solve(case({"a": ion(0, 1)}, BATH, sink, cells=(7,), velocity={"x": peclet}))
    expected = np.expm1(peclet * (result.x - 1)) / np.expm1(-peclet)
    np.testing.assert_allclose(result.concentration[0], expected, rtol=1e-9)
    np.testing.assert_allclose(result.velocity, peclet)


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(
    "layout",
    [
        {"velocity": {"x": "-1e4 * x^2"}},
        {
            "velocity": vortex("1e5*cos(9*t)"),
            "cells": (9, 8),
            "right": {"potential": 0, "stern": 1},
        },
        {
            "velocity": {"y": 0, "x": "1e3*y*(1 - y)"},
            "cells": (9, 8),
            "left": BATH,
            "right": OUTLET,
        },
    ],
    ids=["sideways", "vortex", "channel"],
)
def test_a_uniform_solution_stays_uniform(level, layout):
    result = solve(case(SALT, electrostatics=level, transient={"end": 0.3, "step": 0.1}, **layout))
    assert np.abs(result.concentration - 1).max() < 1e-11


def test_in_1d_the_surplus_counts_as_negative_production():
    species = {"a": ion(0, "x")}
    result = solve(case(species, velocity={"x": "-5*x"}, transient={"end": 0.1, "step": 0.02}))
    assert unexplained(result).max() < 1e-13
    np.testing.assert_allclose(result.production, -5 * result.amount, rtol=1e-9)


@pytest.mark.parametrize("step", [1e-5, 1e3])
def test_a_fast_vortex_keeps_a_blob_positive_and_whole(step):
    blob = {"a": ion(0, "where(x < 0.3 and y < 0.5, 1, 0)")}
    steps = {"end": 3 * step, "step": step, "order": 2}
    result = solve(
        case(blob, right={"potential": 0}, cells=(20, 20), velocity=vortex(2e5), transient=steps)
    )
    assert result.min_concentration[1:].min() > 0 and result.max_concentration.max() < 1 + 1e-9
    assert not result.step_cuts.any()
    np.testing.assert_allclose(result.amount, 0.15, rtol=1e-12)


def test_an_outlet_lets_out_what_the_flow_brings_and_no_more():
    decay = {"loss": {"equation": "a -> 0", "forward": 3}}
    result = solve(
        case({"a": ion(0, 1)}, BATH, OUTLET, cells=(400,), velocity={"x": 2}, reactions=decay)
    )
    last = 4 / (3 * np.e + np.exp(-3))  # of c'' = 2 c' + 3 c, with c(0) = 1 and c'(1) = 0
    assert at(result, "outflow", "x_max") == pytest.approx(2 * last, rel=1e-4)


@pytest.mark.parametrize(
    "velocity", [{"x": 4e5, "y": -4e5}, {"x": -40, "y": 10}, vortex(4e3), vortex(4e5)]
)
def test_multigrid_takes_at_most_three_times_the_iterations_of_the_still_cell(velocity):
    species = {"a": ion(0, 0, source="exp(-50*((x - 0.3)^2 + (y - 0.6)^2))")}
    sides = dict.fromkeys(("x_min", "x_max", "y_min", "y_max"), BATH)
    still = case(species, cells=(40, 40), electrostatics="supported") | {"boundaries": sides}
    assert (
        solve(still | {"velocity": velocity}).krylov_iterations
        <= 3 * solve(still).krylov_iterations
    )
