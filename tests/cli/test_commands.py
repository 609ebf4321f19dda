import os
import re
from pathlib import Path
from queue import Queue

import pytest
import xarray as xr

import pnpcore
from pnpcore.cli import progress
from pnpcore.run import computation
from tests.running import SPECTRUM, assert_same_result, cell, command, files, grid, run, written


def test_version_and_help():
    assert command("--version")[:2] == (0, f"pnpcore {pnpcore.__version__}\n")
    assert "pnpcore example cell" in command("--help").out
    assert command().status == 2


@pytest.mark.parametrize(
    "words",
    [
        ["case.yaml", "--set", "bias=5 mV", "--set", "salt=2mM"],
        ["case.yaml", "--set", "bias=5mV", "salt=2 mM"],
        ["--set", "bias = 5mV", "salt=2mM", "case.yaml"],
    ],
)
def test_spellings_of_set(words):
    written(cell())
    assert "bias = 5 mV, salt = 2 mM" in command("check", *words).out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--set bias", "takes NAME=VALUE"),
        ("--set bias=5 mV", "quote a value with spaces"),
        ("--set bias=5mV bias=6mV", "gives bias twice"),
        ("--set bais=5mV", "did you mean 'bias'"),
        ("--checkpoint-every -1", "a number of seconds"),
        ("--checkpoint-every nan", "a number of seconds"),
        ("-o absent/out.nc", "there is no folder absent"),
        ("-o .", "it is a folder"),
        ("-o pipe", "not a regular file"),
        ("-o a\\b.nc", "without a backslash"),
        ("-o \udcff.nc", "UTF-8 path"),
        ("-o case.yaml", "also an input"),
        (f"-o {'long' * 70}.nc", "too long"),
        (f"-o {'long' * 61}.nc", "too long"),
    ],
)
def test_bad_input_is_refused_before_solving(words, message, monkeypatch):
    monkeypatch.delattr(computation, "March")
    os.mkfifo("pipe")
    status, out, err = run(cell(), *words.split())
    assert (status, out, files()) == (2, "", {"pipe"})
    assert message in err


def test_all_faults_are_listed():
    status, _, err = run(cell(permitivity=80, grid=grid(x=-1)))
    assert (status, len(re.findall(r"^error: case\.yaml, line 1: ", err, re.MULTILINE))) == (2, 2)


def test_a_result_is_not_replaced_by_its_own_continuation():
    run(cell())
    assert "also an input" in run(cell(start_from="out.nc")).err


def test_a_link_is_written_through():
    Path("a folder").mkdir()
    Path("out.nc").symlink_to("a folder/µ $result.nc")
    assert run(cell()).status == 0
    assert Path("out.nc").is_symlink()
    assert "potential" in xr.load_dataset("a folder/µ $result.nc")


def test_a_case_file_may_have_any_name():
    assert command("run", written(cell(), "\udcfe.yaml"), "-o", "out.nc").status == 0


def test_a_result_reruns_without_its_case_file():
    run(cell(impedance=SPECTRUM), "--set", "bias=3mV")
    Path("case.yaml").unlink()
    assert command("run", "out.nc", "-o", "new.nc").status == 0
    assert_same_result("out.nc", "new.nc")
    assert xr.load_dataset("new.nc").history.endswith("Z pnpcore run out.nc -o new.nc")


def test_a_log_gets_plain_lines_of_progress_and_warnings(monkeypatch):
    monkeypatch.setattr(progress, "LINE_SECONDS", 0)
    _, out, err = run(cell(grid=grid(x=4), transient={"end": "2 us", "step": "1 us"}))
    assert err.startswith("warning: the grid does not resolve")
    assert err.endswith(" 50%  step 1, t = 1 µs\n100%  step 2, t = 2 µs\n")
    assert out.startswith("Wrote out.nc\n")


def test_a_log_hears_from_a_solve_that_reports_nothing(monkeypatch):
    heard = Queue()
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0.001)
    monkeypatch.setattr(progress._log, "info", heard.put)
    with progress.progress():
        assert heard.get(timeout=60).startswith("still solving, after")


def test_a_terminal_gets_a_bar(monkeypatch, capsys):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setattr(progress, "BAR_SECONDS", 0)
    monkeypatch.setenv("TERM", "xterm")
    with progress.progress() as report:
        report(0.5, lambda: "[red]halfway")
    assert re.search(r"━.*50%.*\[red\]halfway", capsys.readouterr().err)


def test_check_gives_the_scales():
    status, out, _ = command("check", written(cell()))
    rows = dict(re.split("  +", line.strip()) for line in out.splitlines()[1:])
    assert (status, files()) == (0, set())
    assert rows["Debye length"] == "9.62 nm"
    assert rows["charging time"] == "481 ns"
    assert rows["diffusion time"] == "5 µs"
    assert rows["x"] == "0 m to 100 nm, in cells of 1.25 nm"
    assert rows["fields on disk"] == "7.68 kB"
    assert rows["memory"].endswith("MB")


def test_check_shows_what_was_filled_in():
    species = {"K+": {"initial": "3 mM"}, "Fe(CN)6^3-": {"initial": "1 mM", "valence": -3}}
    out = command("check", written(cell() | {"species": species})).out
    assert re.search(r"K\+ +valence \+1 from its name, diffusivity 1.957e-09 m²/s from the", out)
    assert re.search(r"3- +diffusivity 8.96e-10 .*sources differ by 7%", out)


def test_an_example_never_replaces_a_file():
    assert "nanopore" in command("example").out
    assert command("example", "cell", "-o", "mine.yaml").status == 0
    assert command("example", "impedance", "-o", "mine.yaml").status == 2
    assert Path("mine.yaml").read_text() == command("example", "cell").out
    assert "did you mean nanopore?" in command("example", "Nanopor").err
    assert files() == {"mine.yaml"}
