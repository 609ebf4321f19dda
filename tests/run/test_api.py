import subprocess
import sys

import pytest

import pnpcore
from pnpcore.run import in_memory
from tests.running import assert_same_result, cell, grid, run, written


def test_the_public_names():
    functions = ["fit", "load_case", "read_measurement", "solve"]
    assert dir(pnpcore) == ["CaseError", "ConvergenceError", "__version__", *functions]
    assert pnpcore.solve(pnpcore.load_case(cell())).pnpcore_version == pnpcore.__version__


def test_a_result_gives_back_its_case():
    run(cell(), "--set", "bias=7 mV")
    assert_same_result(pnpcore.solve(pnpcore.load_case("out.nc")), "out.nc")
    assert pnpcore.load_case("out.nc", {"salt": "2 mM"}).parameters["bias"].value == 7e-3


def test_an_unresolved_layer_is_warned_of_and_recorded():
    case = pnpcore.load_case(cell(grid=grid(x=4)))
    with pytest.warns(UserWarning, match="does not resolve"):
        assert "x_min" in pnpcore.solve(case).warnings


def test_snapshots_that_would_not_fit_in_memory_are_refused(monkeypatch):
    monkeypatch.setattr(in_memory, "memory_limit", lambda: 10_000)
    with pytest.raises(pnpcore.CaseError, match=r"transient\.save.*pnpcore run"):
        pnpcore.solve(pnpcore.load_case(cell()))


def test_solve_wants_a_case():
    with pytest.raises(TypeError, match="load_case"):
        pnpcore.solve("cell.yaml")


@pytest.mark.parametrize(
    ("words", "unwanted"),
    [
        ("--help", {"numpy", "pydantic", "rich"}),
        ("run case.yaml -o out.nc", {"numba", "matplotlib", "xarray", "pandas", "rich"}),
    ],
)
def test_a_command_imports_only_what_it_needs(words, unwanted):
    written(cell())
    python = [sys.executable, "-X", "importtime", "-m", "pnpcore", *words.split()]
    log = subprocess.run(python, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "pnpcore.cli" in imported
    assert not imported & unwanted
