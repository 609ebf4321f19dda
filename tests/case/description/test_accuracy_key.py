import pytest

from pnpcore.case import load_case
from tests.case.cells import TEXT, refusal


@pytest.fixture
def typed(tmp_path):
    def write(value, physical=True):
        text = TEXT if physical else "kappa: 1\ngrid: {x: {from: 0, to: 1}}\nsteady: {}\n"
        text += "" if physical else "species: {A: {valence: 0, initial: 1}}\n"
        file = tmp_path / "case.yaml"
        file.write_text(f"{text}accuracy: {value}\n", encoding="utf-8")
        return file

    return write


@pytest.mark.parametrize("physical", [True, False])
@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("1%", 0.01),
        ("1 %", 0.01),
        ("0.5\N{NARROW NO-BREAK SPACE}%", 0.005),
        ("'.1%'", 0.001),
        ("0.01", 0.01),
        ("1e-3", 0.001),
        ("10^-4", 1e-4),
        ("unchecked", None),
    ],
)
def test_accepted(typed, value, expected, physical):
    assert load_case(typed(value, physical)).accuracy == pytest.approx(expected)


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("0,5 %", "write a point"),
        ("0,01", "write a point"),
        ("1", "write 1% if that is meant"),
        ("5", "write 5% if that is meant"),
        ("100%", "below 100%"),
        ("1e-12", "at least 1e-08"),
        ("0", "such as 1% or 0.01"),
        ("-1%", "such as 1% or 0.01"),
        ("1 mV", "such as 1% or 0.01"),
        ("false", "or 'unchecked'"),
        ("[1%]", "such as 1% or 0.01"),
        ("", "has no value"),
        ("Uncheked", "did you mean 'unchecked'?"),
    ],
)
def test_refused(typed, value, expected):
    message = refusal(typed(value))
    assert "line 18: accuracy: " in message
    assert expected in message


def test_the_default_is_one_percent(tmp_path):
    (tmp_path / "case.yaml").write_text(TEXT, encoding="utf-8")
    assert load_case(tmp_path / "case.yaml").accuracy == 0.01


@pytest.mark.parametrize(
    ("value", "expected"), [("0.1%", 0.001), (0.02, 0.02), ("unchecked", None)]
)
def test_a_parameter_may_hold_it(typed, value, expected):
    file = typed("wanted")
    file.write_bytes(file.read_bytes().replace(b"{bias:", b"{wanted: 1%, bias:"))
    assert load_case(file, {"wanted": value}).accuracy == pytest.approx(expected)
