"""The equations of one implicit step on a row: those of `Balance` and `StepEquations`."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import blas

from pnpcore.arrays import Floats
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.line.row import Ends, Row
from pnpcore.discrete.state import Instant
from pnpcore.linear.small import highest
from pnpcore.linear.tridiagonal import Chains, Tridiagonal, solve_dominant

ROUND_OFF = 1e-14  # of an amount
# Of a closed row's amount, which cannot drift: each step aims at the initial one.
_UNNOTICED = 4e-16
_UNDERFLOW = 1e-280  # an amount below this has lost digits to the range of doubles
# For each cell of the row: a diagonal this far above its column's sum leaves plain elimination
# within the error that the subtraction-free one is allowed.
_DOMINANT = 0.25


@dataclass(slots=True)
class Trial:
    """A potential, the concentrations that it implies, and the charge left unexplained."""

    potential: Floats
    concentration: Floats
    residual: Floats
    defect: list[float]  # of each species' amount, before the rescaling
    rise: Floats  # (species, face): of q psi
    up: Floats  # (species, face): the flow for a unit of the concentration below
    down: Floats
    leak: Floats  # (species, end): the flow to a reservoir, for a unit of the concentration
    inflow: Floats  # (species, end): the flow from it


class RowStep:
    """If `incremental`, Gauss's law for the state `before` is subtracted."""

    def __init__(
        self, row: Row, drive: Drive, inverse_dt: float, before: Instant, incremental: bool
    ) -> None:
        self.row, self.drive, self.inverse_dt, self.incremental = (
            row,
            drive,
            inverse_dt,
            incremental,
        )
        self._before, self.storage = before.state, inverse_dt * row.volumes
        self._most_outflow = _DOMINANT * len(row.volume) * inverse_dt * row.least_volume
        self._is_short = row.fastest_face < self._most_outflow and not incremental
        if incremental:
            ends, given = row.data(before.drive)
        self._ends, self._given = row.data(drive)
        if incremental:
            self._ends_change = Ends(self._ends.values - ends.values)
            if given is not None:
                self._given = -given if self._given is None else self._given - given
        held = before.state.concentration
        self.gain, due = held * self.storage, row.amounts(held)
        self._made: Floats | float = 0.0
        turnover = due
        if drive.source is not None:
            self.gain += drive.source
            self._made = drive.source.sum(axis=1) / inverse_dt
            turnover = np.abs(due) + np.abs(drive.source).sum(axis=1) / inverse_dt
            due = due + self._made
        self._due, self._turnover = due.tolist(), turnover.tolist()
        for k in row.closed:  # aiming at the initial amount keeps round-off from adding up
            if abs(self._due[k] - (initial := row.initial_amounts.item(k))) <= ROUND_OFF * initial:
                self._due[k] = initial

    def evaluate(self, potential: Floats) -> Trial:
        row = self.row
        rise = self._ends.rise(potential)
        felt = row.felt * rise
        up, down = row.scheme.rates(felt)
        up *= row.up
        down *= row.down
        concentration, inverse, leak, inflow = self._transport(up, down)
        ions = concentration
        defect = self._rescale(concentration, leak, inflow)
        if self.incremental:
            assert inverse is not None
            ions = self._change(concentration, up, down, inverse)
            rise = self._ends_change.rise(potential - self._before.potential)
        rise *= row.field
        residual = rise[:-1] - rise[1:]
        if self._given is not None:
            residual -= self._given
        charge = row.valence.dot(ions)
        charge *= row.volume
        residual -= charge
        return Trial(potential, concentration, residual, defect, felt, up, down, leak, inflow)

    def _transport(
        self, up: Floats, down: Floats
    ) -> tuple[Floats, Tridiagonal | None, Floats, Floats]:
        """The concentrations, the factors if they are kept, and the walls' leak and inflow."""
        row, gain, forward, backward = self.row, self.gain, up[:, 1:], down[:, 1:]
        leak = inflow = row.baths  # zero, unless the row is open
        if row.open:
            leak, inflow = np.array([[down[:, 0], up[:, -1]], [up[:, 0], down[:, -1]]]).mT
            inflow, gain = inflow * row.baths, gain.copy()
            gain[:, row.outermost] += inflow
            forward, backward = forward.copy(), backward.copy()
            forward[:, -1] = backward[:, -1] = 0
        if self._is_short:
            diagonal = up[:, 1:] + down[:, :-1]
            if highest(diagonal) < self._most_outflow:
                diagonal += self.storage
                return solve_dominant(diagonal, forward, backward, gain), None, leak, inflow
        excess = self.storage.copy()
        if row.open:
            excess[:, row.outermost] += leak
        inverse = Tridiagonal(Chains(excess, forward, backward))
        return inverse(gain), inverse, leak, inflow

    def _rescale(self, concentration: Floats, leak: Floats, inflow: Floats) -> list[float]:
        """Balances each species' amount, and tells how far off it was."""
        kept, entering = self.row.amounts(concentration), [0.0] * len(concentration)
        if self.row.open:
            kept += np.add.reduce(leak * concentration[:, self.row.outermost], 1) / self.inverse_dt
            entering = (np.add.reduce(inflow, 1) / self.inverse_dt).tolist()
        defect = []
        for k, found in enumerate(kept.tolist()):
            due = self._due[k] + entering[k]
            defect.append((found - due) / (abs(self._turnover[k]) + entering[k] + _UNDERFLOW))
            if found > 0 and abs(found - due) > (0 if self.row.open else _UNNOTICED * due):
                blas.dscal(due / found, concentration[k])
        return defect

    def _change(
        self, concentration: Floats, up: Floats, down: Floats, inverse: Tridiagonal
    ) -> Floats:
        """`c - c_before` to more digits than `c` holds, by one step of iterative refinement."""
        row, extended = self.row, self.row.with_baths(concentration)
        flow = up * extended[:, :-1] - down * extended[:, 1:]
        lacking, change = flow[:, :-1] - flow[:, 1:], concentration - self._before.concentration
        if self.drive.source is not None:
            lacking += self.drive.source
        change += inverse(lacking - self.storage * change)
        missing = (self._made - row.amounts(change)).tolist()
        for k in row.closed:
            if self._due[k] > 0:
                change[k] += missing[k] / self._due[k] * concentration[k]
        return change
