"""The closed cell that most runs solve, and what a run of it gives."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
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
    mixture: Literal["inert", "reacting"] | None = None  # two salts, in place of the paper's cell
    threads: int = 1

    @property
    def is_stiff(self) -> bool:
        """A step outlasts the relaxation of charge, so ions and field cannot be solved in turn."""
        return self.step > self.kappa

    @property
    def peer_tolerance(self) -> float:
        """On the last correction. In a stiff cell both peers use Newton's method, which squares it.

        FiPy's round-off there is above pnpcore's tolerance.
        """
        return 1e-6 if self.is_stiff else TOLERANCE

    def case(self) -> dict[str, Any]:
        axis = {"from": 0, "to": 1, "cells": self.cells}
        disc = {"where": "(x - 0.5)^2 + (y - 0.5)^2 < 0.04", "kappa": self.kappa / 40}
        return {
            "kappa": self.kappa,
            "grid": dict.fromkeys(
                "xyz"[: self.axes], axis | ({"finest": self.finest} if self.finest else {})
            ),
            **(self._two_salts() if self.mixture else self._charged_walls()),
            "solids": {"disc": disc} if self.solid else {},
            "transient": {"end": self.steps * self.step, "step": self.step},
            "accuracy": "unchecked",
            "solver": {"tolerance": TOLERANCE}
            | ({"linear": "bicgstab_ilu"} if self.contender == "bicgstab_ilu" else {}),
        }

    def _charged_walls(self) -> dict[str, Any]:
        wall = {"surface_charge": f"-{self.kappa!r} * sin(pi*x)"}
        boundaries = {"x_min": {"potential": 0}, "x_max": {"potential": self.voltage}}
        return {
            "species": {
                f"ion{k}": {"valence": (-1) ** k, "initial": 2 / self.species}
                for k in range(self.species)
            },
            "boundaries": boundaries | ({"y_min": wall, "y_max": wall} if self.axes > 1 else {}),
        }

    def _two_salts(self) -> dict[str, Any]:
        reacts = self.mixture == "reacting"
        size = {"volume": 0.05} if reacts else {}
        pairing = {"equation": "a + d = b", "forward": 100, "backward": 30}
        return {
            "species": {
                name: {"valence": valence, "initial": 1 / abs(valence), **size}
                for name, valence in zip("abcd", (1, -1, 2, -2), strict=True)
            },
            "reactions": {"pairing": pairing} if reacts else {},
            "fixed_charge": "0.2 * cos(pi*x) * cos(2*pi*y)",
            "boundaries": {
                "x_min": {"potential": 0},
                "x_max": {"potential": f"{self.voltage!r} * (1 + 0.3 * cos(pi*y))"},
            },
        }


@dataclass(frozen=True)
class Timing:
    seconds_per_step: float
    iterations_per_step: float
    fields: "Floats"  # at the end, in the cells' centres: each species, then the potential
    krylov_per_step: float = float("nan")
    gain_from_threads: float = float("nan")
