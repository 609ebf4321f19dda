"""One implicit step as an equation for the potential alone: `F(psi) = 0`."""

from dataclasses import dataclass

import numpy as np

from pnpcore.arrays import Floats, largest
from pnpcore.discrete.balance import Balance
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import Model
from pnpcore.discrete.state import Instant
from pnpcore.discrete.transport import Rates, System
from pnpcore.linear.inverse import Inverse

_ROUND_OFF = 1e-12  # of a residual against the terms that make it up, after a solve on many cells
_FINEST = 1e-14  # relative accuracy that a solve can give a concentration
MOST_AMPLIFICATION = 1e4  # of that error, which leaves the potential within 1e-10


@dataclass(frozen=True)
class Iterate:
    """A potential, the concentrations that it implies, and the charge left unexplained."""

    potential: Floats
    concentration: Floats
    residual: Floats
    system: System
    accuracy: float  # the error in the potential that the residual may stand for
    defect: Floats  # (species, pocket): of the amounts, before the rescaling

    @property
    def rates(self) -> Rates:
        return self.system.rates

    @property
    def inverse(self) -> Inverse:
        return self.system.inverse


class StepEquations:
    """`F(psi) = R psi - P sum q c(psi) - imposed charge`, with `c(psi)` solving transport.

    In a cell N Debye lengths wide the net charge is 1/N^2 of the terms of `sum q c`, and may be
    below their rounding. Given the field that goes with `before`, Gauss's law for that state is
    then subtracted, which leaves only the `incremental` form

        F(psi) = R (psi - psi_before) - P sum q (c - c_before) - change of the imposed charge
    """

    def __init__(
        self,
        model: Model,
        drive: Drive,
        inverse_dt: float,
        before: Floats,
        field_before: Instant | None = None,
    ) -> None:
        stiffness, transport = model.stiffness, model.transport
        self.model, self.drive, self.inverse_dt = model, drive, inverse_dt
        self.balance = Balance(transport, drive, inverse_dt, before, stiffness.diffusion_rate)
        self._imposed = model.poisson.imposed_charge(drive)
        strength = stiffness.ionic_strength(before)
        worst = self._amplification = stiffness.amplification(strength, inverse_dt)
        if transport.holds_charge:
            worst = max(worst, stiffness.debye_lengths(strength))
        self._origin = field_before if worst > MOST_AMPLIFICATION else None
        if self._origin is not None:
            self._imposed = self._imposed - model.poisson.imposed_charge(self._origin.drive)

    @property
    def incremental(self) -> bool:
        return self._origin is not None

    def linear_accuracy(self, accuracy: float) -> float:
        """That the concentrations are solved to, for a given one in the potential."""
        relative = accuracy / self._amplification
        return max(relative, _FINEST) if self.incremental else relative

    def evaluate(self, potential: Floats, guess: Floats, accuracy: float) -> Iterate:
        """`accuracy` is the error in the potential that the residual may stand for."""
        poisson, balance = self.model.poisson, self.balance
        system = self.model.transport.system(potential, self.drive, self.inverse_dt)
        concentration, defect = balance.solve(system, guess, self.linear_accuracy(accuracy))
        field, ions = potential, concentration
        if self._origin is not None:
            remainder = accuracy / self._amplification / _FINEST
            field = potential - self._origin.state.potential
            ions = balance.change(system, concentration, remainder if remainder < 1 else None)
        residual = poisson.residual(field, ions, self._imposed)
        return Iterate(potential, concentration, residual, system, accuracy, defect)

    def is_round_off(self, iterate: Iterate) -> bool:
        """Whether the residual is, in every cell, no more than the rounding of its terms."""
        model, size = self.model, largest(iterate.potential)
        ions = np.abs(iterate.concentration) * (1 + size)
        if self.incremental:  # only the ions that move in this step count
            matrix = iterate.system.matrix
            moving = model.lattice.face_sums(matrix.forward, matrix.backward)
            ions *= moving / np.maximum(moving + matrix.storage, 1e-300)
            ions += np.abs(iterate.concentration - self.balance.before)
        terms = model.poisson.matrix.diagonal()[0] * size + np.abs(self._imposed)
        terms += model.problem.volume * (np.abs(model.problem.species.valence) @ ions)
        return bool((np.abs(iterate.residual) <= _ROUND_OFF * terms).all())
