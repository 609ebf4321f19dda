"""Each species' flow along each link, driven by its electrochemical potential and the solvent.

    flow = D T (B(d) c_below - B(-d) c_above),    d = rise of (q psi + (v / v0) S) - Peclet number

B is that of `flux`, as in the paper's method, and the weights include the steps of `partition`.
"""

import math

import numpy as np

from pnpcore.arrays import Floats, Indices
from pnpcore.discrete.coupled.jumps import Jumps, jumps
from pnpcore.discrete.coupled.nodes import Nodes
from pnpcore.discrete.coupled.terms import Point
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.flux import STEEPEST, Scheme, across_a_step, conductance
from pnpcore.discrete.partition import face_weights, wall_weights
from pnpcore.linear.blocks.matrix import Links, block_counts
from pnpcore.linear.jit import kernel

_COPY = 1e-100  # the weight that gives a wall the value of a species which does not move
_GENTLE = 1e-2  # a rise below which the slope's closed form cancels
_NO_FLOW = np.empty((0, 0))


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
        self._up, self._down = np.ascontiguousarray(self._up), np.ascontiguousarray(self._down)
        self._still = np.nonzero((species.wall_diffusion == 0) & nodes.wet[nodes.walls])
        self.charge = np.append(species.valence * (problem.electrostatics != "supported"), 0)
        self.size = np.zeros(len(self.charge))
        if species.sizes is not None:
            self.size[:-1] = species.sizes.volume / species.sizes.solvent_volume
        self.counts = block_counts(nodes.size, len(self.charge), nodes.unknowns, rows)
        self._jumps = jumps(nodes)
        self.is_even = self._jumps is None and not len(self._still[0])
        links = nodes.below, nodes.above, self._up, self._down
        self.table = *links, scheme.harmonic, self.charge, self.size  # for `even_flows`
        self._peclet: tuple[Floats, Floats, Floats] | None = None  # the last, with its data

    def flows(self, point: Point, derive: bool) -> tuple[Floats, Links | None]:
        """(field, link), with a row to spare for the potential's; and their derivatives."""
        nodes, peclet = self._nodes, self._peclet_numbers(point.stage.drive)
        flow = np.zeros((len(self.charge), len(nodes.below)))
        rates = np.zeros((3 * derive, *flow.shape))
        even_flows(*self.table, peclet, point.state.values, nodes.counts.circuits, flow, rates)
        if self._jumps is not None:
            self._across_jumps(self._jumps, point.state.nodes, peclet, flow, rates)
        k, wall = self._still
        if len(wall):
            values = point.state.nodes
            flow[k, wall] = _COPY * (values[k, wall] - values[k, nodes.above[wall]])
            rates[:2, k, wall] = _COPY
        if not derive:
            return flow, None
        rates[:2, -1] = self._field_weights
        ends = nodes.below, nodes.above
        return flow, Links(*ends, rates[0], rates[1], rates[2], self.charge, self.size, self.counts)

    def _across_jumps(
        self, faces: Jumps, values: Floats, peclet: Floats, flow: Floats, rates: Floats
    ) -> None:
        nodes = self._nodes
        below, above = (values.take(ends[faces.link], 1) for ends in (nodes.below, nodes.above))
        rise = self.charge[:-1, np.newaxis] * (above[nodes.potential] - below[nodes.potential])
        if nodes.crowding is not None:
            rise += self.size[:-1, np.newaxis] * (above[nodes.crowding] - below[nodes.crowding])
        up, down = across_a_step(rise + faces.energy_step, faces.lower_share)
        forward, backward = faces.weights * up, faces.weights * down
        if len(peclet):
            carried = self._scheme.rates(-peclet[:, faces.link])
            forward, backward = forward * carried[0], backward * carried[1]
        onward, back = forward * below[nodes.species], backward * above[nodes.species]
        flow[:-1, faces.link] = onward - back
        if len(rates):
            pull = conductance(faces.lower_share * up, onward, back)
            rates[:, :-1, faces.link] = forward, backward, pull

    def _peclet_numbers(self, drive: Drive) -> Floats:
        faces, walls = drive.face_flow, drive.wall_flow
        if faces is None or walls is None:
            return _NO_FLOW
        if self._peclet is None or faces is not self._peclet[0] or walls is not self._peclet[1]:
            flow, out = self._nodes.on_links(-walls, faces), np.zeros(self.weights.shape)
            np.divide(flow, self.weights, out=out, where=self.weights > 0)
            self._peclet = faces, walls, out
        return self._peclet[2]


@kernel()
def even_flows(
    below: Indices,
    above: Indices,
    up: Floats,
    down: Floats,
    harmonic: bool,
    charge: Floats,
    size: Floats,
    peclet: Floats,
    values: Floats,
    first: int,
    flow: Floats,
    rates: Floats,
) -> None:
    """The nodes begin at the column `first`. `rates` may be empty, and so may `peclet`."""
    species = len(up)
    height, uphill, downhill, least = 0.0, 1.0, 1.0, 0.5
    for link in range(len(below)):
        b, a = first + below[link], first + above[link]
        electric, squeeze = values[species, a] - values[species, b], values[-1, a] - values[-1, b]
        for k in range(species):
            rise = charge[k] * electric + size[k] * squeeze
            if len(peclet):
                rise -= peclet[k, link]
            if abs(rise) != height:  # which opposite charges share
                height = abs(rise)
                uphill, downhill, least = _factors(harmonic, height)
            forward = up[k, link] * (uphill if rise > 0 else downhill)
            backward = down[k, link] * (downhill if rise > 0 else uphill)
            onward, back = forward * values[k, b], backward * values[k, a]
            flow[k, link] = onward - back
            if len(rates):
                slope = least if rise > 0 else 1 - least
                rates[0, k, link], rates[1, k, link] = forward, backward
                rates[2, k, link] = (1 - slope) * onward + slope * back


@kernel()
def _factors(harmonic: bool, d: float) -> tuple[float, float, float]:
    """B(d), B(-d) and the scheme's `log_slope`, for a rise that is not negative."""
    growth = math.expm1(STEEPEST if d > STEEPEST else d)
    if harmonic:
        least = 1 / (2 + growth)
        return 2 * least, 2 * least * (1 + growth), least
    uphill = d / growth if d else 1.0
    least = 1 / d - 1 / growth if d > _GENTLE else 0.5 - d * (1 / 12 - d * d / 720)
    return uphill, uphill + d, least
