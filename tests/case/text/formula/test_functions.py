import math

import numpy as np
import pytest
from scipy import constants

from pnpcore.case.report import Fault, Report
from pnpcore.case.text.formula.derivative import derivative
from pnpcore.case.text.formula.evaluation import ELEMENTARY, Variables, evaluate
from pnpcore.case.text.formula.landmarks import find_landmarks
from pnpcore.case.text.formula.pieces import Line
from pnpcore.case.text.formula.scope import Scope

SPECIES = ("A", "H+", "Fe(CN)6^3-", "SO₄²⁻", "SO4 2-")


def read(text, physical=False, temperature=298.15, **parameters):
    scope, report = Scope(physical, "x", temperature, SPECIES), Report()
    scope.define(parameters, report)
    report.raise_if_any()
    return scope.read(text)


def at(tree, **variables):
    return evaluate(tree, Variables({k: np.float64(v) for k, v in variables.items()}))


def landmarks(text, end):
    return find_landmarks([read(text).tree], Line("t", 0.0, end))


@pytest.mark.parametrize("name", [*ELEMENTARY, "floor", "ceil"])
def test_functions_agree_with_the_standard_library(name):
    x = 1.7 if name == "acosh" else 0.7
    assert at(read(f"{name}(x)").tree, x=x) == pytest.approx(getattr(math, name)(x), rel=1e-14)


def test_round_off_decides_no_step():
    assert at(read("floor(x / 0.1) + ceil((x + 0.3) / 0.2) * ln(exp(10))").tree, x=0.3) == 33
    assert at(read("interpolate(x, 0.1 + 0.2, 1, 0.3, 2)").tree, x=0.7 - 0.4) == 2


def test_a_sweep_repeats_only_if_it_ends_where_it_began():
    times = [0, 1, 2, 5, 6, 7, 8, 9, 802]
    cyclic, dimension = read("sweep(100 mV/s, 0, 0.2 V, -200 mV, 0)", physical=True)
    assert str(dimension) == "V"
    assert at(cyclic, t=times) == pytest.approx([0, 0.1, 0.2, -0.1, -0.2, -0.1, 0, 0.1, 0.2])
    assert at(read("sweep(1, 0, 2, -2)").tree, t=times).tolist() == [0, 1, 2, -1, *[-2] * 5]


def test_interpolation_jumps_at_a_repeated_point_and_takes_values_that_vary():
    tree = read("interpolate(x, 0, 1, 2, 3, 2, 10 * t, 4, 0)").tree
    assert at(tree, x=[-1, 1, 2, 3, 9], t=2).tolist() == [1, 2, 20, 10, 0]


@pytest.mark.parametrize(
    ("text", "jumps", "turns"),
    [
        ("sweep(2, 1, 3, 1)", [], [1, 2, 3, 4]),
        ("sweep(2, 1, 3, 0)", [], [1, 2.5]),
        ("1e3 + sweep(1e-3, 0, 2e-3, 0)", [], [2, 4]),
        ("interpolate(t, 0, 0, 1, 1, 2, 2, 2, 0, 3, 0, 4, 1)", [2], [3, 4]),
        ("interpolate(t^2, 4, 0, 4, 1, 9, 1, 9, 0)", [2, 3], []),
        ("floor(t / 2) - ceil(t / 3)", [2, 3, 4], []),
        ("sweep(1, 0, 2, 0) > 1", [1, 3], []),
    ],
)
def test_landmarks(text, jumps, turns):
    found = landmarks(text, 4.5)
    assert (found.jumps, found.turns) == (pytest.approx(jumps), pytest.approx(turns))


