"""Fresh copies of the two trees, and running Python in one of them."""

import compileall
import os
import shutil
import subprocess
import sys
from pathlib import Path
from time import perf_counter

from workflow.benchmark.runs import RELEASE
from workflow.benchmark.skipping import SkippedError
from workflow.paths import ROOT

TREES = ("release", "current")
_PARTS = ("Snakefile", "environment.yml", "README.md")
_FOLDERS = ("pnpcore", "workflow", "config", "profiles", "docs")


def install(tree: str, folder: Path) -> Path:
    """As pip leaves it: with bytecode, and with no kernel compiled."""
    folder.mkdir(parents=True)
    if tree == "release":
        subprocess.run(["tar", "-x", "-C", folder], input=_archive(), check=True)
    else:
        for name in _PARTS:
            shutil.copy2(ROOT / name, folder)
        for name in _FOLDERS:
            shutil.copytree(
                ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__")
            )
    compileall.compile_dir(folder, quiet=1)
    return folder.resolve()


def python_in(folder: Path, *words: str) -> float:
    """Runs Python on that tree's code, with caches of its own, and gives the seconds it took."""
    environment = os.environ | {"PYTHONPATH": str(folder), "XDG_CACHE_HOME": str(folder / ".cache")}
    environment.pop("NUMBA_CACHE_DIR", None)
    start = perf_counter()
    subprocess.run(
        [sys.executable, *words], cwd=folder, env=environment, stderr=subprocess.STDOUT, check=True
    )
    return perf_counter() - start


def _archive() -> bytes:
    command = ["git", "-C", str(ROOT), "archive", RELEASE]
    try:
        return subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError) as error:
        needs = f"git, and a clone whose history has the commit {RELEASE}"
        raise SkippedError(f"the release was skipped: it needs {needs}") from error
