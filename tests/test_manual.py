"""Runs the examples in the user's manual, a page at a time and in order."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import xarray as xr

from pnpcore.examples import EXAMPLES
from tests.running import SPECTRUM, cell, command, in_a_new_folder, run

__all__ = ["in_a_new_folder"]

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"(?:<!-- ([^\n]*) -->\n)?```(\w+)\n(.*?)```", re.DOTALL)
# Lines whose first number is physics, rather than round-off or a choice of the solver's.
PHYSICAL = re.compile(
    r"^ +(Debye length|\w+ time|lowest concentration|at \w+) .*?(-?\d[\d.]*) ", re.M
)


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def shell(line):
    program, *words = shlex.split(line, comments=True)
    if program == "pnpcore":
        status, out, err = command(*words)
        assert status == 0, err
        return out
    assert program == "snakemake"
    for name in ("Snakefile", "workflow", "config", "profiles", "pnpcore", "environment.yml"):
        if not Path(name).exists():
            Path(name).symlink_to(ROOT / name)
    return subprocess.check_output([sys.executable, "-m", program, *words], text=True)


def follow(name):
    """A comment before a block is `file: NAME`, `not run` or `slow`, which gets a dry run."""
    printed, names = "", {}
    for note, language, text in BLOCK.findall(page(name)):
        if note.startswith("file: "):
            Path(note.removeprefix("file: ")).write_text(text, encoding="utf-8")
        elif language == "sh" and note != "not run":
            dry = " --dry-run" * (note == "slow")
            printed = "".join(shell(line + dry) for line in text.splitlines())
        elif language == "python":
            exec(text, names)
        elif language == "text":
            shown, found = (
                {label: float(number) for label, number in PHYSICAL.findall(lines)}
                for lines in (text, printed)
            )
            assert text.splitlines()[0] in printed
            assert shown == pytest.approx(found, rel=0.01)
    return names


def test_the_tutorial():
    names = follow("tutorial")
    assert EXAMPLES["cell"].read_text() in page("tutorial")
    assert float(names["charge"][-1]) == pytest.approx(4.19e-3, rel=0.01)
    assert len(Path("my_cell/summary.csv").read_text().splitlines()) == 1 + 6


def test_the_command_line():
    follow("command-line")
    for name in ("run", "check", "sweep", "plot", "example"):
        for option in set(re.findall(r"--[a-z-]+", command(name, "--help").out)):
            assert option in page("command-line")


def test_the_examples():
    follow("examples")
    assert all(f"`{name}`" in page("examples") + page("examples-electrodes") for name in EXAMPLES)


def test_the_reference_has_every_variable_and_attribute():
    for case, output in ((cell(), "cell.nc"), (cell(impedance=SPECTRUM), "spectrum.nc")):
        run(case | {"accuracy": "50%"}, output=output)
        result = xr.load_dataset(output)
        assert not [
            n for n in (*result.variables, *result.attrs) if f"`{n}`" not in page("results")
        ]
    assert float(abs(follow("results")["unexplained"]).max()) < 1e-12
