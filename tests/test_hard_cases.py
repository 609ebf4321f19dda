"""Set-ups of the kinds that defeat PNP solvers, each with its known answer and no solver option."""

import numpy as np
import pytest
from scipy.optimize import brentq

import pnpcore

FARADAY = 96485.33212
GROUNDED_BATH = {"potential": 0, "reservoir": True}


def solve(length, species, left, right, cells=None, **rest):
    grid = {"x": {"from": 0, "to": length} | ({"cells": cells} if cells else {})}
    case = {"grid": grid, "species": species, "boundaries": {"x_min": left, "x_max": right}}
    analysis = {} if "transient" in rest else {"steady": {}}
    return pnpcore.solve(pnpcore.load_case(case | analysis | rest))


def ion(valence, initial, diffusivity=None):
    physical = {"diffusivity": f"{diffusivity} m^2/s"} if diffusivity else {}
    return {"valence": valence, "initial": initial} | physical


def salt(initial, cation=None, anion=None):
    return {"plus": ion(1, initial, cation), "minus": ion(-1, initial, anion)}


def charge(result, boundary="x_min"):
    return result.boundary_charge.sel(boundary=boundary).to_numpy()


def test_a_cold_start_at_eight_thermal_voltages_on_the_automatic_grid():
    brine = salt("1 mM", 1.33e-9, 2.03e-9)
    result = solve("100 nm", brine, {"potential": "200 mV"}, GROUNDED_BATH, permittivity=79)
    assert charge(result) == pytest.approx(0.0912445, rel=0.01)


def test_blocking_walls_deplete_the_bulk():
    result = solve(10, salt(0.5), {"potential": -3}, {"potential": 3}, 1000, kappa=1)
    np.testing.assert_allclose(result.concentration.interp(x=5), 0.293535, rtol=1e-3)
    assert charge(result, "x_max") == pytest.approx(3.26402, rel=1e-3)


def test_steps_of_millions_of_charging_times():
    brine, steps = salt("100 mM", 1.33e-9, 2.03e-9), {"end": "10 s", "step": "100 ms"}
    wall = {"potential": "25 mV"}
    result = solve("19.2 nm", brine, wall, GROUNDED_BATH, 400, permittivity=78.36, transient=steps)
    np.testing.assert_allclose(charge(result)[1:], 0.0187674, rtol=0.01)


def test_a_thin_layer_charges_with_grid_and_steps_left_to_the_solver():
    brine, wall = salt("1 mM", 1e-9, 1e-9), {"potential": "500 mV", "stern": "0.13 F/m^2"}
    rest = {"permittivity": 78.5, "transient": {"end": "100 s"}}
    result = solve("0.1 mm", brine, wall, GROUNDED_BATH, **rest)
    assert charge(result)[-1] == pytest.approx(0.0438627, rel=0.01)


def test_no_current_flows_at_the_junction_potential():
    species = {
        "H": ion(1, "5 mM", 9.311e-9),
        "K": ion(1, "5 mM", 1.957e-9),
        "Cl": ion(-1, "10 mM", 2.032e-9),
    }
    acid = {"potential": 0, "reservoir": {"H": "10 mM", "K": 0, "Cl": "10 mM"}}
    brine = {"potential": "26.850293 mV", "reservoir": {"H": 0, "K": "10 mM", "Cl": "10 mM"}}
    result = solve("1 um", species, acid, brine, 100, permittivity=78.5)
    assert (abs(result.current) < 1e-4 * FARADAY * abs(result.outflow.sel(species="H"))).all()


def test_ohms_law_with_five_thermal_voltages_across_each_cell():
    cube = {axis: {"from": 0, "to": "1 mm", "cells": n} for axis, n in dict(x=8, y=4, z=4).items()}
    brine, driven = salt("1 M", 2e-9, 2e-9), GROUNDED_BATH | {"potential": "1 V"}
    result = solve(None, brine, GROUNDED_BATH, driven, permittivity=78.5, grid=cube)
    currents = result.current.sel(boundary=["x_min", "x_max"])
    np.testing.assert_allclose(currents, [-15.02151e-3, 15.02151e-3], rtol=1e-6)


def test_a_single_species_spreads_from_a_slab_into_empty_space():
    slab = {"ion": ion(1, "where(0.3 um < x < 0.7 um, 1.66053907 uM, 0)", 2.826e-15)}
    rest = {"permittivity": 25, "transient": {"end": "600 s", "step": "0.5 s"}}
    result = solve("1 um", slab, {"potential": 0}, {"potential": 0}, 100, **rest)
    np.testing.assert_allclose(result.amount / result.amount[0], 1, rtol=1e-12)
    assert result.potential[-1].interp(x=5e-7) == pytest.approx(29.196e-3, rel=5e-3)
    np.testing.assert_allclose(result.boundary_charge[-1], -3.20435e-5, rtol=1e-4)


@pytest.mark.parametrize("wall", [20, 30, 100])
def test_a_very_high_wall_converges_and_warns(wall):
    with pytest.warns(UserWarning, match="does not resolve the double layer at x_min"):
        result = solve(1, salt(1), {"potential": wall}, GROUNDED_BATH, 10000, kappa=0.01)
    boltzmann = np.exp(np.outer([-1, 1], result.potential))
    np.testing.assert_allclose(result.concentration, boltzmann, rtol=1e-6)


