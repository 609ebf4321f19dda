"""The few equations of Newton's system that span many nodes.

A circuit has one, for its electrode's current. And in a long step, or a steady state, the amount
in a closed region hangs on terms that the rounding of the flows within it would swamp. Such a
region is pinned to a weak drain, which makes the matrix regular, and a supply of unknown size makes
up for the drain. The equation for that supply is the balance of a whole total, from which those
flows have cancelled.
"""

from typing import NamedTuple

import numpy as np

from pnpcore.arrays import Floats, Indices, Numbers
from pnpcore.discrete.coupled.compartments import Compartments, tidy
from pnpcore.discrete.coupled.system import Evaluation, System
from pnpcore.linear.jit import kernel

_WEAK = 1e-8  # of the one-way flows in a compartment: what leaves elimination half of its digits
_PIN = 1e-7  # of the same: the drain's flow
_TRACE = 1e-60  # of its scale: what stands in for a concentration of zero
_WELL, _MOST_LEVELS = 1e6, 8  # a ratio of concentrations that may part two wells, and how many
_MOST_WELLS, _MOST_REGIONS = 8, 200


class Pins(NamedTuple):
    species: Indices
    node: Indices
    rate: Floats  # per unit of concentration
    concentration: Floats


class Border(NamedTuple):
    """Rows are for the circuits, and then the pins. A pin with no total equals its own drain."""

    compartments: Compartments
    pins: Pins
    totals: Floats  # (row, compartment)
    coefficients: Floats  # (row, channel)


_NO_PINS = Pins(np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0), np.empty(0))


def channel_weights(
    system: System, parts: Compartments, at: Evaluation, concentration: Floats
) -> Floats:
    """The one-way flow in each channel, which is what its rounding is proportional to."""
    nodes, links, stage = system.nodes, at.links, at.point.stage
    assert links is not None
    passing = links.below, links.above, links.forward, links.backward, *parts.cut
    reacting = at.terms.blocks, abs(stage.inverse_dt), nodes.capacity
    rows, one_way = one_way_flows(*passing, *reacting, concentration)
    own = rows[nodes.species]
    if (drain := system.supply.drain(stage.drive)) is not None:
        own += np.abs(drain) * concentration
    if system.field.lumps_ions:
        own[:, nodes.walls] += np.abs(at.wall_by_electrode[nodes.species])
    circuits = system.conductance
    if len(circuits):
        admittance = np.abs(stage.inverse_dt * system.field.capacitance(stage.inverse_dt))
        circuits = circuits + system.circuit_walls.dot(admittance)
    weights: Floats = parts.flows(rows, one_way, circuits)
    weights[parts.reservoirs] = np.inf
    return weights


@kernel()
def one_way_flows(
    below: Indices,
    above: Indices,
    forward: Floats,
    backward: Floats,
    species: Indices,
    links: Indices,
    blocks: Numbers,
    inverse_dt: float,
    capacity: Floats,
    concentration: Floats,
) -> tuple[Floats, Floats]:
    """What is stored and what reacts in each (row, node), and what passes each of those links."""
    rows, passing = np.zeros((blocks.shape[1], len(capacity))), np.empty(len(links))
    for i in range(len(capacity)):
        for k in range(len(concentration)):
            rows[k, i] = inverse_dt * capacity[i] * concentration[k, i]
            for row in range(blocks.shape[2], blocks.shape[1]):
                rows[row, i] += abs(blocks[i, row, k]) * concentration[k, i]
    for j in range(len(links)):
        k, link = species[j], links[j]
        passing[j] = forward[k, link] * concentration[k, below[link]]
        passing[j] += backward[k, link] * concentration[k, above[link]]
    return rows, passing


