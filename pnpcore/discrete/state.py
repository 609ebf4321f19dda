"""The unknowns at one instant."""

from dataclasses import dataclass

import numpy as np

from pnpcore.arrays import Floats


@dataclass(frozen=True, slots=True)
class State:
    """Also a change of them, or a rate of change. One array holds all, so each sum is one pass."""

    values: Floats  # a row for each species, then the potential

    @classmethod
    def of(cls, concentration: Floats, potential: Floats) -> "State":
        return cls(np.concatenate([concentration, potential[np.newaxis]]))

    @property
    def concentration(self) -> Floats:
        return self.values[:-1]

    @property
    def potential(self) -> Floats:
        potential: Floats = self.values[-1]
        return potential

    def __add__(self, other: "State") -> "State":
        return State(self.values + other.values)

    def __sub__(self, other: "State") -> "State":
        return State(self.values - other.values)

    def __rmul__(self, factor: float) -> "State":
        return State(factor * self.values)
