"""Gauss's law, with the electrodes and the charged walls.

    -div kappa grad psi = sum q c + rho        energy = integral of rho psi - kappa |grad psi|^2 / 2

In each cell, `R psi = P sum q c + fixed charge + what the walls supply`. R is its own derivative.
"""

import operator
from dataclasses import replace
from functools import cached_property

import numpy as np

from pnpcore.arrays import EPSILON, Floats, Numbers
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.problem import Problem, Walls
from pnpcore.linear.inverse import Inverse
from pnpcore.linear.iterative import Iterative
from pnpcore.linear.lattice import Lattice
from pnpcore.linear.network import Network
from pnpcore.linear.solvers import LinearSolvers
from pnpcore.linear.threads import in_pieces

_NEUTRAL = 16 * EPSILON  # net charge over that of both signs: the rounding of the data


def wall_charge(walls: Walls, potential: Floats, electrodes: Floats, given: Floats) -> Floats:
    """The integral of `kappa dpsi/dn` over each wall face."""
    charge: Floats = walls.weight * (electrodes - potential.take(walls.cell)) + given
    return charge


class Poisson:
    def __init__(self, problem: Problem, lattice: Lattice, solvers: LinearSolvers) -> None:
        self._problem, self._lattice = problem, lattice
        weights = problem.field_weights[np.newaxis]
        self.matrix = Network(lattice, weights, weights, lattice.zeros, problem.walls.weight[None])
        self.floating = not problem.walls.weight.any()
        self._imposed: tuple[tuple[Floats, ...], Floats] | None = None  # the last, with its data
        self._solvers = solvers

    @cached_property
    def _inverse(self) -> Inverse:
        return self._solvers.invert(self.matrix)

    @property
    def exact(self) -> bool:
        """Whether `approximate` is a fast transform, and leaves no error to speak of."""
        return isinstance(self._inverse, Iterative) and self._inverse.exact

    def ionic_charge(self, concentration: Numbers) -> Numbers:
        if self._lattice.compiled and concentration.dtype == float:
            from pnpcore.discrete import compiled

            return compiled.charge(self._problem, concentration, self._lattice.zeros)
        charge: Numbers = self._problem.species.valence @ concentration
        charge *= self._problem.volume
        return charge

    def residual(self, potential: Floats, concentration: Floats, imposed: Floats) -> Floats:
        """The charge that the field calls for, less that which is there."""
        if not self._lattice.compiled:
            return self @ potential - imposed - self.ionic_charge(concentration)
        from pnpcore.discrete import compiled

        charge = compiled.charge(self._problem, concentration, imposed)
        return self.matrix.residual(0, potential, charge, factor=-1.0)

    def imposed_charge(self, drive: Drive) -> Floats:
        """The part of the right-hand side that the ions have no say in. Do not write to it."""
        data = drive.fixed_charge, drive.wall_potential, drive.wall_charge
        if self._imposed is None or any(map(operator.is_not, data, self._imposed[0])):
            charge = drive.fixed_charge.copy()
            at_walls = self._problem.walls.weight * drive.wall_potential + drive.wall_charge
            self._lattice.add_from_walls(charge, at_walls)
            self._imposed = data, charge
        return self._imposed[1]

    def initial_charge(self, concentration: Floats, drive: Drive) -> Floats:
        """The right-hand side, in which a cell that is neutral but for rounding is neutral.

        In a cell N Debye lengths wide, that rounding would raise the potential by 1e-16 N^2.
        """
        net = self.net_charge(concentration, drive)
        return self.imposed_charge(replace(drive, fixed_charge=net))

    def net_charge(self, concentration: Floats, drive: Drive) -> Floats:
        """Of each cell; zero where it is only rounding."""
        problem, net = self._problem, self.ionic_charge(concentration)

        def finish(part: slice) -> None:
            both_signs = np.abs(problem.species.valence) @ concentration[:, part]
            total = net[part] + drive.fixed_charge[part]
            rounding = _NEUTRAL * (problem.volume[part] * both_signs)
            net[part] = np.where(np.abs(total) <= rounding, 0.0, total)

        in_pieces(finish, len(net))
        return net

    def __matmul__(self, potential: Numbers) -> Numbers:
        product: Numbers = (self.matrix @ potential[np.newaxis])[0]
        return product

    def solve(self, charge: Floats, accuracy: float, guess: Floats | None = None) -> Floats:
        rhs = self.neutralised(charge)[np.newaxis]
        start = None if guess is None else guess[np.newaxis]
        return self.gauged(self._inverse.solve(rhs, accuracy, guess=start)[0])

    def approximate(self, charge: Numbers) -> Numbers:
        """A cheap, linear stand-in for `solve`."""
        rhs = self.neutralised(charge)[np.newaxis]
        if np.iscomplexobj(rhs):
            return self.approximate(charge.real.copy()) + 1j * self.approximate(charge.imag.copy())
        return self.gauged(self._inverse.approximate(rhs)[0])

    def neutralised(self, charge: Numbers) -> Numbers:
        """Without the net charge, which is round-off, if no potential is set anywhere."""
        if not self.floating:
            return charge
        volume = self._problem.volume
        neutral: Numbers = charge - volume * (charge.sum() / volume.sum())
        return neutral

    def gauged(self, potential: Numbers) -> Numbers:
        """With zero mean, if no potential is set anywhere."""
        if not self.floating:
            return potential
        centred: Numbers = potential - np.average(potential, weights=self._problem.volume)
        return centred

    def add_energy(self, cells: Floats, potential: Floats, drive: Drive) -> None:
        """The field's and the fixed charge's share of the free energy, to that of each cell."""
        if self._lattice.compiled:
            from pnpcore.discrete.compiled import add_field_energy

            weights = self._problem.field_weights
            add_field_energy(self._lattice, weights, drive.fixed_charge, potential, cells)
            return
        cells += drive.fixed_charge * potential
        for axis, below, above in self._lattice.face_blocks:
            drop = potential[above] - potential[below]
            cells[below] -= 0.5 * self._problem.field_weights[axis, below] * drop * drop

    def wall_energy(self, potential: Floats, drive: Drive) -> float:
        """The same for the half cells and Stern layers at the walls."""
        walls = self._problem.walls
        beside, charge = potential[walls.cell], drive.wall_charge
        charged = charge @ (beside + charge / (2 * walls.half_cell))
        return float(charged - 0.5 * walls.weight @ (drive.wall_potential - beside) ** 2)
