"""One implicit step as an equation for the potential alone: `F(psi) = 0`."""

from dataclasses import dataclass

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.discrete.balance import Balance
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import Model
from pnpcore.discrete.transport import Rates
from pnpcore.linear.inverse import Inverse

_ROUND_OFF = 1e-12  # of a residual against the terms that make it up, after a solve on many cells


@dataclass(frozen=True)
class Iterate:
    """A potential, the concentrations that it implies, and the charge left unexplained."""

    potential: Floats
    concentration: Floats
    residual: Floats
    rates: Rates
    inverse: Inverse  # of the transport matrices
    accuracy: float  # that they were solved to
    balance_defect: Floats  # of each species, before the rescaling


class StepEquations:
    """`F(psi) = R psi - P sum q c(psi) - imposed charge`, with `c(psi)` solving transport."""

    def __init__(self, model: Model, drive: Drive, inverse_dt: float, before: Floats) -> None:
        self.model, self.drive, self.inverse_dt = model, drive, inverse_dt
        self.balance = Balance(model.transport, drive, inverse_dt, before)
        self._imposed = model.poisson.imposed_charge(drive)
        self._amplification = model.stiffness.amplification(before, inverse_dt)

    def evaluate(self, potential: Floats, guess: Floats, accuracy: float) -> Iterate:
        """`accuracy` is the error in the potential that the residual may stand for."""
        poisson, transport = self.model.poisson, self.model.transport
        rates = transport.rates(potential, self.drive)
        inverse = transport.invert(transport.matrix(rates, self.inverse_dt), rates, self.inverse_dt)
        relative = accuracy / self._amplification
        concentration, defect = self.balance.solve(rates, inverse, guess, relative)
        residual = poisson @ potential
        residual -= self._imposed
        residual -= poisson.ionic_charge(concentration)
        return Iterate(potential, concentration, residual, rates, inverse, accuracy, defect)

    def is_round_off(self, iterate: Iterate) -> bool:
        """Whether the residual is, in every cell, no more than the rounding of its terms."""
        model, size = self.model, np.abs(iterate.potential).max()
        ions = np.abs(model.problem.species.valence) @ np.abs(iterate.concentration)
        terms = model.poisson.matrix.diagonal()[0] * size + np.abs(self._imposed)
        terms += model.problem.volume * ions * (1 + size)
        return bool((np.abs(iterate.residual) <= _ROUND_OFF * terms).all())
