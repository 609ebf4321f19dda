"""The files that describe the environment agree with each other."""

import re
import tomllib
from pathlib import Path

import pytest

from pnpcore.case.text import read_yaml

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]


def normal(requirement):
    return re.sub(r"[-_.]", "-", requirement.lower())


def names(requirements):
    return {normal(re.match(r"[\w.-]+", requirement)[0]) for requirement in requirements}


def test_conda_installs_the_pins_of_the_study():
    assert read_yaml(ROOT / "environment.yml")["dependencies"][-1] == {"pip": EXTRAS["study"]}


def test_the_study_pins_every_dependency():
    assert all("==" in requirement for requirement in EXTRAS["study"])
    assert names(PROJECT["dependencies"]) <= names(EXTRAS["study"])


@pytest.mark.parametrize("extra", EXTRAS)
def test_the_constraints_hold_each_extra(extra):
    locked = (ROOT / "constraints.txt").read_text().split()
    assert names(EXTRAS[extra]) <= names(locked)
    assert {normal(pin) for pin in EXTRAS[extra] if "==" in pin} <= set(map(normal, locked))


def test_the_citation_names_this_version():
    assert read_yaml(ROOT / "CITATION.cff")["version"] == PROJECT["version"]
