import re

import pytest

from pnpcore.case.report import Fault, Report
from pnpcore.case.text import parse_yaml
from pnpcore.case.text.formula.scope import Scope
from pnpcore.errors import CaseError


def scope(**parameters):
    found, report = Scope(True, "x"), Report()
    found.define(parameters, report)
    report.raise_if_any()
    return found


@pytest.mark.parametrize(
    "items",
    ["0,5 V", "-0,5V", "0,5 V,1 V", "0,1 V,0,2 V", "1,5e-3 s", "2,5 µm", "0,05", "1 V, 0,5 V"],
)
def test_a_decimal_comma_in_a_list_is_refused(items):
    with pytest.raises(CaseError, match=r"line 2: sweep.bias: .* seems to have a decimal comma"):
        parse_yaml(f"sweep:\n  bias: [{items}]")


@pytest.mark.parametrize(
    "items",
    ["0, 5 V", "0,1,2", "0,0.5 V", "1 V,2 V", "0,1 ms,2 ms", "0,1e-3", "0,5*a", "0,1/3,2/3"],
)
def test_a_compact_list_stays_a_list(items):
    assert len(parse_yaml(f"at: [{items}]")["at"]) == items.count(",") + 1


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("at: [1,000 nm]", "or a thousands separator"),
        ("species:\n  [Fe(CN)6]3-: {initial: 1 mM}", "[Fe(CN)6]3- in quotes"),
        ("species:\n  K+: {}\n  [Fe(CN)6]3-:\n    initial: 1 mM", "[Fe(CN)6]3- in quotes"),
        ("reservoir: {K+: 1, [Fe(CN)6]3-: 1 mM}", "[Fe(CN)6]3- in quotes"),
        ("equation: [Fe(CN)6]3- + e- = [Fe(CN)6]4-", "[Fe(CN)6]3- in quotes"),
        ("a: {equation: e- + [Fe(CN)6]3- = R}", "[Fe(CN)6]3- in quotes"),
    ],
)
def test_cures_in_yaml(text, expected):
    with pytest.raises(CaseError, match=re.escape(expected)):
        parse_yaml(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1,000 nm", "write 1000 if it separates thousands, or 1.000"),
        ("0,125 nm", "write a point"),
        ("100 mv", "'mV' (millivolt)"),
        ("1 KHz", "did you mean 'kHz' (kilohertz)?"),
        ("1 mhz", "'mHz' (millihertz) or 'MHz' (megahertz)"),
        ("1 kOhm", "'kohm'"),
        ("1.33x10-9", "1.33e-9"),
        ("1/2 V + 1 V", "write 0.5 V"),
        ("log2(3)", "write log(a) / log(2)"),
        ("arctan(3)", "did you mean 'atan'"),
        ("Exp(3)", "did you mean 'exp'"),
        ("interp(3)", "did you mean 'interpolate'"),
        ("coth(3)", "1 / tanh(a)"),
        ("sinc(3)", "the functions are"),
        ("atan2(3, 1)", "the functions are"),
    ],
)
def test_cures_in_formulas(text, expected):
    with pytest.raises(Fault, match=re.escape(expected)):
        scope().read(text)


@pytest.mark.parametrize(
    ("text", "number", "unit"),
    [
        ("1.33x10^-9 m^2/s", 1.33e-9, "m2 s-1"),
        ("1 / 2 X 10⁻³", 500, ""),
        ("2x10^(-2)", 0.02, ""),
        ("ax10^2", 9, ""),
        ("1e10 /(M s)", 1e7, "mol-1 m3 s-1"),
        ("2 dm^3/(mol*s)", 2e-3, "mol-1 m3 s-1"),
        ("8 V/(ax10)", 8 / 3, "V"),
        ("8 V/(L)", 4, "V m-1"),
        ("8 V/(2 m)", 4, "V m-1"),
        ("8 V/(min(2, 4))", 4, "V"),
    ],
)
def test_numbers_as_people_type_them(text, number, unit):
    tree, dimension = scope(ax10=3, L="2 m").read(text)
    assert (tree.value, str(dimension)) == (pytest.approx(number, rel=1e-14, abs=0), unit)


@pytest.mark.parametrize(
    ("text", "angular", "cyclic", "plain"),
    [
        ("1000 rad/s", True, False, True),
        ("omega", True, False, True),
        ("2 * omega", True, False, False),
        ("omega / (2*pi)", False, False, False),
        ("1 kHz * (2 + sin(omega * 1 s))", False, True, False),
        ("2*pi * 1 kHz", False, False, False),
        ("5 /s", False, False, True),
    ],
)
def test_angular_speeds_are_told_from_frequencies(text, angular, cyclic, plain):
    found = scope(omega="speed", speed="1600 rpm").spelling(text)
    assert (found.angular, found.cyclic, found.plain) == (angular, cyclic, plain)
