"""What the rest of the solver may ask of a linear solver."""

from typing import Protocol

from pnpcore.arrays import Floats, Numbers

AMPLE = 0.1  # of the accuracy: `refine` may hand back a guess that is this good


class BreakdownError(ArithmeticError):
    """An iteration cannot go on from here. The message completes "the solver stopped because"."""


class Inverse(Protocol):
    """Solves with every matrix of a network; arrays are (matrix, cell)."""

    def approximate(self, rhs: Numbers) -> Numbers:
        """A cheap solve that is linear in `rhs`, to precondition with."""

    def solve(
        self,
        rhs: Numbers,
        accuracy: float,
        like: Floats | None = None,
        guess: Numbers | None = None,
    ) -> Numbers:
        """Solve to a relative `accuracy`, weighing each cell's error against `like`."""

    def refine(self, rhs: Floats, guess: Floats, accuracy: float) -> Floats:
        """Solve for concentrations, each to a relative `accuracy`."""

    def error_bound(self, x: Floats, accuracy: float) -> Floats:
        """How far each concentration may be off, after `refine` with this `accuracy`."""
