import re
from pathlib import Path

import numpy as np
import pytest

import pnpcore
from pnpcore.case import load_case
from pnpcore.case.description import schema
from pnpcore.case.text import parse_yaml
from tests.case.staircase import worst_errors

DOCS = Path(__file__).parents[2] / "docs"
PAGE = "\n".join(
    (DOCS / f"{name}.md").read_text(encoding="utf-8")
    for name in ("case-files", "chemistry", "electrodes", "flow", "ions")
)
EXAMPLES = re.findall(r"```yaml\n(.*?)```", PAGE, flags=re.DOTALL)


@pytest.mark.parametrize("number", range(len(EXAMPLES)))
def test_each_example_runs_without_a_warning(number):
    case = load_case(parse_yaml(EXAMPLES[number]))
    assert not case.warnings
    assert np.isfinite(pnpcore.solve(case).potential).all()


def test_every_key_is_described():
    sections = [s for s in vars(schema).values() if isinstance(s, type)]
    fields = [s.model_fields.items() for s in sections if issubclass(s, schema.Section)]
    keys = {field.alias or name for items in fields for name, field in items}
    described = set(re.findall(r"\w+", " ".join(re.findall(r"(?<!`)`([^`\n]+)`", PAGE))))
    assert keys - described == set()


def test_the_staircase_table():
    row = re.search(r"^\| 10 \|(.*)", PAGE, flags=re.MULTILINE)[1]
    stated = [float(number) for number in re.findall(r"[\d.]+", row)]
    assert 100 * worst_errors(10) == pytest.approx(stated, abs=0.05)
