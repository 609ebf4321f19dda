"""Each species' flow along each link, driven by its electrochemical potential and the solvent.

    flow = D T (B(d) c_below - B(-d) c_above),    d = rise of (q psi + (v / v0) S) - Peclet number

B is that of `flux`, as in the paper's method, and the weights include the steps of `partition`.
"""

import numpy as np

from pnpcore.arrays import BLOCK, Floats, Indices
from pnpcore.discrete.coupled.jumps import jumps
from pnpcore.discrete.coupled.nodes import Nodes
from pnpcore.discrete.coupled.terms import Point
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.flux import Scheme, across_a_step, conductance
from pnpcore.discrete.partition import face_weights, wall_weights
from pnpcore.linear.blocks.matrix import Links, block_counts

_COPY = 1e-100  # the weight that gives a wall the value of a species which does not move


class Passage:
    def __init__(self, nodes: Nodes, scheme: Scheme, field_weights: Floats, rows: int) -> None:
        problem, species = nodes.problem, nodes.problem.species
        self._nodes, self._scheme, self._field_weights = nodes, scheme, field_weights
        self.weights = nodes.on_links(species.wall_diffusion, species.weights)
        self._up = self._down = self.weights
        if species.energies is not None:
            up, down = face_weights(problem)
            outward, inward = wall_weights(problem, species.wall_diffusion)
            self._up, self._down = nodes.on_links(inward, up), nodes.on_links(outward, down)
        self._still = np.nonzero((species.wall_diffusion == 0) & nodes.wet[nodes.walls])
        self.charge = np.append(species.valence * (problem.electrostatics != "supported"), 0)
        self.size = np.zeros(len(self.charge))
        if species.sizes is not None:
            self.size[:-1] = species.sizes.volume / species.sizes.solvent_volume
        self._counts = block_counts(nodes.size, len(self.charge), nodes.unknowns, rows)
        self._jumps = jumps(nodes)
        self._peclet: tuple[Floats, Floats, Floats] | None = None  # the last, with its data
        width = max(2 * BLOCK // len(species.valence), 1)
        self._parts = [slice(k, k + width) for k in range(0, len(nodes.below), width)]

    def flows(self, point: Point, derive: bool) -> tuple[Floats, Links | None]:
        """(field, link), with a row to spare for the potential's; and their derivatives."""
        nodes, values = self._nodes, point.state.nodes
        flow = np.zeros((len(self.charge), len(nodes.below)))
        rates = np.zeros((3 * derive, *flow.shape))
        height = self.charge[:-1, np.newaxis], self.size[:-1, np.newaxis]
        peclet = self._peclet_numbers(point.stage.drive)

        def rise_along(part: slice | Indices) -> tuple[Floats, Floats, Floats]:
            below, above = values.take(nodes.below[part], 1), values.take(nodes.above[part], 1)
            rise = height[0] * (above[nodes.potential] - below[nodes.potential])
            if nodes.crowding is not None:
                rise += height[1] * (above[nodes.crowding] - below[nodes.crowding])
            return rise, below[nodes.species], above[nodes.species]

        for part in self._parts:
            rise, below, above = rise_along(part)
            if peclet is not None:
                rise -= peclet[:, part]
            forward, backward = self._scheme.rates(rise)
            forward, backward = forward * self._up[:, part], backward * self._down[:, part]
            onward, back = forward * below, backward * above
            np.subtract(onward, back, out=flow[:-1, part])
            if derive:
                pull = conductance(self._scheme.log_slope(rise), onward, back)
                rates[0, :-1, part], rates[1, :-1, part] = forward, backward
                rates[2, :-1, part] = pull

        if (faces := self._jumps) is not None:
            rise, below, above = rise_along(faces.link)
            up, down = across_a_step(rise + faces.energy_step, faces.lower_share)
            carried = (1, 1) if peclet is None else self._scheme.rates(-peclet[:, faces.link])
            forward, backward = faces.weights * up * carried[0], faces.weights * down * carried[1]
            flow[:-1, faces.link] = forward * below - backward * above
            if derive:
                pull = conductance(faces.lower_share * up, forward * below, backward * above)
                rates[:, :-1, faces.link] = forward, backward, pull

        k, wall = self._still
        if len(wall):
            flow[k, wall] = _COPY * (values[k, wall] - values[k, nodes.above[wall]])
        if not derive:
            return flow, None
        rates[:2, k, wall], rates[:2, -1] = _COPY, self._field_weights
        links = nodes.below, nodes.above, rates[0], rates[1], rates[2]
        return flow, Links(*links, self.charge, self.size, self._counts)

    def _peclet_numbers(self, drive: Drive) -> Floats | None:
        faces, walls = drive.face_flow, drive.wall_flow
        if faces is None or walls is None:
            return None
        if self._peclet is None or faces is not self._peclet[0] or walls is not self._peclet[1]:
            flow, out = self._nodes.on_links(-walls, faces), np.zeros(self.weights.shape)
            np.divide(flow, self.weights, out=out, where=self.weights > 0)
            self._peclet = faces, walls, out
        return self._peclet[2]
