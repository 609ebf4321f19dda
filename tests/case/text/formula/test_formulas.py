import math
from contextlib import suppress

import numpy as np
import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import constants

from pnpcore.case.report import Fault, Report
from pnpcore.case.text import units
from pnpcore.case.text.formula.evaluation import Variables, evaluate, substitute
from pnpcore.case.text.formula.scope import Scope


def read(text, physical=False, **parameters):
    scope, report = Scope(physical, "xy"), Report()
    scope.define(parameters, report)
    report.raise_if_any()
    return scope.read(text)


def value(text, **variables):
    given = {name: np.float64(number) for name, number in variables.items()}
    return evaluate(read(text).tree, Variables(given))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-2^2", -4),
        ("2^3**2", 512),
        ("10_000", 1e4),
        ("2^-1 * 4", 2),
        ("8 / 4 / 2 - 1 - 1", -1),
        ("1 < 2 < 3", 1),
        ("3 > 2 > 1 > 2", 0),
        ("not 1 > 2 and 0 or 0", 0),
        ("(1 < 2) + (2 <= 2) - (1 != 1)", 2),
        ("mod(-1, 3) + min(4, 2, 3) + sign(-5)", 3),
        ("3² \N{MINUS SIGN} 1", 8),
        ("where(1, 5, log(-1))", 5),
    ],
)
def test_grammar(text, expected):
    assert value(text) == expected


@pytest.mark.parametrize(
    ("text", "number", "unit"),
    [
        ("50mV", 0.05, "V"),
        ("2 \N{MICRO SIGN}m + 1 \N{GREEK SMALL LETTER MU}m", 3e-6, "m"),
        ("5 Å + 5 \N{ANGSTROM SIGN}", 1e-9, "m"),
        ("-5 degC", 268.15, "K"),
        ("25°C", 298.15, "K"),
        ("0.1 mol/L", 100, "mol m-3"),
        ("0.1 mol·L⁻¹", 100, "mol m-3"),
        ("2 mol dm-3", 2000, "mol m-3"),
        ("1 cm2 s-1", 1e-4, "m2 s-1"),
        ("1 m-2 s-1", 1, "m-2 s-1"),
        ("1.3\N{MULTIPLICATION SIGN}10^-9 m**2/s", 1.3e-9, "m2 s-1"),
        ("20 uF/cm^2", 0.2, "C V-1 m-2"),
        ("-1 e/nm^2", -0.1602176634, "C m-2"),
        ("30 nm / 10 nm", 3, ""),
        ("5 nm-2 nm", 3e-9, "m"),
        ("100/s", 100, "s-1"),
        ("2 min * min(1, 2)", 120, "s"),
        ("1 V / L", 0.5, "V m-1"),
        ("2*pi * 1 kHz * 1 ms", 2 * math.pi, ""),
        ("sqrt(4 nm^2)", 2e-9, "m"),
        ("max(0, 1 mM)", 1, "mol m-3"),
    ],
)
def test_units(text, number, unit):
    tree, dimension = read(text, physical=True, L="2 m")
    assert (tree.value, str(dimension)) == (pytest.approx(number, rel=1e-14, abs=0), unit)


