"""Electron transfers and circuits, at each level of electrostatics."""

import re

import numpy as np
import pytest

from pnpcore.errors import CaseError, ConvergenceError
from tests.coupled.cells import (
    BATH,
    LEVELS,
    at,
    case,
    couple,
    impedance,
    ion,
    redox_in_salt,
    solve,
    unexplained,
)

PAIR = {"O": ion(1, 1), "R": ion(0, 0)}
BOTH = {"O": ion(1, 1), "R": ion(0, 1)}
SUPPORTED = {"electrostatics": "supported"}
KINETIC = {"stern": 0.3, "reactions": couple(rate_constant=2, alpha=0.3)}
DRIVES = {
    "potential": {"potential": "sweep(20, 0, -3, 2)"},
    "resistor": {"potential": "sweep(20, 0, -3, 2)", "resistance": 0.4},
    "current": {"current": "-0.5 + sin(20*t)"},
}


@pytest.mark.parametrize("drive", DRIVES)
@pytest.mark.parametrize("level", LEVELS)
def test_currents_add_up_and_faradaic_charge_balances_the_amounts(level, drive):
    steps = {"end": 0.3, "step": 0.02, "order": 2}
    wall = KINETIC | DRIVES[drive]
    result = solve(case(redox_in_salt(), wall, electrostatics=level, transient=steps))
    current = at(result, "instantaneous_current")
    for name in ("current", "instantaneous_current"):
        assert np.abs(result[name].sum("boundary")).max() < 1e-8 * np.abs(current).max()
    assert unexplained(result).max() < 1e-13
    if level != "electroneutral":  # where the double layer takes up ions too
        np.testing.assert_allclose(
            result.faradaic_current[:, 0], -at(result, "outflow")[:, 0], atol=1e-13
        )
    charging = (at(result, "current") - result.faradaic_current[:, 0]) * result.step_size
    charge = at(result, "boundary_charge")
    np.testing.assert_allclose(np.cumsum(charging), charge - charge[0], atol=1e-9)
    if drive == "current":
        np.testing.assert_allclose(current, -0.5 + np.sin(20 * result.step_time), atol=1e-7)
        assert abs(charge[0]) < 1e-7
    if drive == "resistor":
        drop = at(result, "applied_potential") - at(result, "boundary_potential")
        np.testing.assert_allclose(drop, 0.4 * current, atol=1e-7)


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("cells", [(40,), (12, 6)])
def test_the_impedance_starts_at_the_slope_of_the_steady_curve(level, cells):
    def cell(wall, **keys):
        described = case(redox_in_salt(), cells=cells, electrostatics=level, **keys)
        patch = {"side": "x_min"} | ({"where": "y < 0.5"} if len(cells) > 1 else {})
        return solve(described | {"boundaries": {"work": KINETIC | wall | patch, "x_max": BATH}})

    low, high = (
        at(cell({"potential": -1 + dv, "resistance": 0.4}), "current", "work")
        for dv in (-1e-3, 1e-3)
    )
    spectrum = {"impedance": {"boundary": "work", "frequencies": [1e-7, 3]}}
    by_potential = cell({"potential": -1, "resistance": 0.4}, **spectrum)
    assert impedance(by_potential)[0] == pytest.approx(2e-3 / (high - low), rel=1e-5)
    by_current = cell({"current": float(at(by_potential, "current", "work"))}, **spectrum)
    np.testing.assert_allclose(impedance(by_current) + 0.4, impedance(by_potential), rtol=1e-7)


@pytest.mark.parametrize("exponent", [1, 0.8])
def test_randles_circuit_with_a_phase_element(exponent):
    wall = {"potential": 0, "resistance": 0.5, "stern": 0.01, "cpe_exponent": exponent}
    frequencies = np.array([0.1, 10, 1000])
    spectrum = {"boundary": "x_min", "frequencies": frequencies.tolist()}
    wall["reactions"] = couple(rate_constant=4)
    result = solve(case(BOTH, wall, cells=(300,), finest=3e-4, impedance=spectrum, **SUPPORTED))
    s = 2j * np.pi * frequencies
    faradaic = 1 / 4 + 2 * np.tanh(np.sqrt(s)) / np.sqrt(s)
    np.testing.assert_allclose(
        impedance(result), 0.5 + 1 / (0.01 * s**exponent + 1 / faradaic), rtol=1e-4
    )


@pytest.mark.parametrize("rate", [1e-14, 1.0, 1e14])
def test_a_steady_wave_at_any_rate_constant(rate):
    wall = {"potential": -2, "reactions": couple(rate_constant=rate, alpha=0.3)}
    forward, backward = rate * np.exp(0.6), rate * np.exp(-1.4)
    expected = -forward / (1 + forward + backward)
    assert at(solve(case(PAIR, wall, **SUPPORTED)), "current") == pytest.approx(
        expected, rel=1e-9, abs=0
    )
    by_current = solve(
        case(PAIR, {"current": float(expected), "reactions": wall["reactions"]}, **SUPPORTED)
    )
    assert at(by_current, "boundary_potential") == pytest.approx(-2, rel=1e-8)


def test_two_reactions_share_an_electrode():
    species = PAIR | {"Z": ion(-1, 0)}
    second = {"equation": "R + e- = Z", "formal_potential": -3}
    result = solve(
        case(species, {"potential": -2, "reactions": couple() | {"second": second}}, **SUPPORTED)
    )
    shares = np.array([np.exp(-2), 1, np.exp(-1)]) / (np.exp(-2) + 1 + np.exp(-1))
    np.testing.assert_allclose(result.faradaic_current, [shares[0] - 1, -shares[2]], rtol=1e-9)


