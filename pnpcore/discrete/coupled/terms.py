"""What each piece of physics is given, and what it adds to."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pnpcore.arrays import Floats, Numbers
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.state import CoupledState


@dataclass(slots=True)
class Stage:
    """One implicit step: `inverse_dt (u - before) = f(u)`, for all that is stored."""

    drive: Drive
    inverse_dt: complex  # real, but for a small signal
    before: CoupledState
    drive_before: Drive
    # If given, Gauss's law for `before` is subtracted, and this is the charge that it left out.
    unexplained: Floats | float | None = None
    steady: bool = False  # the step is endless, and its storage only says which totals are kept


@dataclass(slots=True)
class Point:
    """An iterate. Arrays run over the nodes."""

    stage: Stage
    state: CoupledState
    change: Floats  # (species, node): since `before`, to more digits than the state holds
    scale: Floats  # (unknown, node): the size against which each counts
    electrode: Floats  # (wall,): each one's own potential
    rise: Floats  # (wall,): of that potential, since `before`


class Terms:
    """A node's rows are what it loses of each species, its other equations, and then its rates.

    The flows along the links are kept apart from these.
    """

    def __init__(self, rows: int, point: Point, derive: bool) -> None:
        unknowns, nodes = point.scale.shape
        kind = complex if isinstance(point.stage.inverse_dt, complex) else float
        self.derive = derive
        self.value: Numbers = np.zeros((rows, nodes), kind)
        self.blocks: Numbers = np.zeros((nodes * derive, rows, unknowns), kind)
        self.by_unknown: Numbers = self.blocks.transpose(1, 2, 0)  # (row, unknown, node)
        self.by_electrode: Numbers = np.zeros((rows, len(point.electrode)), kind)  # (row, wall)


class Physics(Protocol):
    def add(self, point: Point, terms: Terms) -> None:
        """Adds to the values, and if `terms.derive` to their derivatives."""