class Borders:
    """Chooses the border for each matrix."""

    def __init__(self, system: System) -> None:
        self._system = system
        self.plain = self._without_pins(system.compartments)
        self._split: tuple[bytes, Border] | None = None

    def is_short(self, inverse_dt: complex) -> bool:
        """Whether storage alone fixes every amount, so that no pin is needed."""
        return abs(inverse_dt) > _WEAK * self._system.fastest_rate

    def at(self, at: Evaluation) -> Border:
        system, point, links = self._system, at.point, at.links
        if self.is_short(point.stage.inverse_dt):
            return self.plain
        assert links is not None
        nodes, species = system.nodes, system.nodes.species
        concentration = point.state.nodes[species] + _TRACE * point.scale[species]
        plain = self._around_wells(concentration)
        parts = plain.compartments
        leaving = np.zeros(concentration.shape)
        for row, forward, backward in zip(leaving, links.forward, links.backward, strict=False):
            row += np.bincount(nodes.below, forward, nodes.size)
            row += np.bincount(nodes.above, backward, nodes.size)
        leaving *= concentration
        gross = parts.sum(leaving)
        weights = channel_weights(system, parts, at, concentration)

        # A reaction may be one-way, so only storage and reservoirs are trusted to fix an amount.
        mobile, without = np.flatnonzero(parts.is_mobile), weights.copy()
        without[parts.reactions] = -1
        drains = parts.basis(np.append(without, _WEAK * gross[mobile]), mobile).channels
        pinned = mobile[np.sort(drains[drains >= len(weights)]) - len(weights)]
        if not len(pinned) and not len(plain.totals):
            return plain

        rows = np.append(np.arange(parts.count, parts.size), pinned)
        noise = np.append(np.abs(plain.totals[:, : parts.count]) @ gross, gross[pinned])
        basis = parts.basis(np.append(weights, np.where(noise > 0, _WEAK * noise, -1)), rows)
        totals = np.vstack([plain.totals, np.zeros((len(pinned), parts.size))])
        weak = basis.channels >= len(weights)
        totals[basis.channels[weak] - len(weights)] = basis.totals[weak]
        k = parts.species[pinned]
        node = np.where(parts.label[k] == pinned[:, np.newaxis], leaving[k], -1).argmax(axis=1)
        pins = Pins(k, node, _PIN * gross[pinned] / concentration[k, node], concentration[k, node])
        return Border(parts, pins, totals, tidy(totals @ parts.columns))

    def _without_pins(self, parts: Compartments) -> Border:
        """A circuit's current is that of its wall's links, for the species that it passes."""
        circuits = slice(parts.count, parts.size)
        others = parts.columns[:, parts.own.stop :]
        passing = np.abs(others[circuits]) @ np.abs(others[: parts.count]).T > 0
        totals = np.hstack([parts.charge * passing, np.eye(parts.size - parts.count)])
        return Border(parts, _NO_PINS, totals, tidy(totals @ parts.columns))

    def _around_wells(self, concentration: Floats) -> Border:
        """Regions that a species is nearly kept out of may cut it into several amounts."""
        system, nodes = self._system, self._system.nodes
        cells = concentration[:, nodes.cells]
        depth = np.log(cells.max(axis=1, keepdims=True) / concentration) // np.log(_WELL)
        depth = np.clip(depth, 0, _MOST_LEVELS).astype(int) * nodes.wet
        for row, weights in zip(depth, system.passage.weights, strict=True):
            if row.any():
                top = (row == 0) & nodes.wet
                wells = nodes.regions(top[nodes.below] & top[nodes.above] & (weights > 0))
                row *= 1 < len(np.unique(wells[top[nodes.cells]])) <= _MOST_WELLS
        if not depth.any():
            return self.plain
        joined = depth[:, nodes.below] == depth[:, nodes.above]
        wet = nodes.wet[nodes.cells]
        if sum(len(np.unique(nodes.regions(row)[wet])) for row in joined) > _MOST_REGIONS:
            return self.plain  # an iterate that is all noise
        if system.level is not None:
            depth += (_MOST_LEVELS + 1) * system.level
        if self._split is None or self._split[0] != depth.tobytes():
            self._split = depth.tobytes(), self._without_pins(system.compartments_at(depth))
        return self._split[1]
