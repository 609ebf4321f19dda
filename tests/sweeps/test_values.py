import re

import pytest

from pnpcore.case.report import Fault
from pnpcore.sweeps.checking import bad_values
from pnpcore.sweeps.points import point_name
from pnpcore.sweeps.values import typed_values
from tests.running import cell


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("-0.3V:0.1V:5", "-0.3V|-0.2V|-0.1V|0V|0.1V"),
        ("0:1 V:3", "0 V|0.5 V|1 V"),
        ("500mV:1V:2,2V", "500mV|1000mV|2V"),
        ("1mM:1M:4:log", "1mM|10mM|100mM|1000mM"),
        ("20 degC:313.15 K:3", "20 degC|30 degC|40 degC"),
        ("10,20,1e3", "10|20|1000"),
        ("0, 5mM", "0|5mM"),
        ("max(a,1),newton", "max(a,1)|newton"),
    ],
)
def test_values_as_typed(text, values):
    assert typed_values(text) == values.split("|")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,5mM", "write 0.5mM for a decimal comma"),
        ("1mM,2,5 mM", "may be one value or two"),
        ("0,5V:1V:3", "may be one value or two"),
        ("0V:1,5V:3", "may be one value or two"),
        ("1,000", "has a comma in a number"),
        ("0V:1V:0.1V", "not the step"),
        ("0V:1V:1", "2 to 100,000 points"),
        ("-1:1V:3", "has no unit"),
        ("1V:1mM:3", "give both in one unit"),
        ("1V:1000mV:3", "are the same"),
        ("-1V:1V:3:log", "cross zero"),
        ("1e3,1000", "listed twice"),
        ("1mM,", "is empty"),
        ("1e999", "finite"),
    ],
)
def test_doubtful_values_are_refused(text, message):
    with pytest.raises(Fault, match=message):
        typed_values(text)


def test_a_decimal_comma_without_a_unit_gets_a_warning(caplog):
    assert typed_values("0,5") == ["0", "5"]
    assert "for one, write 0.5" in caplog.text


def test_a_value_that_suits_some_points_is_not_blamed():
    case = cell(grid={"x": {"from": 0, "to": "1 nm", "cells": "n - m"}})
    case["parameters"] |= {"n": 5, "m": 1}
    assert not list(bad_values(case, {"n": ["5", "20"], "m": ["1", "10"]}, {}))
    (bad,) = bad_values(case, {"n": ["5", "20"], "m": ["1", "30"]}, {})
    assert bad[:2] == ("m", 1)


def test_point_names_are_distinct_and_safe():
    values = ["1 mV", "1 MV", "1mV", "-1 mV", "../../x", "$(x); *", "1/2", "12", "x" * 500]
    names = [point_name({"v": value}) for value in values]
    assert len({name.lower() for name in names}) == len(values)
    assert all(re.fullmatch(r"\w[\w.-]{0,100}", name) for name in names)


def test_point_names_never_change():
    name = "bias-50mV_salt-1uM_61090aa57e"
    assert point_name({"salt": "1 µM", "bias": "50 mV"}) == name
    assert point_name({"bias": "50 mV", "salt": "1 µM"}) == name
