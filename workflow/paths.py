"""The project's own files, from whichever folder Snakemake works in."""

import os
from collections.abc import Collection
from pathlib import Path

ROOT = Path(os.path.normpath(__file__)).parents[1]


def in_project(path: str | Path) -> str:
    """Relative where it can be, so that moving a clone with its results reruns nothing."""
    whole, here = ROOT / path, Path.cwd()
    return str(whole.relative_to(here) if whole.is_relative_to(here) else whole)


def sources(*patterns: str, skipping: Collection[str] = ()) -> list[str]:
    """Snakemake does not follow imports, so the code that a script uses is listed as input."""
    found = (path.relative_to(ROOT) for pattern in patterns for path in ROOT.glob(pattern))
    return sorted(in_project(path) for path in found if set(path.parts).isdisjoint(skipping))


def run_jobs_from_this_clone() -> None:
    """Snakemake's scripts would prefer an installed pnpcore to the one whose changes it watches."""
    inherited = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    folders = dict.fromkeys([str(ROOT), *filter(None, inherited)])
    os.environ["PYTHONPATH"] = os.pathsep.join(folders)
