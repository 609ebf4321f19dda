"""The potential, at each of three levels.

    poisson           -div kappa grad psi = sum q c + rho, with each Stern layer on its wall's node
    electroneutral                      0 = sum q c + rho, on the walls too
    supported                         psi = 0

Below `poisson` a double layer is a capacitor, `Q = stern (E - psi)`, whose energy is
`-Q^2 / (2 stern)`. In an electroneutral cell its charge is drawn from the ions, in the proportions
`q^2 c` of a thin diffuse layer.
"""

from dataclasses import replace

import numpy as np

from pnpcore.arrays import Floats, Indices, Numbers
from pnpcore.discrete.coupled.nodes import Nodes
from pnpcore.discrete.coupled.terms import Point, Stage, Terms
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.poisson import Poisson
from pnpcore.discrete.state import CoupledState

_BARE = 1e30  # times the half cell's: the capacitance that stands for no Stern layer
_TINY = 1e-300


class Field:
    def __init__(self, nodes: Nodes) -> None:
        self._nodes, problem, walls = nodes, nodes.problem, nodes.problem.walls
        self.level, self._valence = problem.electrostatics, problem.species.valence
        self.link_weights = nodes.on_links(walls.half_cell, problem.field_weights)
        self._stern = np.where(walls.stern > 0, walls.stern, _BARE * walls.weight)
        # The node whose potential tells an electrode's charge.
        self.inner: Indices = nodes.above[nodes.walls]
        if self.level != "poisson":
            self.link_weights = 0 * self.link_weights
            self._stern, self.inner = walls.stern * nodes.wet[nodes.walls], nodes.below[nodes.walls]
        self._by_ions = -np.outer(self._valence, nodes.capacity[nodes.cells])
        self._has_layers = bool(self._stern.any())
        self.lumps_ions = self.level == "electroneutral" and self._has_layers

    def stern(self, inverse_dt: complex) -> Numbers:
        """(wall,): the capacitance of each layer, which for a phase element is complex."""
        elements = self._nodes.problem.phase_elements
        if not (elements and isinstance(inverse_dt, complex)):
            return self._stern
        stern = self._stern.astype(complex)
        for element in elements:
            faces = self._nodes.on_boundary(element.boundary)
            stern[faces] *= (inverse_dt / element.omega0) ** (element.exponent - 1)
        return stern

    def capacitance(self, inverse_dt: complex) -> Numbers:
        """(wall,): between each electrode and its `inner` node."""
        stern, half_cell = self.stern(inverse_dt), self._nodes.problem.walls.half_cell
        return half_cell * (stern / (stern + half_cell)) if self.level == "poisson" else stern

    def charging(self, point: Point) -> Numbers:
        """(wall,): the current that charges each electrode."""
        row, stage = self._nodes.potential, point.stage
        beside = point.state.nodes[row, self.inner] - stage.before.nodes[row, self.inner]
        current: Numbers = stage.inverse_dt * self.capacitance(stage.inverse_dt)
        return np.asarray(current * (point.rise - beside))

    def add(self, point: Point, terms: Terms) -> None:
        if self.level == "supported":
            return
        nodes, stage, row = self._nodes, point.stage, self._nodes.potential
        drive, values = stage.drive, point.state.nodes
        volume, fixed = nodes.capacity[nodes.cells], drive.fixed_charge
        if stage.unexplained is None:
            charge = volume * (self._valence @ point.state.concentration) + fixed
        else:
            charge = volume * (self._valence @ point.change[:, nodes.cells]) + stage.unexplained
            if fixed is not stage.drive_before.fixed_charge:
                charge += fixed - stage.drive_before.fixed_charge
        terms.value[row, nodes.cells] = -charge
        if terms.derive:
            terms.by_unknown[row, nodes.species, nodes.cells] = self._by_ions
        if self.level == "poisson":
            self._add_stern_layers(point, terms)
            return
        cell = nodes.problem.walls.cell
        ions = self._valence @ values[nodes.species, nodes.walls]
        terms.value[row, nodes.walls] = -(volume[cell] * ions + fixed[cell])
        if terms.derive:
            terms.by_unknown[row, nodes.species, nodes.walls] = self._by_ions[:, cell]
        if self.lumps_ions:
            self._add_uptake(point, terms)

    def add_flux(self, point: Point, flow: Floats) -> None:
        """Fills the potential's row of the flows along the links."""
        if self.level == "poisson":
            potential, nodes = self._potential(point.stage, point.state.nodes), self._nodes
            flow[-1] = self.link_weights * (potential[nodes.below] - potential[nodes.above])

    def energy(
        self, poisson: Poisson, cells: Floats, state: CoupledState, drive: Drive, electrode: Floats
    ) -> float:
        """Its share of the free energy, together with the others' in each cell."""
        if self.level != "poisson":
            if not self._has_layers:
                return float(np.add.reduce(cells))
            drop = electrode - state.walls[self._nodes.potential]
            return float(np.add.reduce(cells) - self._stern.dot(drop * drop) / 2)
        poisson.add_energy(cells, state.potential, drive)
        own = replace(drive, wall_potential=electrode)
        return float(cells.sum() + poisson.wall_energy(state.potential, own))

    def _potential(self, stage: Stage, values: Floats) -> Floats:
        potential: Floats = values[self._nodes.potential]
        if stage.unexplained is None:
            return potential
        return np.asarray(potential - stage.before.nodes[self._nodes.potential, : len(potential)])

    def _add_stern_layers(self, point: Point, terms: Terms) -> None:
        stage, row, walls = point.stage, self._nodes.potential, self._nodes.walls
        electrode, charge = point.electrode, stage.drive.wall_charge
        if stage.unexplained is not None:
            electrode, charge = point.rise, charge - stage.drive_before.wall_charge
        stern = self.stern(stage.inverse_dt)
        drop = electrode - self._potential(stage, point.state.walls)
        terms.value[row, walls] = -stern * drop - charge
        if terms.derive:
            terms.by_unknown[row, row, walls] = stern
            terms.by_electrode[row] = -stern

    def _add_uptake(self, point: Point, terms: Terms) -> None:
        species, walls, inverse_dt = self._nodes.species, self._nodes.walls, point.stage.inverse_dt
        valence, current = self._valence[:, np.newaxis], self.charging(point)
        charge = valence * point.state.walls[species]
        strength = self._valence @ charge + _TINY
        share = charge / strength
        terms.value[species, walls] -= share * current
        if terms.derive:
            admittance = inverse_dt * self.stern(inverse_dt)
            terms.by_unknown[species, self._nodes.potential, walls] += share * admittance
            terms.by_electrode[species] -= share * admittance
            slopes = np.diag(self._valence)[..., np.newaxis] - share[:, np.newaxis] * valence**2
            terms.by_unknown[species, species, walls] -= slopes * (current / strength)
