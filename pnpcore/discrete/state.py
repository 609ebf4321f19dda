"""The unknowns at one instant."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.problem import Problem
from pnpcore.linear.vectors import assign, largest


@dataclass(slots=True)
class State:
    """Also a change of them, or a rate of change. One array holds all, so each sum is one pass."""

    values: Floats  # a row for each species, then the potential

    @classmethod
    def of(cls, concentration: Floats, potential: Floats) -> "State":
        values = np.empty((len(concentration) + 1, len(potential)))
        assign(values[:-1], concentration)
        assign(values[-1], potential)
        return State(values)

    def like(self, values: Floats) -> "State":
        return State(values)

    @property
    def concentration(self) -> Floats:
        return self.values[:-1]

    @property
    def potential(self) -> Floats:
        potential: Floats = self.values[-1]
        return potential

    @property
    def shift(self) -> Floats:
        """(circuit,): each electrode's own potential, less the one that is set."""
        return _NO_CIRCUITS

    def size_of(self, change: "State") -> float:
        """In the unknowns that a first guess must get right."""
        return largest(change.potential)

    def __add__(self, other: "State") -> "State":
        return self.like(self.values + other.values)

    def __sub__(self, other: "State") -> "State":
        return self.like(self.values - other.values)

    def __rmul__(self, factor: float) -> "State":
        return self.like(factor * self.values)


_NO_CIRCUITS = np.empty(0)


class Counts(NamedTuple):
    species: int
    circuits: int
    walls: int


@dataclass(slots=True)
class CoupledState(State):
    """Has a last row for the crowding if there are sizes, and columns ahead of the cells'.

    Those are one for each circuit, and then one for each wall face. Walls and cells are the nodes.
    """

    counts: Counts

    def like(self, values: Floats) -> Self:
        return type(self)(values, self.counts)

    @property
    def nodes(self) -> Floats:
        return self.values[:, self.counts.circuits :]

    @property
    def walls(self) -> Floats:
        return self.nodes[:, : self.counts.walls]

    @property
    def cells(self) -> Floats:
        return self.values[:, self.counts.circuits + self.counts.walls :]

    @property
    def concentration(self) -> Floats:
        return self.cells[: self.counts.species]

    @property
    def potential(self) -> Floats:
        potential: Floats = self.cells[self.counts.species]
        return potential

    @property
    def shift(self) -> Floats:
        return self.values[self.counts.species, : self.counts.circuits]

    def size_of(self, change: State) -> float:
        return largest(change.values / (1 + np.abs(self.values)))


def restored(problem: Problem, values: Floats) -> State:
    """From the values that a checkpoint holds."""
    species = len(problem.species.valence)
    if values.shape == (species + 1, len(problem.volume)):
        return State(values)
    return CoupledState(values, Counts(species, len(problem.circuits), len(problem.walls.cell)))


@dataclass(slots=True)
class Instant:
    """A state with the data that it has seen. By Gauss's law they give the ions' net charge."""

    state: State
    drive: Drive
