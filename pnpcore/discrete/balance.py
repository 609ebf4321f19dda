"""The concentrations that end an implicit step, with each pocket's amount accounted for."""

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.transport import Rates, Transport
from pnpcore.linear.inverse import Inverse

_ROUND_OFF = 1e-14


class Balance:
    """The transport equations of one implicit step."""

    def __init__(
        self, transport: Transport, drive: Drive, inverse_dt: float, before: Floats
    ) -> None:
        self._transport, self._inverse_dt = transport, inverse_dt
        self._gain = (inverse_dt * transport.capacity) * before
        self._amounts = transport.amounts(before)  # that would be left if no wall leaked
        if drive.source is not None:
            self._gain += drive.source
            if inverse_dt:
                self._amounts += transport.pockets.total(drive.source) / inverse_dt
        # Aiming at the initial amount itself keeps round-off from adding up over many steps.
        initial = transport.initial_amounts
        unchanged = np.abs(self._amounts - initial) <= _ROUND_OFF * initial
        self._amounts = np.where(unchanged & transport.pockets.closed, initial, self._amounts)

    def solve(
        self, rates: Rates, inverse: Inverse, guess: Floats, accuracy: float
    ) -> tuple[Floats, Floats]:
        """The concentrations, and each species' relative gain before they were rescaled."""
        transport, pockets = self._transport, self._transport.pockets
        rhs = self._gain
        if transport.open:
            rhs = rhs.copy()
            transport.lattice.add_from_walls(rhs, rates.inflow)
        if self._inverse_dt:
            concentration = inverse.refine(rhs, guess, accuracy)
            due, found = self._due(rates, concentration)
        else:
            closed = pockets.spread(pockets.closed)
            concentration = inverse.refine(rhs, guess * ~closed, accuracy)
            concentration = np.where(closed, transport.boltzmann(rates), concentration)
            found = transport.amounts(concentration)
            due = np.where(pockets.closed, self._amounts, found)
        # The exact solution balances, so this factor differs from 1 by the solver's error.
        concentration *= pockets.spread(
            np.divide(due, found, out=np.ones_like(due), where=found > 0)
        )
        defect = (found - due).sum(axis=1) / np.maximum(due.sum(axis=1), 1e-300)
        return concentration, defect if self._inverse_dt else np.zeros(len(defect))

    def outflow(self, rates: Rates, concentration: Floats) -> Floats:
        """Through each wall face.

        A long step multiplies the round-off in these differences of large flows. The amounts fix
        their total far better, so its defect is shared out as one more rescaling would share it.
        """
        transport, pockets = self._transport, self._transport.pockets
        outflow, cells = transport.wall_outflow(rates, concentration), transport.lattice.wall_cell
        if not transport.open:
            return outflow
        leaving = rates.leak * concentration[:, cells]
        stored = transport.amounts(concentration)
        total = pockets.total(self._gain) - self._inverse_dt * stored
        defect = total - pockets.total_at(outflow, cells)
        whole = pockets.total_at(leaving, cells) + self._inverse_dt * stored
        factor = np.divide(defect, whole, out=np.zeros_like(whole), where=whole > 0)
        return outflow + leaving * pockets.at(factor, cells)

    def _due(self, rates: Rates, concentration: Floats) -> tuple[Floats, Floats]:
        """The two sides of each pocket's balance, as amounts."""
        transport, cells = self._transport, self._transport.lattice.wall_cell
        due, found = self._amounts, transport.amounts(concentration)
        if transport.open:
            leaving = rates.leak * concentration[:, cells]
            due = due + transport.pockets.total_at(rates.inflow, cells) / self._inverse_dt
            found += transport.pockets.total_at(leaving, cells) / self._inverse_dt
        return due, found