def silicon(doping, **rest):
    """Holes and electrons in units of the doping, of the Debye length and of kT/e."""
    most = "(abs(N) + sqrt(N^2 + 4 * ni^2)) / 2"
    species = {
        "holes": ion(1, "where(N < 0, most, ni^2 / most)"),
        "electrons": ion(-1, "where(N < 0, ni^2 / most, most)") | {"diffusivity": 2},
    }
    parameters = {"N": doping, "ni": 1e-8, "most": most} | rest.pop("parameters", {})
    cell = {"kappa": 1, "species": species, "fixed_charge": "N", "accuracy": "unchecked"}
    return pnpcore.solve(pnpcore.load_case(cell | {"parameters": parameters} | rest))


@pytest.mark.parametrize(("gate", "film"), [(30, 6), (-100, 0.5), (5, 0.5), (200, 6)])
def test_a_layer_under_an_insulating_film(gate, film):
    """Accumulated, depleted and inverted. The first has the charge 3.6954."""

    def field(u):
        return np.sign(u) * np.sqrt(2 * (np.expm1(-u) + u + 1e-16 * (np.expm1(u) - u)))

    surface = brentq(lambda u: u + film * field(u) - gate, -50, 100)
    edges = [*np.linspace(-film, 0, 201).tolist(), *np.geomspace(1e-5, 100, 1500).tolist()]
    result = silicon(
        "where(x > 0, -1, 0)",
        grid={"x": {"edges": edges}},
        solids={"film": {"where": "x < 0", "kappa": 1}},
        boundaries={"x_min": {"potential": gate}, "x_max": GROUNDED_BATH},
        steady={},
    )
    assert charge(result) == pytest.approx(field(surface), rel=2e-5)
    assert result.step_cuts == 0 and result.iterations < 30


@pytest.mark.filterwarnings("ignore:the grid does not resolve")  # the contacts have no layer
@pytest.mark.parametrize(("reverse", "exact"), [(0, 5.814e-4), (1, 4.348e-4), (5, 2.919e-4)])
def test_the_capacitance_of_a_linearly_graded_junction(reverse, exact):
    """Against a nonlinear Poisson solution on 20,000 nodes, for 1e22 donors/cm^4 in silicon."""
    thermal, permittivity, doping = 0.025852, 11.7 * 8.8541878e-12, 1.602176634e-19 * 1e25
    debye = np.sqrt(permittivity * thermal / doping)
    half, built_in = 10e-6 / debye, np.log(1e9)
    result = silicon(
        f"x / {half}",
        parameters={"ni": 1e-9},
        grid={"x": {"edges": (half * np.sinh(np.linspace(-5, 5, 801)) / np.sinh(5)).tolist()}},
        boundaries={
            "x_min": {"potential": float(-built_in), "reservoir": True},
            "x_max": {"potential": float(built_in + reverse / thermal), "reservoir": True},
        },
        impedance={"boundary": "x_max", "frequencies": [1e-9]},
    )
    admittance = 1 / complex(result.impedance_real.item(), result.impedance_imag.item())
    capacitance = admittance.imag / (2e-9 * np.pi) * permittivity / debye
    assert capacitance == pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize(
    ("bias", "total", "electrons"), [(0.1, 3.16e-7, 2.105e-7), (0.5, 3.51e-7, 2.337e-7)]
)
def test_a_tiny_current_through_back_to_back_diodes(bias, total, electrons):
    """The electrons' part is Slotboom's integral, and 1e-19 of the one-way flows at a contact."""
    doping, minority = f"{1e24 * 1.602176634e-19 / FARADAY} mM", "1e-16 * N"
    base = "100 nm < x < 300 nm"
    species = {
        "holes": ion(1, f"where({base}, N, {minority})", 5.17e-4),
        "electrons": ion(-1, f"where({base}, {minority}, N)", 10.34e-4),
    }
    rest = {"permittivity": 11.1, "temperature": "300 K", "parameters": {"N": doping}}
    rest |= {"fixed_charge": f"where({base}, -N, N)", "accuracy": "unchecked"}
    contact = GROUNDED_BATH | {"potential": f"{bias} V"}
    result = solve("400 nm", species, contact, GROUNDED_BATH, 2000, **rest)
    np.testing.assert_allclose(result.current, [total, -total], rtol=0.03)
    carried = FARADAY * result.outflow.sel(species="electrons")
    np.testing.assert_allclose(carried, [electrons, -electrons], rtol=0.03)


def test_an_inert_salt_changes_nothing_in_cottrells_experiment():
    species = salt("100 mM", 1.96e-9, 2.03e-9) | {"A": ion(0, "1 mM", 1e-9)}
    grid = {"x": {"edges": ["0 m", *(f"{x} m" for x in np.geomspace(1e-8, 1e-2, 120))]}}
    times = np.array([0.01, 0.1, 1, 10])
    transient = {"end": "10 s", "save": [f"{time} s" for time in times]}
    sink = {"potential": 0, "reservoir": {"A": 0}}
    rest = {"permittivity": 78.5, "accuracy": "unchecked", "grid": grid, "transient": transient}
    result = solve(None, species, sink, GROUNDED_BATH, **rest)
    flow = result.instantaneous_outflow.sel(species="A", boundary="x_min")
    exact = np.sqrt(1e-9 / (np.pi * times))
    np.testing.assert_allclose(flow.sel(step_time=times, method="nearest"), exact, rtol=5e-3)
    assert abs(result.potential).max() < 1e-10 * 0.0257  # the solver's tolerance
    assert result.step_cuts.sum() == 0