@pytest.mark.parametrize("salt", [0.0, 1.0])
def test_migration_raises_the_limiting_current(salt):
    species = PAIR | {"K": ion(1, salt), "A": ion(-1, 1 + salt)}
    wall = {"potential": -60, "reactions": couple()}
    result = solve(case(species, wall, cells=(100,), finest=1e-3, electrostatics="electroneutral"))
    assert -at(result, "current") == pytest.approx(
        2 * (1 + salt - np.sqrt(salt * (1 + salt))), rel=2e-3
    )


def test_a_membranes_donnan_jumps_are_exact_on_a_coarse_grid():
    """Co-ions are 1e-8 of the counter-ions, so the membrane is a resistor for those alone."""
    salt, weak = (
        {"p": ion(1, 1, diffusivity="where(0.4 < x < 0.6, 1e-5, 1)"), "m": ion(-1, 1)},
        1e-4,
    )
    membrane = {"fixed_charge": "where(0.4 < x < 0.6, -1e4, 0)", "electrostatics": "electroneutral"}
    result = solve(case(salt, BATH | {"potential": weak}, cells=(10,), **membrane))
    assert at(result, "current") == pytest.approx(weak / (0.8 + 0.2 / 0.1), rel=2e-3)
    assert result.potential[4] == pytest.approx(-np.log(1e4), abs=weak)


def test_an_open_circuit_in_a_closed_cell_reads_nernsts_potential():
    species = {"O": ion(1, 3), "R": ion(0, 1)}
    result = solve(
        case(species, {"current": 0, "reactions": couple(rate_constant=1e-3)}, {}, **SUPPORTED)
    )
    assert at(result, "boundary_potential") == pytest.approx(np.log(3), rel=1e-9)


@pytest.mark.parametrize("level", LEVELS[:2])
def test_two_set_currents_need_no_set_potential(level):
    salt, plating = {"p": ion(1, 1), "m": ion(-1, 1)}, couple("p + e- = M(s)", rate_constant=5)
    left, right = ({"current": j, "stern": 1, "reactions": plating} for j in (-1, 1))
    floating = solve(case(salt, left, right, electrostatics=level))
    grounded = solve(
        case(salt, left, {"potential": 0, "stern": 1, "reactions": plating}, electrostatics=level)
    )
    assert abs(floating.potential.mean()) < 1e-10
    assert np.diff(floating.boundary_potential) == pytest.approx(
        np.diff(grounded.boundary_potential), rel=1e-8
    )


def test_a_floating_conductor_stays_uncharged_and_shows_its_potential():
    salt, rod = (
        {"p": ion(1, 1), "m": ion(-1, 1)},
        {"where": "0.4 < x < 0.6 and y < 0.5", "current": 0},
    )
    result = solve(case(salt, BATH | {"potential": 1}, cells=(10, 8), solids={"rod": rod}))
    assert abs(at(result, "boundary_charge", "rod")) < 1e-10
    own = at(result, "boundary_potential", "rod")
    assert own == pytest.approx(0.5, abs=1e-8)  # by symmetry
    assert result.potential[4, 0] == pytest.approx(own)


def test_a_rest_lets_the_layer_charge_before_the_start():
    wall = {"potential": "where(t > 0, 3, 2)", "stern": 0.5, "resistance": 0.1}
    steps = {"end": 0.01, "step": 0.01, "rest": 0.05}
    result = solve(case(PAIR, wall, transient=steps, **SUPPORTED))
    assert at(result, "boundary_charge")[0] == pytest.approx(1 - np.exp(-1), rel=1e-3)


def test_the_charging_current_turns_with_the_sweep_and_does_not_overshoot():
    wall = {"potential": "sweep(2, 0, 1, 0)", "stern": 0.5}
    result = solve(case(PAIR, wall, transient={"end": 1}, **SUPPORTED))
    expected = np.where(result.step_time <= 0.5, 1, -1)
    np.testing.assert_allclose(at(result, "instantaneous_current"), expected, rtol=1e-6)


def test_a_steady_current_beyond_the_limit_names_the_limit():
    with pytest.raises(ConvergenceError, match="its limiting current is -1 at x_min"):
        solve(case(PAIR, {"current": -3, "reactions": couple()}, **SUPPORTED))


@pytest.mark.parametrize("layer", [{}, {"stern": 1e-5}])
def test_a_current_past_sands_time_names_the_time(layer):
    wall = {"current": -10, "reactions": couple(), **layer}
    with pytest.raises(ConvergenceError, match="Sand's time") as failure:
        solve(case(PAIR, wall, cells=(100,), finest=3e-4, transient={"end": 0.02}, **SUPPORTED))
    assert float(re.search(r"t = (\S+):", str(failure.value))[1]) == pytest.approx(
        np.pi / 400, rel=0.01
    )


@pytest.mark.parametrize("analysis", [{}, {"transient": {"end": 1}}])
def test_an_open_circuit_with_half_a_couple_is_refused(analysis):
    with pytest.raises(
        CaseError, match="x_min: the current is 0, but nothing is there to be oxidised"
    ):
        solve(case(PAIR, {"current": 0, "reactions": couple()}, **SUPPORTED, **analysis))
