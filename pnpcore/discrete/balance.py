"""The concentrations that end an implicit step, with each pocket's amount accounted for.

Summed over a pocket, the flows across its faces cancel, and the transport equations become

    amount + dt (what leaves through walls) = amount before + dt (what enters + what is made)
"""

import numpy as np

from pnpcore.arrays import Floats, largest
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.transport import System, Transport
from pnpcore.linear import vectors
from pnpcore.linear.direct import Direct
from pnpcore.linear.inverse import BreakdownError
from pnpcore.linear.iterative import error_scale

_ROUND_OFF = 1e-14  # of an amount
_UNDERFLOW = 1e-280  # an amount below this has lost digits to the range of doubles
_MARGIN = 100.0  # on the linear solver's error, which an iteration only estimates
_ENDLESS = 1e6  # diffusion times: a step beyond this has lost six digits of its storage term
_NEAR = 0.3  # relative departure from equilibrium that costs no digits to add to it
_ROUGHEST, _FINEST = 0.1, 1e-8  # accuracies worth asking of a solve for a small correction


class Balance:
    """The transport equations of one implicit step."""

    def __init__(
        self,
        transport: Transport,
        drive: Drive,
        inverse_dt: float,
        before: Floats,
        diffusion_rate: float,
    ) -> None:
        self.transport, self.inverse_dt, self.before = transport, inverse_dt, before
        self._drive, self._endless = drive, _ENDLESS * inverse_dt < diffusion_rate
        self._amounts = transport.amounts(before)  # that would be left if no wall leaked
        self._gain: Floats | None = None
        self._duration = 1 / inverse_dt if inverse_dt else 1.0
        self._made = np.zeros(self._amounts.shape)
        self._turnover = np.abs(self._amounts) if inverse_dt else self._made
        if drive.source is not None:
            self._made = self._duration * transport.pockets.total(drive.source)
            stirred = self._duration * transport.pockets.total(np.abs(drive.source))
            self._amounts, self._turnover = self._amounts + self._made, self._turnover + stirred
        # Aiming at the initial amount itself keeps round-off from adding up over many steps.
        initial = transport.initial_amounts
        unchanged = np.abs(self._amounts - initial) <= _ROUND_OFF * initial
        self._amounts = np.where(unchanged & transport.pockets.closed, initial, self._amounts)

    def gain(self) -> Floats:
        """The right-hand side but for the walls. Do not write to it."""
        if self._gain is None:
            storage = self.transport.storage(self.inverse_dt)
            self._gain = vectors.apply(np.multiply, self.before, storage)
            if (source := self._drive.source) is not None:
                vectors.apply(np.add, self._gain, source, out=self._gain)
        return self._gain

    def make_room(self) -> None:
        """Frees what can be formed again, on a grid that is large enough to need the memory."""
        if vectors.is_long(self.before):
            self._gain = None

    def solve(self, system: System, guess: Floats, accuracy: float) -> tuple[Floats, Floats]:
        """The concentrations, and each pocket's defect before they were rescaled to remove it.

        The defect is the amount gained, over all that the pocket held or received in the step.
        """
        transport, pockets = self.transport, self.transport.pockets
        rhs, due, turnover = (
            self.gain(),
            self._amounts if self.inverse_dt else self._made,
            self._turnover,
        )
        if transport.open:
            rhs = vectors.copy(rhs)
            transport.lattice.add_from_walls(rhs, system.rates.inflow)
            entering = self._through_walls(system.rates.inflow)
            due, turnover = due + entering, turnover + entering
        concentration = self._concentration(system, rhs, guess, accuracy)
        found = self._held_or_lost(system, concentration)
        if self.inverse_dt:
            # The exact solution balances, so this factor differs from 1 by the solver's error.
            factor = np.divide(due, found, out=np.ones(due.shape), where=found > 0)
            vectors.apply(np.multiply, concentration, pockets.spread(factor), out=concentration)
        return concentration, (found - due) / (turnover + _UNDERFLOW)

    def check(self, system: System, concentration: Floats, defect: Floats, accuracy: float) -> None:
        """The rescaling may tidy up after the linear solver, but must hide no other fault."""
        if largest(defect) <= _ROUND_OFF:
            return
        error = self._held_or_lost(system, system.inverse.error_bound(concentration, accuracy))
        turnover = self._turnover + self._through_walls(system.rates.inflow) + _UNDERFLOW
        unexplained = np.abs(defect) * (np.abs(defect) > _MARGIN * error / turnover + _ROUND_OFF)
        if unexplained.any():
            name = self.transport.problem.species.names[unexplained.max(axis=1).argmax()]
            raise BreakdownError(
                f"the amount of {name} was out of balance by {unexplained.max():.1e}, "
                "which is more than the linear solver's error"
            )

    def change(self, system: System, concentration: Floats, remainder: float | None) -> Floats:
        """`c - c_before` in the exact solution, to more digits than `c` itself can hold.

        One step of iterative refinement finds what `concentration` lacks, to the relative
        accuracy `remainder`. If that is None, only the closed pockets' amounts are made exact.
        """
        transport, change = self.transport, concentration - self.before
        if remainder is not None:
            residual = transport.net_gain(system.rates, concentration, self._drive)
            residual -= system.matrix.storage * change
            change += system.inverse.solve(residual, _within_reach(remainder), like=concentration)
        if transport.pockets.closed.any():
            missing = (self._made - transport.amounts(change)) * transport.pockets.closed
            change += transport.with_amounts(concentration, missing)
        return change

    def _concentration(self, system: System, rhs: Floats, guess: Floats, accuracy: float) -> Floats:
        """In an endless step, a closed pocket is solved for its departure from equilibrium.

        Its amount is the sum of the residual times dt, so an iteration on the concentrations
        themselves would multiply the rounding of that sum by dt. Elimination forms no residual.
        """
        transport, inverse, pockets = self.transport, system.inverse, self.transport.pockets
        eliminated = self.inverse_dt and isinstance(inverse, Direct)
        if eliminated or not (self._endless and pockets.closed.any()):
            return inverse.refine(rhs, guess, accuracy)
        closed = pockets.spread(pockets.closed)
        settled = closed * transport.with_amounts(transport.boltzmann(system.rates), self._amounts)
        if self.inverse_dt:
            unsettled = closed * rhs - system.matrix.storage * settled
            departure = inverse.approximate(unsettled)
            size = max(largest(d / error_scale(c)) for d, c in zip(departure, settled, strict=True))
            if size > _NEAR:  # a barrier holds it up
                return inverse.refine(rhs, guess, accuracy)
            if size > accuracy:
                departure = inverse.solve(unsettled, min(accuracy / size, _ROUGHEST), like=settled)
            settled += departure
            if settled.min(where=closed & transport.problem.fluid, initial=1) <= 0 <= rhs.min():
                settled = system.matrix.nonnegative_sweep(closed * rhs, settled)
        return np.where(closed, settled, inverse.refine(rhs * ~closed, guess * ~closed, accuracy))

    def _held_or_lost(self, system: System, concentration: Floats) -> Floats:
        """The left-hand side of each pocket's balance. A steady state has only the flows."""
        transport = self.transport
        total = transport.amounts(concentration) if self.inverse_dt else np.zeros_like(self._made)
        if transport.open:
            beside = concentration[:, transport.lattice.wall_cell]
            total += self._through_walls(system.rates.leak * beside)
        return total

    def _through_walls(self, flows: Floats) -> Floats:
        transport = self.transport
        return self._duration * transport.pockets.total_at(flows, transport.lattice.wall_cell)


def _within_reach(accuracy: float) -> float:
    return min(max(accuracy, _FINEST), _ROUGHEST)
