"""Each measure of speed and memory, with what it must reach and what it aims for."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd


class Target(NamedTuple):
    measure: str
    measured: float  # NaN if a run that it needs was skipped
    required: str
    met: bool
    aim: float | None


def _at_least(measure: str, value: float, must: float, aim: float | None = None) -> Target:
    return Target(measure, value, f"at least {must}", bool(value >= must), aim)


def _at_most(measure: str, value: float, must: float, aim: float | None = None) -> Target:
    return Target(measure, value, f"at most {must}", bool(value <= must), aim)


def targets(runs: pd.DataFrame, release: pd.DataFrame) -> pd.DataFrame:
    """Both tables are indexed by the name of a run."""
    groups = _against_peers(runs), _scaling(runs), _coupled(runs), _against_release(release)
    return pd.DataFrame([target for group in groups for target in group])


def _ratio(column: pd.Series, run: str, other: str) -> float:
    return float(column[run] / column[other])


def _against_peers(runs: pd.DataFrame) -> Iterator[Target]:
    step, in_turns = runs.seconds_per_step, runs.lead_in_turns
    for peer, name, must, aim in (("FiPy", "fipy", 500, 2000), ("DEVSIM", "devsim", 30, 100)):
        lead = in_turns[f"{name}_200"]
        yield _at_least(f"{peer}'s time per step over pnpcore's, 200 cells", lead, must, aim)
    for grid, start in (("100x100", "fipy_100x100_start"), ("300x300", "fipy_300x300")):
        measure = f"FiPy's time per step over pnpcore's, {grid} cells"
        yield _at_least(measure, _ratio(step, f"fipy_{grid}", f"pnpcore_{grid}"), 150, 400)
        yield _at_least(f"{measure}, first six steps of both", in_turns[start], 60, 150)
    lead = in_turns[["fipy_stiff_start", "devsim_stiff_start"]].min(skipna=False)
    measure = "The faster of FiPy and DEVSIM over pnpcore, stiff graded cell"
    yield _at_least(measure, lead, 20, 100)

    measure = "ElectroKitty's time over pnpcore's, voltammogram at a decay of 1/s"
    for run, note in (("slow_decay", ""), ("slow_decay_each", ", each peak (a lower bound)")):
        yield _at_least(measure + note, in_turns[f"electrokitty_{run}"], 20, 200)
    lead = in_turns["cvsim_fast_decay"]
    yield _at_least("cvsim's time over pnpcore's, voltammogram at a decay of 1000/s", lead, 10, 50)


def _scaling(runs: pd.DataFrame) -> Iterator[Target]:
    step = runs.seconds_per_step
    for axes, large, small in (("2d", "1000^2", "100^2"), ("3d", "100^3", "32^3")):
        growth = _ratio(runs.ns_per_cell, f"large_{axes}", f"small_{axes}")
        yield _at_most(f"Time per cell, {large} over {small}", growth, 2, 1)
        gain = float(runs.gain_from_threads[f"large_{axes}_threads"])
        yield _at_least(f"Speed of two threads over one, {large}", gain, 1.5, 1.9)
    for change, run, other, must, aim in (
        ("8 species over 2", "eight_species", "pnpcore_300x300", 4, None),
        ("kappa = 1e-6 over kappa = 1", "stiff", "pnpcore_300x300", 15, 5),
        ("with a solid over without", "solid_300", "graded_300", 3, None),
    ):
        yield _at_most(f"Time per step, {change}", _ratio(step, run, other), must, aim)
    growth = _ratio(runs.krylov_per_step, "solid_300", "solid_75")
    yield _at_most("Krylov iterations with a solid, 300^2 over 75^2", growth, 1.1)
    yield _at_most("Peak memory at 128^3 (GB)", runs.peak_GB["memory"], 1.3, 0.8)


def _coupled(runs: pd.DataFrame) -> Iterator[Target]:
    cost = _ratio(runs.seconds_per_step, "coupled_300", "inert_300")
    yield _at_most("Time per step at 300^2, 4 sized, reacting species over 4 inert ones", cost, 8)
    for axes, sizes in (("2d", "600^2 over 75^2"), ("3d", "64^3 over 24^3")):
        growth = _ratio(runs.ns_per_cell, f"coupled_large_{axes}", f"coupled_small_{axes}")
        yield _at_most(f"Coupled time per cell, {sizes}", growth, 2)
    yield _at_most("Coupled peak memory at 64^3 (GB)", runs.peak_GB["coupled_large_3d"], 3)


def _against_release(release: pd.DataFrame) -> Iterator[Target]:
    gain = release.release_seconds / release.current_seconds
    loss = release.current_seconds - release.release_seconds
    missing = float("nan")
    for run in ("1D, closed", "1D, open with thin layers", "2D"):
        yield _at_least(f"Speed over the release's, inert case in {run}", gain.get(run, missing), 1)
    for run in ("tutorial, warm", "tutorial, first run"):
        yield _at_most(f"Seconds more than the release, {run}", loss.get(run, missing), 1)
    for run, must, aim in (("the release's studies", 1.8, 3), ("all studies", 1, 2)):
        measure = f"Speed over the release's workflow, {run}"
        yield _at_least(measure, gain.get(run, missing), must, aim)
