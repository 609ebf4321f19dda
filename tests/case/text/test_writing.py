import math

from hypothesis import example, given, settings
from hypothesis import strategies as st
from ruamel.yaml import YAML

from pnpcore.case.text.writing import write_yaml
from pnpcore.case.text.yaml import parse_yaml

TEXT = st.text(max_size=12) | st.text("aeNO019 .,:#+-*/^()[]{}'\"", max_size=8)
LEAVES = TEXT | st.booleans() | st.integers(-(10**17), 10**17) | st.floats(allow_nan=False)
KEYS = TEXT.filter(lambda key: key != "<<")
VALUES = st.recursive(
    LEAVES, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3)
)


@settings(derandomize=True, deadline=None)
@given(st.dictionaries(KEYS, VALUES, min_size=1, max_size=4))
@example({"a": ["1e5", "true", "", " 1", "1 ", "a #b", "\x85\t", 1e-10, 1e22, -math.inf]})
@example({"a": {"b": "(", "c": ""}})
def test_what_is_written_is_read_back_here_and_by_another_reader(data):
    text = write_yaml(data)
    assert repr(parse_yaml(text)) == repr(data)
    assert YAML(typ="safe", pure=True).load(text) == data


def test_it_reads_as_a_case_is_typed():
    species = {"K+": {"initial": "1e-3 M"}, "NO": {"valence": 0, "initial": "max(x, 1)"}}
    assert write_yaml({"species": species, "solver": {"tolerance": 1e-10}}) == (
        "species:\n"
        "  K+: {initial: 1e-3 M}\n"
        '  "NO": {valence: 0, initial: "max(x, 1)"}\n'
        "solver: {tolerance: 1.0e-10}\n"
    )
