"""Particles with a size, on a lattice that they share with the solvent (Bikerman's model).

    sum v c = 1 - exp(-S)        energy = integral of (packing + (1 - packing) ln(1 - packing)) / v0

The crowding S is an unknown of its own, so the packing cannot reach 1, and S keeps its digits where
1 - packing has none left. A species feels it as the height (v / v0) S.
"""

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.discrete.coupled.nodes import Nodes
from pnpcore.discrete.coupled.terms import Point, Terms
from pnpcore.discrete.problem import Sizes
from pnpcore.discrete.state import CoupledState

_MARGIN = 1e-13  # added to each volume, relatively, so that the packing is below 1 when rounded too


class Crowding:
    def __init__(self, nodes: Nodes, sizes: Sizes) -> None:
        assert nodes.crowding is not None
        self._nodes, self._row, self._solvent = nodes, nodes.crowding, sizes.solvent_volume
        self._volume = sizes.volume * (1 + _MARGIN)

    def add(self, point: Point, terms: Terms) -> None:
        values, species = point.state.nodes, self._nodes.species
        terms.value[self._row] = self._volume @ values[species] + np.expm1(-values[self._row])
        if terms.derive:
            terms.by_unknown[self._row, species] = self._volume[:, np.newaxis]
            terms.by_unknown[self._row, self._row] = -np.exp(-values[self._row])

    def of(self, concentration: Floats) -> Floats:
        """S, as far as the concentrations can tell it."""
        crowding: Floats = -np.log1p(-np.minimum(self._volume @ concentration, 1 - _MARGIN))
        return crowding

    def energy(self, state: CoupledState) -> Floats:
        """In each cell, in a form that is stationary in S."""
        crowding, packing = state.cells[self._row], self._volume @ state.concentration
        density = (packing - 1) * crowding - np.expm1(-crowding)
        energy: Floats = density * self._nodes.capacity[self._nodes.cells] / self._solvent
        return energy
