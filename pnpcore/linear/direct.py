"""An inverse by elimination."""

from collections.abc import Callable
from dataclasses import dataclass

from pnpcore.arrays import Floats, Numbers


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