@pytest.mark.parametrize("name", ["erf", "erfc", "atan"])
def test_a_narrow_smooth_edge_is_found(name):
    turns = landmarks(f"{name}((t - 3) / 1e-6)", 10).turns
    assert 3 - 1e-4 < turns.min() < 3 < turns.max() < 3 + 1e-4


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sweep(1 V/s, 0)", "a rate, a start and a vertex"),
        ("sweep(1 V, 0, 1 V)", "must be in V s-1"),
        ("sweep(-1 V/s, 0, -1 V)", "must be positive"),
        ("sweep(1 V/s, 1 V, 1 V)", "differs"),
        ("sweep(1 V/s, 0.5, 1 V)", "bare number"),
        ("sweep(1 V/s, 0, x * 1 V/m)", "cannot depend on x"),
        ("interpolate(t, 0, 1, 1 s)", "pairs"),
        ("interpolate(t, 0, 1, 1, 2)", "bare number"),
        ("interpolate(t, 0, 1 V, 1 s, 2 m)", "same kind"),
        ("interpolate(t, 0, 1, 2 s, 2, 1 s, 0)", "s2 is below s1"),
        ("interpolate(t, 0, 1/0, 2 s, 2)", "finite"),
        ("floor(t)", "has the unit s"),
        ("erf", "is a function"),
        ("conc(H)", "did you mean 'H\\+'"),
        ("conc(Fe(CN)6^3-", "missing"),
        ("2 * A", "conc\\(A\\)"),
    ],
)
def test_refusals(text, expected):
    with pytest.raises(Fault, match=expected):
        read(text, physical=True)


@pytest.mark.parametrize(
    ("text", "number", "unit"),
    [
        ("2 kT", 2 * constants.R * 298.15, "mol-1 C V"),
        ("25 meV / kT", 0.025 * constants.e / (constants.k * 298.15), ""),
        ("1 kcal/mol - 2 * kT + 2 kT - 1 kJ/mol", 3184, "mol-1 C V"),
        ("60 rpm", 2 * math.pi, "s-1"),
        ("1 cSt", 1e-6, "m2 s-1"),
        ("2 years", 2 * constants.Julian_year, "s"),
        ("1e10 /M/s", 1e7, "mol-1 m3 s-1"),
        ("1e10 M^-1 s^-1", 1e7, "mol-1 m3 s-1"),
        ("1 cm/s", 0.01, "m s-1"),
        ("5 ohm cm^2", 5e-4, "C-1 V m2 s"),
    ],
)
def test_units(text, number, unit):
    tree, dimension = read(text, physical=True)
    assert (tree.value, str(dimension)) == (pytest.approx(number, rel=1e-13, abs=0), unit)


def test_kt_follows_the_temperature():
    cold, warm = (read("1 kT", True, temperature).tree.value for temperature in (100, 400))
    assert warm == pytest.approx(4 * cold)
    assert read("2 kT + kT").tree.value == 3


@pytest.mark.parametrize("name", ["sweep", "erf", "ln", "conc", "kT", "eV", "rpm", "year", "cal"])
def test_a_parameter_wins(name):
    tree, dimension = read(f"8 V/{name} + 1 V*{name} + {name} * 1 V", True, **{name: 2})
    assert (tree.value, str(dimension)) == (8, "V")


@pytest.mark.parametrize("name", SPECIES)
def test_a_concentration_goes_by_the_exact_name(name):
    tree, dimension = read("(2 /s * c)", True, c=f"conc({name}) + conc( {name} )")
    assert (at(tree, **{f"conc({name})": 3}), str(dimension)) == (12, "mol m-3 s-1")


@pytest.mark.parametrize(
    "text",
    [
        *(f"{name}(x^2 / 2 + {int(name == 'acosh')})" for name in ELEMENTARY),
        "-x * t / (1 + x) - sqrt(x) + abs(0.5 - x) + t / x",
        "x^x + 2^x + x^t + (x - 2)^3",
        "min(x, 0.5) + max(x^2, 0.3, t / 9) + where(x < 0.5 and t, x^3, log(x - 0.5))",
        "mod(3 * x, 1) + mod(2, x) + x * (floor(3 * x) + ceil(x) + sign(x) + (not x > 1))",
        "interpolate(x^2, 0.1, 1, 0.3, x, 0.3, 2, 0.7, 0) + sweep(1, 0, 1)",
    ],
)
def test_derivatives_agree_with_differences(text):
    tree, x, h = read(text).tree, np.array([0.21, 0.43, 0.62, 0.91]), 1e-6
    difference = (at(tree, x=x + h, t=1.3) - at(tree, x=x - h, t=1.3)) / (2 * h)
    assert at(derivative(tree, "x"), x=x, t=1.3) == pytest.approx(difference, rel=1e-7)


def test_the_derivative_of_a_rate_is_lean_and_finite_at_zero():
    assert derivative(read("3 * conc(A) + log(x)").tree, "conc(A)").value == 3
    tree = derivative(read("conc(A)^2 + conc(A)^1 + conc(A)^0").tree, "conc(A)")
    assert at(tree, **{"conc(A)": 0}) == 1