def test_units_and_constants_agree_with_the_standard_tables():
    registry = pint.UnitRegistry()
    names = "am fs pM nA uF mL cm dm kHz MV GHz Å micron min h day M e J ohm mS rad mmol sec"
    for name in [*names.split(), "millivolts", "seconds", "hours"]:
        factor, dimension = units.find_unit(name)
        si = "*".join(f"{unit}**{power}" for unit, power in vars(dimension).items())
        assert registry.Quantity(1, name).m_as(si) == pytest.approx(factor, rel=1e-14, abs=0)
    own = units.FARADAY, units.GAS_CONSTANT, units.VACUUM_PERMITTIVITY
    standard = constants.e * constants.N_A, constants.R, constants.epsilon_0
    assert own == pytest.approx(standard, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x.real", "no meaning"),
        ("x[0]", "no meaning"),
        ("__import__(x)", "unknown function"),
        ("9^9^9", "finite"),
        ("2 pi", "product is written 2\\*pi"),
        ("5 mT", "unknown unit"),
        ("z", "no such axis"),
        ("V", "unknown name"),
        ("sin(t)", "has the unit s"),
        ("x < 1", "bare number"),
        ("1 mV + 1 nm", "same kind"),
        ("x^(t / 1 s)", "constant exponent"),
        ("2 * 25 degC", "stand alone"),
        ("(1 + 2", "ends too early"),
        pytest.param("(" * 101 + "1" + ")" * 101, "nested", id="nesting"),
        pytest.param("-" * 5000 + "1", "nested", id="signs"),
        pytest.param("x" + "+x" * 300, "in a row", id="depth"),
        pytest.param("1" * 300_001, "longer", id="length"),
    ],
)
def test_refusals(text, expected):
    with pytest.raises(Fault, match=expected):
        read(text, physical=True)


def test_parameters_come_in_any_order_and_may_vary():
    tree = read("a", a="b * x", b="c + 1", c=2).tree
    assert evaluate(tree, Variables({"x": np.float64(2)})) == 6


def test_parameters_cannot_loop_or_explode():
    with pytest.raises(ValueError, match="depends on itself"):
        read("a", a="b", b="a")
    with pytest.raises(ValueError, match="beyond the limit"):
        read("1", p0="x", **{f"p{n + 1}": f"p{n} * p{n}" for n in range(50)})


def test_round_off_decides_no_comparison():
    x = 0.1 + 0.2
    tied = ["x > 0.3", "x - 0.3 > 0", "sign(x - 0.3)", "x^2 != 0.09", "mod(0.6 - x, 0.1)"]
    assert [value(text, x=x) for text in tied] == [0] * 5
    assert value("x <= 0.3", x=x) == 1
    assert value("t < 0.3 and mod(t, 0.1) > 0.05", t=0.3 * (1 - 1e-12)) == 1


def test_an_undefined_condition_is_not_just_false():
    x = np.array([-1.0, 4.0])
    assert np.isnan(value("where(sqrt(x) > 1, 1, 0)", x=x)[0])
    assert value("where(x > 0 and sqrt(x) > 1, log(x), 0)", x=x).tolist() == [0, math.log(4)]


_expressions = st.recursive(
    st.sampled_from(["x", "t", "0.5", "2.0", "3.0", "1e-1"]),
    lambda inner: (
        st.builds("{} {} {}".format, inner, st.sampled_from(["+", "-", "*", "/", "**"]), inner)
        | st.builds("{}({})".format, st.sampled_from(["", "-", "sin", "tanh", "abs"]), inner)
        | st.builds("max({}, {})".format, inner, inner)
    ),
    max_leaves=10,
)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(_expressions)
def test_arithmetic_agrees_with_python(text):
    x, t = np.float64(0.7), np.float64(1.9)
    names = {"x": x, "t": t, "sin": np.sin, "tanh": np.tanh, "max": np.maximum}
    with suppress(ArithmeticError, TypeError), np.errstate(all="raise"):
        expected = eval(text, names)
        if not np.iscomplexobj(expected):
            folded = substitute(read(text).tree, Variables({"x": x}))
            assert evaluate(folded, Variables({"t": t})) == pytest.approx(expected, rel=1e-9)


_pieces = (
    "1 0 10 .5 1e999 e x t pi a nm mV s min degC sin where mod and not ( ) , ^ ** - / * < == ²"
)


@settings(max_examples=600, derandomize=True, deadline=None)
@given(
    st.text(max_size=20) | st.lists(st.sampled_from([*_pieces.split(), " "])).map("".join),
    st.booleans(),
)
def test_any_text_gives_a_number_or_a_one_line_fault(text, physical):
    try:
        tree = read(text, physical, a=1).tree
    except Fault as fault:
        assert str(fault).isprintable()
    else:
        result = evaluate(tree, Variables(dict.fromkeys("xyt", np.float64(1))))
        assert np.asarray(result).dtype == float
