import json

import pytest

from pnpcore.case import load_case
from pnpcore.case.text import read_yaml
from pnpcore.errors import CaseError
from tests.case.cells import TEXT, refusal


@pytest.fixture
def write(tmp_path):
    def write(content):
        path = tmp_path / "my cell.yaml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(write, encoding, newline):
    expected = read_yaml(write(TEXT))
    assert expected["grid"]["x"]["to"] == "0.1 µm"
    assert read_yaml(write(TEXT.replace("\n", newline).encode(encoding))) == expected


def test_scalars_follow_yaml_1_2(write):
    text = "a: [1e-3, 1E5, +1, 010, \N{MINUS SIGN}2.5, NO, 1:30, 2024-01-01, '1', True, ~]\nN: 1\n"
    values = [1e-3, 1e5, 1, 10, -2.5, "NO", "1:30", "2024-01-01", "1", True, None]
    assert read_yaml(write(text)) == {"a": values, "N": 1}


def test_pasted_spaces_and_tabs_after_a_key(write):
    pasted = TEXT.replace(" ", "\N{NO-BREAK SPACE}").replace("steady:", "steady:\t")
    assert read_yaml(write(pasted)) == read_yaml(write(TEXT))


@pytest.mark.parametrize("style", [{"indent": "\t"}, {"separators": (",", ":")}])
def test_json(write, style):
    data = read_yaml(write(TEXT)) | {"list": [0, 1, 2.5]}
    assert read_yaml(write(json.dumps(data, **style))) == data


def test_aliases_and_merges(write):
    data = read_yaml(write("a: &ion {p: 1, q: 2}\nb: {<<: *ion, q: 3}\n"))
    assert data["b"] == {"p": 1, "q": 3}


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("    valence: +1", "\tvalence: +1", "line 9: valence: a tab in the indentation"),
        ("steady: {}", "steady: {}\nsteady: {}", "line 18: steady: duplicate of line 17"),
        (
            "    initial: 1.5 mM",
            "    initial: 1,5 mM",
            "line 11: species.Na+.initial: has a decimal comma",
        ),
        (
            "initial: 1.5 mM}",
            "initial: 1,5 mM}",
            "line 12: species.NO.initial: has a decimal comma",
        ),
        ("potential: 0,", "potential: max(0, bias),", "x_max.potential: inside { }, put a formula"),
        ("cells: 20}", "cells: 20", "line 6: not valid YAML"),
        ("cells: 20}", "cells:20}", "line 6: grid.x.cells:20: unknown key; put a space"),
        (
            "permittivity",
            "Permittivity",
            "line 3: Permittivity: unknown key; did you mean 'permittivity'?",
        ),
        (
            "valence: +1",
            "valance: +1",
            "line 9: species.Na+.valance: unknown key; did you mean 'valence'?",
        ),
        (
            "    potential: bias",
            "    potential:",
            "line 15: boundaries.x_min.potential: has no value",
        ),
        ("50 mV", "50 mv", "line 2: parameters.bias: unknown unit 'mv'"),
        (
            "50 mV",
            "50",
            "line 15: boundaries.x_min.potential: must be a potential, in a unit such as mV",
        ),
        ("25 °C", "77 F", "line 4: temperature: must be a temperature"),
        ("78.5", ".nan", "line 3: permittivity: must be finite"),
        ("78.5", "7\x018.5", "line 3: remove the control character U+0001"),
        (
            "steady: {}",
            "transient: {end: 9 s, save: [0, 0,5 s, 1 s]}",
            "'0,5 s' seems to have a decimal comma",
        ),
    ],
)
def test_one_slip_gets_one_message(write, old, new, expected):
    path = write(TEXT.replace(old, new))
    message = refusal(path)
    assert message.startswith(f"{path}, line ")
    assert expected in message
    assert "\n" not in message


def test_all_faults_come_together_in_order(write):
    text = TEXT.replace("78.5", "-1").replace("cells", "cels").replace("cm²/s", "cm/s")
    text = text.replace("potential: bias", "potential: bais").replace("potential: 0, ", "")
    lines = refusal(write(text + "steady: {}\n")).splitlines()
    assert [int(line.split("line ")[1].split(":")[0]) for line in lines] == [3, 6, 10, 15, 16, 18]


BOMB = "a0: &a0 [1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(12))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        pytest.param(BOMB, "expands to more than", id="aliases"),
        pytest.param("a: &a [*a]", "contains itself", id="cycle"),
        pytest.param("a: " + "[" * 100_000, "nested more than", id="nesting"),
        pytest.param("#" * 1_000_001, "larger than the limit", id="size"),
        ("a: 1\n---\nb: 2", "several documents"),
        ("just words", "key: value"),
        (b"\x89HDF\r\n", "NetCDF result"),
        (b"a: \x81\x8d", "save it as UTF-8"),
    ],
)
def test_unreadable_files(write, content, expected):
    with pytest.raises(CaseError, match=expected):
        read_yaml(write(content))


def test_missing_file(tmp_path):
    assert "cannot be read" in refusal(tmp_path / "absent.yaml")


def test_as_yaml_reruns_with_the_parameters_as_set(write):
    first = load_case(write(TEXT), {"bias": "-20 mV"})
    again = load_case(write(first.as_yaml()))
    assert again.parameters == {"bias": (-0.02, "V")}
    assert again.species == ("Na+", "NO")
    assert again.as_yaml() == first.as_yaml()
