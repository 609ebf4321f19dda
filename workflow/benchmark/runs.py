"""What is timed: the closed cell with dt = h/10, and variations on it."""

from dataclasses import dataclass, replace
from typing import Any, Literal

from pnpcore.toolkit.results import Floats

Contender = Literal["pnpcore", "bicgstab_ilu", "fipy", "devsim"]

TOLERANCE = 1e-10


@dataclass(frozen=True)
class TimedRun:
    axes: int
    cells: int  # along each axis
    steps: int
    step: float
    contender: Contender = "pnpcore"
    species: int = 2
    kappa: float = 1.0
    voltage: float = 1.0
    finest: float | None = None
    solid: bool = False

    def case(self) -> dict[str, Any]:
        axis = {"from": 0, "to": 1, "cells": self.cells}
        wall = {"surface_charge": f"-{self.kappa!r} * sin(pi*x)"}
        boundaries = {"x_min": {"potential": 0}, "x_max": {"potential": self.voltage}}
        disc = {"where": "(x - 0.5)^2 + (y - 0.5)^2 < 0.04", "kappa": self.kappa / 40}
        return {
            "kappa": self.kappa,
            "grid": dict.fromkeys(
                "xyz"[: self.axes], axis | ({"finest": self.finest} if self.finest else {})
            ),
            "species": {
                f"ion{k}": {"valence": (-1) ** k, "initial": 2 / self.species}
                for k in range(self.species)
            },
            "boundaries": boundaries | ({"y_min": wall, "y_max": wall} if self.axes > 1 else {}),
            "solids": {"disc": disc} if self.solid else {},
            "transient": {"end": self.steps * self.step, "step": self.step},
            "accuracy": "unchecked",
            "solver": {"tolerance": TOLERANCE}
            | ({"linear": "bicgstab_ilu"} if self.contender == "bicgstab_ilu" else {}),
        }


@dataclass(frozen=True)
class Timing:
    seconds_per_step: float
    iterations_per_step: float
    fields: Floats  # at the end, in the cells' centres: each species, then the potential
    krylov_per_step: float = float("nan")


def _common(axes: int, cells: int, /, **changes: Any) -> TimedRun:
    """To T = 0.1."""
    return replace(TimedRun(axes, cells, steps=cells, step=0.1 / cells), **changes)


# Axes, cells and the steps over which a slow contender is timed.
RACES = {"200": (1, 200, 200), "100x100": (2, 100, 20), "300x300": (2, 300, 6)}
PEERS: tuple[Contender, ...] = ("bicgstab_ilu", "fipy", "devsim")
REFINEMENT = (75, 150, 300)

RUNS = {
    **{f"pnpcore_{race}": _common(axes, cells) for race, (axes, cells, _) in RACES.items()},
    **{
        f"{peer}_{race}": _common(axes, cells, contender=peer, steps=steps)
        for race, (axes, cells, steps) in RACES.items()
        for peer in PEERS
    },
    "large_2d": _common(2, 1000),
    "small_3d": _common(3, 32),
    "large_3d": _common(3, 100),
    "memory": _common(3, 128, steps=10),  # the first steps need the most iterations
    "eight_species": _common(2, 300, species=8),
    "stiff": _common(2, 300, kappa=1e-6, voltage=10.0, finest=1e-5),
    **{
        f"{name}_{cells}": _common(2, 300, kappa=1e-2, finest=0.1 / cells, solid=solid, cells=cells)
        for name, solid in (("graded", False), ("solid", True))
        for cells in REFINEMENT
    },
}
