"""What an analysis may ask of a method."""

from typing import Protocol

from pnpcore.arrays import Floats
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import Model
from pnpcore.discrete.state import Instant, State
from pnpcore.nonlinear.reduced import Reduced
from pnpcore.nonlinear.solution import Solution, Start
from pnpcore.nonlinear.work import Work


class Method(Protocol):
    """`start` and `step` raise `NotConvergedError` if they fail."""

    dissipative: bool  # under constant data and no supply, the free energy cannot rise

    def start(
        self, concentration: Floats, drive: Drive, rate: Drive, before: Instant | None
    ) -> Start:
        """All that goes with the concentrations, and the slopes; `rate` is that of the data.

        After a break, the instant `before` it knows the ions' net charge better than they do.
        """

    def step(
        self, drive: Drive, inverse_dt: float, before: Instant, guesses: list[State], work: Work
    ) -> Solution:
        """Solves `inverse_dt (u - before) = f(u)`. The last guess is the latest accepted state."""

    def energy(self, state: State, drive: Drive) -> float:
        """The free energy."""


def method_for(model: Model) -> Method:
    if model.settings.method != "coupled":
        return Reduced(model)
    from pnpcore.nonlinear.coupled.method import Coupled  # only now, as Numba is slow to import

    return Coupled(model)
