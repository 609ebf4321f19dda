"""Walls that hold concentrations, as an exchange with the reservoir that is always at equilibrium.

Under `electroneutral` the wall's node lies beyond the double layer, so it is the electrochemical
potential that is held. That gives the Donnan jump at a membrane or at a selective wall.
"""

import numpy as np

from pnpcore.arrays import Floats, Indices, Numbers
from pnpcore.discrete.coupled.crowding import Crowding
from pnpcore.discrete.coupled.nodes import Nodes
from pnpcore.discrete.coupled.reactions import INSTANT
from pnpcore.discrete.coupled.terms import Point, Terms
from pnpcore.linear.jit import kernel


class Reservoirs:
    def __init__(self, nodes: Nodes, crowding: Crowding | None) -> None:
        self._nodes, species = nodes, nodes.problem.species
        self._k, self._wall = np.array(held := np.nonzero(species.wall_weights))
        # Faster than any reaction, or that would move what is held.
        self._rate = INSTANT**1.5 * species.wall_weights[held]
        self._concentration = species.wall_concentration[held]
        self.table = self._k, self._wall, self._rate, self._concentration  # for `add_exchange`
        self._jumps = nodes.problem.electrostatics == "electroneutral"
        self._valence = species.valence[self._k]
        self._size, self._crowding = np.zeros((2, len(self._k)))
        if crowding is not None and species.sizes is not None:
            beside = species.initial[:, nodes.problem.walls.cell]
            bath = np.where(species.wall_weights > 0, species.wall_concentration, beside)
            self._size = species.sizes.volume[self._k] / species.sizes.solvent_volume
            self._crowding = crowding.of(bath)[self._wall]

    def add(self, point: Point, terms: Terms) -> None:
        k, wall, rate, row = self._k, self._wall, self._rate, self._nodes.potential
        if not self._jumps:
            state = point.state.values, self._nodes.counts.circuits
            add_exchange(*self.table, *state, terms.value, terms.blocks)
            return
        values = point.state.nodes
        concentration = values[k, wall]
        # In logarithms the equation is linear in the potential. A sink holds 0 at any potential.
        filled = self._concentration > 0
        ratio = np.where(filled, concentration, 1) / np.where(filled, self._concentration, 1)
        height = np.log(ratio) + self._valence * (values[row, wall] - point.electrode[wall])
        height += self._size * (values[-1, wall] - self._crowding)
        exchange = rate * self._concentration
        terms.value[k, wall] += np.where(filled, exchange * height, rate * concentration)
        if terms.derive:
            terms.by_unknown[k, k, wall] += rate / ratio
            terms.by_unknown[k, row, wall] += self._valence * exchange
            terms.by_unknown[k, -1, wall] += self._size * exchange
            terms.by_electrode[k, wall] -= self._valence * exchange


@kernel()
def add_exchange(
    species: Indices,
    walls: Indices,
    rate: Floats,
    held: Floats,
    values: Floats,
    first: int,
    value: Numbers,
    blocks: Numbers,
) -> None:
    for j in range(len(walls)):
        k, wall = species[j], walls[j]
        value[k, wall] += rate[j] * (values[k, first + wall] - held[j])
        if len(blocks):
            blocks[wall, k, k] += rate[j]
