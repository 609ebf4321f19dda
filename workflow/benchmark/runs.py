"""Everything that is timed, by name. The Snakefile reads this, so it imports nothing slow."""

from dataclasses import dataclass, replace
from typing import Any, Literal

from workflow.benchmark.cell import TimedRun

RELEASE = "813f345"
RELEASED_STUDIES = (
    "convergence",
    "newton_vs_fixed_point",
    "conservation",
    "adaptive",
    "frequency",
    "conditioning",
    "sturdiness",
    "validation",
)


@dataclass(frozen=True)
class Voltammogram:
    contender: Literal["pnpcore", "electrokitty", "cvsim"]
    decay: float  # per second
    # What the return peak's error is measured against. With `defaults` nothing is searched for.
    held_to: Literal["forward peak", "each peak", "defaults"] = "forward peak"
    accuracy: float = 1e-3
    patience: float | None = None  # seconds for one setting, past which the search gives up


@dataclass(frozen=True)
class InertRaces:
    """Against the release."""

    closed: TimedRun
    thin_layers: TimedRun
    square: TimedRun

    def cases(self) -> dict[str, dict[str, Any]]:
        opened = self.thin_layers.case()
        opened["boundaries"]["x_min"]["reservoir"] = True
        return {
            "1D, closed": self.closed.case(),
            "1D, open with thin layers": opened,
            "2D": self.square.case(),
        }


@dataclass(frozen=True)
class Tutorial:
    """Against the release."""

    warm_runs: int = 3


Run = TimedRun | Voltammogram | InertRaces | Tutorial


def _common(axes: int, cells: int, /, **changes: Any) -> TimedRun:
    """To T = 0.1, in steps of h/10."""
    return replace(TimedRun(axes, cells, steps=cells, step=0.1 / cells), **changes)


def _graded(cells: int, solid: bool) -> TimedRun:
    return _common(2, 300, kappa=1e-2, finest=0.1 / cells, solid=solid, cells=cells)


def _mixed(axes: int, cells: int, steps: int, mixture: Any = "reacting") -> TimedRun:
    return TimedRun(axes, cells, steps, step=1e-3, species=4, kappa=1e-2, mixture=mixture)


_STIFF = _common(2, 300, kappa=1e-6, voltage=10.0, finest=1e-5)
_STIFF_START = replace(_STIFF, cells=100, steps=6)
_SCALING_2D, _SCALING_3D = 30, 8  # first steps, alike for the grids that a row compares

RUNS: dict[str, Run] = {
    "pnpcore_200": _common(1, 200),
    "bicgstab_ilu_200": _common(1, 200, contender="bicgstab_ilu"),
    "fipy_200": _common(1, 200, contender="fipy"),
    "devsim_200": _common(1, 200, contender="devsim"),
    "pnpcore_100x100": _common(2, 100),
    "fipy_100x100": _common(2, 100, contender="fipy", steps=20),
    "pnpcore_100x100_start": _common(2, 100, steps=6),
    "fipy_100x100_start": _common(2, 100, contender="fipy", steps=6),
    "pnpcore_300x300": _common(2, 300),
    "pnpcore_300x300_start": _common(2, 300, steps=6),
    "fipy_300x300": _common(2, 300, contender="fipy", steps=6),
    "pnpcore_stiff_start": _STIFF_START,
    "fipy_stiff_start": replace(_STIFF_START, contender="fipy"),
    "devsim_stiff_start": replace(_STIFF_START, contender="devsim"),
    "small_2d": _common(2, 100, steps=_SCALING_2D),
    "large_2d": _common(2, 1000, steps=_SCALING_2D),
    "large_2d_threads": _common(2, 1000, steps=_SCALING_2D, threads=2),
    "small_3d": _common(3, 32, steps=_SCALING_3D),
    "large_3d": _common(3, 100, steps=_SCALING_3D),
    "large_3d_threads": _common(3, 100, steps=_SCALING_3D, threads=2),
    "memory": _common(3, 128, steps=6),  # by then the history of five states is full
    "eight_species": _common(2, 300, species=8),
    "stiff": _STIFF,
    "graded_300": _graded(300, solid=False),
    "solid_75": _graded(75, solid=True),
    "solid_300": _graded(300, solid=True),
    "inert_300": _mixed(2, 300, 10, "inert"),
    "coupled_300": _mixed(2, 300, 10),
    "coupled_small_2d": _mixed(2, 75, 6),
    "coupled_large_2d": _mixed(2, 600, 6),
    "coupled_small_3d": _mixed(3, 24, 6),
    "coupled_large_3d": _mixed(3, 64, 6),
    "pnpcore_slow_decay": Voltammogram("pnpcore", 1),
    "pnpcore_slow_decay_each": Voltammogram("pnpcore", 1, "each peak"),
    "pnpcore_slow_decay_defaults": Voltammogram("pnpcore", 1, "defaults"),
    "electrokitty_slow_decay": Voltammogram("electrokitty", 1),
    "electrokitty_slow_decay_each": Voltammogram("electrokitty", 1, "each peak", patience=2),
    "cvsim_slow_decay": Voltammogram("cvsim", 1),
    "pnpcore_fast_decay": Voltammogram("pnpcore", 1000),
    "pnpcore_fast_decay_defaults": Voltammogram("pnpcore", 1000, "defaults"),
    "cvsim_fast_decay": Voltammogram("cvsim", 1000),
    "release_inert": InertRaces(
        closed=_common(1, 200),
        thin_layers=_common(1, 200, kappa=1e-6, voltage=4.0, finest=1e-5),
        square=_common(2, 100),
    ),
    "release_tutorial": Tutorial(),
}

# Each race has pnpcore's run first.
RACES = {
    "200": ("pnpcore_200", "bicgstab_ilu_200", "fipy_200", "devsim_200"),
    "100x100": ("pnpcore_100x100", "fipy_100x100"),
    "100x100, start": ("pnpcore_100x100_start", "fipy_100x100_start"),
    "300x300": ("pnpcore_300x300", "fipy_300x300"),
    "300x300, start": ("pnpcore_300x300_start", "fipy_300x300"),
    "100x100, stiff": ("pnpcore_stiff_start", "fipy_stiff_start", "devsim_stiff_start"),
}

_TOY_CELLS = {1: 50, 2: 32, 3: 8}


def as_toy(run: Run) -> Run:
    """Small enough to try the scripts on. Its times mean nothing."""
    match run:
        case TimedRun():
            return _shrunk(run)
        case InertRaces():
            return InertRaces(*map(_shrunk, (run.closed, run.thin_layers, run.square)))
        case Voltammogram():
            return replace(run, accuracy=0.05, patience=run.patience and 0.1)
        case Tutorial():
            return Tutorial(warm_runs=1)


def _shrunk(run: TimedRun) -> TimedRun:
    return replace(run, cells=min(run.cells, _TOY_CELLS[run.axes]), steps=2)
