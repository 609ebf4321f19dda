"""An inverse by elimination."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pnpcore.arrays import EPSILON, Floats, Numbers

OPERATIONS = 32  # that go into one row, with its rates


@dataclass(frozen=True)
class Direct:
    substitute: Callable[[Numbers], Numbers]

    def approximate(self, rhs: Numbers) -> Numbers:
        return self.substitute(rhs)

    def solve(
        self,
        rhs: Numbers,
        accuracy: float,
        like: Floats | None = None,
        guess: Numbers | None = None,
    ) -> Numbers:
        return self.substitute(rhs)

    def refine(self, rhs: Floats, guess: Floats, accuracy: float) -> Floats:
        return self.substitute(rhs)

    def error_bound(self, x: Floats, accuracy: float) -> Floats:
        """Nothing is subtracted, so each row adds at most its own rounding."""
        bound: Floats = (EPSILON * (x.shape[1] + OPERATIONS)) * np.abs(x)
        return bound
