"""The package as a user gets it: in a new environment, away from the checkout."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import xarray as xr

import pnpcore
from tests.running import assert_same_result, cell, grid, written

pytestmark = pytest.mark.install

ROOT = Path(__file__).parents[1]
OUTSIDE = {
    name: value
    for name, value in os.environ.items()
    if not name.startswith(("PYTHON", "NUMBA_", "XDG_CACHE", "GIT_"))
}


def call(*words, cwd=None, **variables):
    done = subprocess.run(words, cwd=cwd, env=OUTSIDE | variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A repository of the working tree, so that what is tested need not be committed yet."""
    folder = tmp_path_factory.mktemp("source")
    for name in ("pnpcore", "workflow"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    author = ("-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false")
    for words in (("init",), ("add", "."), (*author, "commit", "-m", "Snapshot")):
        call("git", *words, cwd=folder)
    return folder


def installed(folder, *requirements):
    call(sys.executable, "-m", "venv", folder)
    call(folder / "bin/pip", "install", *requirements)
    return folder


@pytest.fixture(scope="module")
def wheel(source, tmp_path_factory):
    dist = tmp_path_factory.mktemp("dist")
    call(sys.executable, "-m", "build", "--outdir", dist, source, cwd=dist)
    (built,) = dist.glob("*.whl")
    return built


@pytest.fixture(scope="module")
def from_wheel(wheel, tmp_path_factory):
    return installed(tmp_path_factory.mktemp("from wheel"), wheel)


@pytest.fixture(scope="module")
def from_git(source, tmp_path_factory):
    return installed(tmp_path_factory.mktemp("from_git"), f"git+{source.as_uri()}")


@pytest.fixture
def package(from_wheel, tmp_path, monkeypatch):
    """The installed package with no kernel compiled, and a case that needs them."""
    (folder,) = from_wheel.glob("lib/*/site-packages/pnpcore")
    for compiled in folder.rglob("*.nb[ic]"):
        compiled.unlink()
    monkeypatch.chdir(tmp_path)
    written(cell(grid=grid(x=110, y=110), transient={"end": "1 ns", "step": "1 ns"}))
    return folder


@pytest.mark.parametrize("way", ["from_wheel", "from_git"])
def test_an_example_runs_without_snakemake(way, request, tmp_path):
    environment = request.getfixturevalue(way)
    for words in ("example cell -o a.yaml", "run a.yaml -o a.nc", "plot a.nc -o a.png"):
        assert call(environment / "bin/pnpcore", *words.split(), cwd=tmp_path).startswith("Wrote")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert not [*environment.rglob("snakemake"), *environment.glob("lib/*/*/workflow")]


@pytest.mark.skipif(sys.version_info >= (3, 13), reason="the oldest versions have no wheels")
@pytest.mark.filterwarnings("ignore:the grid does not resolve")
def test_the_lowest_declared_versions_give_the_same_results(wheel, tmp_path):
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    lowest = [requirement.replace(">=", "==") for requirement in declared]
    assert all("==" in pin for pin in lowest)
    command = installed(tmp_path / "lowest", "--only-binary=:all:", wheel, *lowest) / "bin/pnpcore"
    for name in ("cell", "impedance"):
        call(command, "example", name, "-o", f"{name}.yaml", cwd=tmp_path)
    # Large enough for the compiled multigrid, and then continued on other cells.
    plane = cell(transient={"end": "1 ns", "step": "1 ns"}, accuracy="unchecked")
    written(plane | {"grid": grid(x=110, y=110)}, tmp_path / "plane.yaml")
    written(plane | {"grid": grid(x=9, y=7), "start_from": "plane.nc"}, tmp_path / "later.yaml")
    for name in ("cell", "impedance", "plane", "later"):
        for words in (f"check {name}.yaml", f"run {name}.yaml -o {name}.nc"):
            call(command, *words.split(), cwd=tmp_path)
        call(command, "plot", f"{name}.nc", "-o", f"{name}.png", cwd=tmp_path)
        assert (tmp_path / f"{name}.png").read_bytes().startswith(b"\x89PNG")
        expected = pnpcore.solve(pnpcore.load_case(tmp_path / f"{name}.yaml"))
        found = xr.load_dataset(tmp_path / f"{name}.nc")
        xr.testing.assert_allclose(found.concentration, expected.concentration, rtol=1e-6)
    script = "import pnpcore as p; p.solve(p.load_case('cell.yaml')).to_netcdf('saved.nc')"
    call(command.with_name("python"), "-c", script, cwd=tmp_path)


def test_two_first_runs_at_once_share_the_compiled_kernels(from_wheel, package):
    run = (from_wheel / "bin/pnpcore", "run", "case.yaml", "-o")
    both = [subprocess.Popen([*run, name], env=OUTSIDE) for name in ("a.nc", "b.nc")]
    assert [process.wait() for process in both] == [0, 0]
    log = call(*run, "c.nc", NUMBA_DEBUG_CACHE="1")
    assert "data loaded" in log
    assert "data saved" not in log
    assert_same_result("a.nc", "b.nc")
    assert_same_result("a.nc", "c.nc")


@pytest.mark.parametrize("home_mode", [0o755, 0o555], ids=["own home", "read-only home"])
def test_a_read_only_installation_runs(from_wheel, package, tmp_path, home_mode):
    home = tmp_path / "home"
    home.mkdir(home_mode)
    # Root has to give up its right to ignore permissions.
    as_a_user = ("setpriv", "--bounding-set=-dac_override") if os.geteuid() == 0 else ()
    call("chmod", "-R", "a-w", package)
    try:
        run = (from_wheel / "bin/pnpcore", "run", "case.yaml", "-o", "out.nc")
        assert "Wrote out.nc" in call(*as_a_user, *run, HOME=str(home))
    finally:
        call("chmod", "-R", "u+w", package)
    assert not list(package.rglob("*.nbi"))
    assert bool(list(home.rglob("*.nbi"))) == (home_mode == 0o755)
