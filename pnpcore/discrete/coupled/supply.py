"""What a node stores, is given, or loses with the solvent.

    V dc/dt + ... = source        on a wall, a set flux        at an outlet, - flow * c

In 1D the solvent that a cell does not pass on leaves it sideways, with the cell's concentrations.
"""

import numpy as np

from pnpcore.arrays import Floats, Numbers
from pnpcore.discrete.coupled.nodes import Nodes
from pnpcore.discrete.coupled.terms import Point, Terms
from pnpcore.discrete.drive import Drive
from pnpcore.linear.jit import kernel


class Supply:
    def __init__(self, nodes: Nodes, link_weights: Floats) -> None:
        self._nodes, self._mobile = nodes, link_weights > 0
        self._drain: tuple[Floats, Floats] | None = None  # the last, after the flow that made it

    def add(self, point: Point, terms: Terms) -> None:
        nodes, stage = self._nodes, point.stage
        add_storage(stage.inverse_dt, nodes.capacity, point.change, terms.value, terms.blocks)
        if (drain := self.drain(stage.drive)) is not None:
            terms.value[nodes.species] += drain * point.state.nodes[nodes.species]
            for k in range(nodes.counts.species * terms.derive):
                terms.by_unknown[k, k] += drain[k]

    def add_sources(self, drive: Drive, terms: Terms) -> None:
        nodes = self._nodes
        if drive.source is not None:
            terms.value[nodes.species, nodes.cells] -= drive.source
        if drive.wall_source is not None:
            terms.value[nodes.species, nodes.walls] -= drive.wall_source

    def drain(self, drive: Drive) -> Floats | None:
        """(species, node): the volume that leaves per unit time."""
        nodes, flow = self._nodes, self._nodes.problem.flow
        if flow is None or drive.wall_flow is None or drive.face_flow is None:
            return None
        if len(nodes.problem.shape) > 1 and not flow.outlet.any():
            return None
        if self._drain is not None and self._drain[0] is drive.face_flow and not flow.walls.varies:
            return self._drain[1]
        drain = np.zeros((nodes.counts.species, nodes.size))
        if len(nodes.problem.shape) == 1:
            passing = nodes.on_links(-drive.wall_flow, drive.face_flow) * self._mobile
            np.add.at(drain.T, nodes.above, passing.T)
            np.subtract.at(drain.T, nodes.below, passing.T)
        drain[:, nodes.walls] = drive.wall_flow * flow.outlet * self._mobile[:, nodes.walls]
        self._drain = drive.face_flow, drain
        return drain


@kernel()
def add_storage(
    inverse_dt: complex, capacity: Floats, change: Floats, value: Numbers, blocks: Numbers
) -> None:
    for k in range(len(change)):
        for i in range(len(capacity)):
            value[k, i] += inverse_dt * capacity[i] * change[k, i]
        for i in range(len(blocks)):
            blocks[i, k, k] += inverse_dt * capacity[i]
