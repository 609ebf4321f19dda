"""Copies of the project to run Snakemake in."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import xarray as xr

ROOT = Path(__file__).parents[2]
QUICK = ("--configfile", "config/quick.yaml")
SECONDS = ["seconds", "all_seconds", "newton_seconds", "coupled_seconds"]
BYTES = ["newton_bytes", "coupled_bytes"]
TIMED_ROWS = "two to three times as long|Time over Newton|time of all solves|on all unknowns"


class Project:
    def __init__(self, folder):
        self.folder = folder

    @classmethod
    def cloned(cls, folder):
        folder.mkdir()
        for name in ("Snakefile", "environment.yml", "README.md"):
            shutil.copy2(ROOT / name, folder)
        for name in ("pnpcore", "workflow", "config", "profiles", "docs"):
            shutil.copytree(ROOT / name, folder / name)
        return cls(folder)

    def copied(self, folder):
        return Project(shutil.copytree(self.folder, folder))

    def __truediv__(self, path):
        return self.folder / path

    def append(self, path, text):
        with (self / path).open("a") as file:
            file.write(text)

    def snakemake(self, *words, succeeds=True):
        done = subprocess.run(
            [sys.executable, "-m", "snakemake", *words],
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert (done.returncode == 0) == succeeds, done.stdout[-6000:]
        return done.stdout

    def quick(self, *words, cores=2):
        return self.snakemake(*words, f"--cores={cores}", *QUICK)

    def planned(self, *words):
        """The files that a run would write."""
        lines = re.findall(r"^ +output: (.*)", self.snakemake(*words, "--dry-run"), re.MULTILINE)
        return {path for line in lines for path in line.split(", ")}

    def assert_same_numbers(self, other, pattern="**/*.nc"):
        """Every bit of every result, apart from costs. Returns how many files were compared."""
        paths = [path.relative_to(self.folder) for path in (self / "results").glob(pattern)]
        for path in paths:
            with xr.open_datatree(self / path) as mine, xr.open_datatree(other / path) as theirs:
                for _, groups in xr.group_subtrees(mine, theirs):
                    xr.testing.assert_equal(
                        *(
                            g.to_dataset().drop_vars(SECONDS + BYTES, errors="ignore")
                            for g in groups
                        )
                    )
        return len(paths)


@pytest.fixture
def clone(tmp_path):
    return Project.cloned(tmp_path / "clone")


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """After a quick run; not to be changed. Tests that use it share an `xdist_group`."""
    project = Project.cloned(tmp_path_factory.mktemp("built") / "a folder with spaces")
    project.quick()
    return project


@pytest.fixture
def rebuilt(built, tmp_path):
    """After a quick run, and free to be changed."""
    return built.copied(tmp_path / "copy")


@pytest.fixture
def in_root(monkeypatch):
    monkeypatch.chdir(ROOT)
