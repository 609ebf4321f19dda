"""The balances of whole regions, in which the flows between their own nodes cancel exactly.

A compartment is one species in a connected region, or on the wall beside one, or the charge of a
circuit's electrode. Channels lead out of them: what a compartment keeps for itself, its reservoir,
the links to another, and the reactions. All balances together are `columns @ flows + given = 0`.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pnpcore.arrays import Floats, Indices, Mask, Numbers
from pnpcore.discrete.coupled.nodes import Nodes
from pnpcore.discrete.coupled.reactions import Rate
from pnpcore.discrete.coupled.tallies import add_by_label, by_decade, pivot_in_order
from pnpcore.discrete.drive import Drive

_ZERO = 1e-10  # a sum of stoichiometric coefficients below this is rounding
_CANCELLED = 1e-12  # likewise of given flows, relatively


class Basis(NamedTuple):
    """The heaviest independent channels, and for each a total that no other of them alters."""

    channels: Indices
    totals: Floats  # (total, compartment)
    coefficients: Floats  # (total, channel); only lighter channels than its own appear
    closed: Indices  # the totals that nothing alters but what the cells keep


class Compartments:
    def __init__(self, nodes: Nodes, joined: Mask, mobile: Mask, rates: list[Rate]) -> None:
        """The masks are (species, link): those that stay within a region, and those it passes."""
        self._nodes = nodes
        self.label, zone, self.is_mobile = _labels(nodes, joined, mobile)
        self.count = count = len(self.is_mobile)
        first = np.unique(self.label, return_index=True)[1]
        self.species, self.node = np.divmod(first, nodes.size)  # any one of its nodes
        self.on_wall = self.node < nodes.counts.walls
        self.boundary = np.append(nodes.problem.walls.boundary, -1)[
            np.where(self.on_wall, self.node, -1)
        ]
        circuits = np.array([circuit.boundary for circuit in nodes.problem.circuits], int)
        # The charge that a unit brings from a circuit's electrode into each compartment.
        self.charge = (circuits[:, np.newaxis] == self.boundary) * nodes.problem.species.valence[
            self.species
        ]
        self.size = count + len(circuits)
        own, entering = np.eye(self.size), np.vstack([-np.eye(count), self.charge])

        self.held = np.unique(self.label[np.nonzero(nodes.problem.species.wall_weights)])
        below, above = self.label[:, nodes.below], self.label[:, nodes.above]
        is_wall = np.arange(len(nodes.below)) < nodes.counts.walls
        k, link = np.nonzero((below != above) & (mobile | is_wall))
        self.cut = k.copy(), link.copy()
        pairs, channel = np.unique(below[self.cut] * count + above[self.cut], return_inverse=True)
        self.link_start, link_end = np.divmod(pairs, count)
        self.cut_channel = self.size + len(self.held) + channel

        # (row, node): the channel that each of the nodes' terms belongs to, or -1.
        self.channel = np.full((max([len(mobile), *(r.row + 1 for r in rates)]), nodes.size), -1)
        self.channel[nodes.species], start = self.label, self.size + len(self.held) + len(pairs)
        reactions, self.rate_of = [np.zeros((self.size, 0))], np.empty(0, np.intp)
        for index, rate in enumerate(rates):
            _, at, channel = np.unique(zone[rate.place], return_index=True, return_inverse=True)
            self.channel[rate.row, rate.place] = start + len(self.rate_of) + channel
            labels = self.label[:, rate.place][:, at]
            reactions.append(entering[:, labels.T] @ rate.reaction.stoichiometry)
            self.rate_of = np.append(self.rate_of, np.full(len(at), index))
        parts = own, -entering[:, self.held], own[:, self.link_start] - own[:, link_end]
        self.columns = tidy(np.hstack([*parts, *reactions]))
        ends = np.cumsum([part.shape[1] for part in parts]).tolist()
        self.own, self.reservoirs, self.links, self.reactions = map(
            slice, [0, *ends], [*ends, None]
        )
        self.in_cells = np.zeros(self.columns.shape[1], bool)  # the channels of what cells keep
        self.in_cells[:count] = ~self.on_wall
        self._basis = lru_cache(maxsize=64)(self._eliminate)

    def sum(self, values: Floats) -> Floats:
        """By compartment, from values for each (species, node)."""
        totals = np.zeros(self.count)
        add_by_label(self.label.ravel(), values.ravel(), totals)
        return totals

    def flows(self, rows: Numbers, cut_flows: Numbers, circuits: Numbers) -> Numbers:
        """By channel, from the nodes' rows. Those of the reservoirs are not known, and are 0."""
        flows = np.zeros(len(self.in_cells), rows.dtype)
        add_by_label(self.channel.ravel(), rows.ravel(), flows)
        add_by_label(self.cut_channel, cut_flows, flows)
        if len(circuits):
            flows[self.count : self.size] = circuits
        return flows

    def given(self, drive: Drive) -> Floats | None:
        """The sources, set fluxes and set currents in each balance; None if there are none."""
        if drive.source is None and drive.wall_source is None and drive.current is None:
            return None
        supply = np.zeros(self.label.shape)
        for place, values in (
            (self._nodes.cells, drive.source),
            (self._nodes.walls, drive.wall_source),
        ):
            if values is not None:
                supply[:, place] = values
        entering = self.sum(supply)
        current = 0.0 if drive.current is None else drive.current
        return np.append(-entering, self.charge @ entering - current)

    def basis(self, weights: Floats, extra: Indices | None = None) -> Basis:
        """Weights are by channel, and then for a drain on each of the `extra` compartments.

        Only their decades count, so that the same few orders recur. A channel of weight 0 is last.
        """
        order = by_decade(weights).tobytes()
        return self._basis(order, b"" if extra is None else extra.tobytes())

    def _eliminate(self, order: bytes, extra: bytes) -> Basis:
        unit = np.eye(self.size)
        drains = unit[:, np.frombuffer(extra, np.intp)]
        table = np.ascontiguousarray(np.hstack([self.columns, drains, unit]))
        channels = pivot_in_order(table, np.frombuffer(order, np.intp), _ZERO)
        table = tidy(table[: len(channels)])
        coefficients = table[:, : len(self.in_cells)].copy()
        closed = np.flatnonzero(~coefficients[:, ~self.in_cells].any(axis=1))
        return Basis(channels, table[:, -self.size :], coefficients, closed)


def tidy(coefficients: Floats) -> Floats:
    return np.where(np.abs(coefficients) > _ZERO, coefficients, 0.0)


def net_supply(totals: Floats, given: Floats) -> Floats:
    """To each total. Supplies that cancel but for rounding do so exactly."""
    net = totals @ given
    return np.where(np.abs(net) > _CANCELLED * (np.abs(totals) @ np.abs(given)), net, 0.0)


def _labels(nodes: Nodes, joined: Mask, mobile: Mask) -> tuple[Indices, Indices, Mask]:
    """Each (species, node)'s compartment, each node's zone, and which compartments are mobile.

    In a zone all species stay within one compartment each. One that cannot move has a compartment
    for each zone.
    """
    regions, zone = [], np.zeros(nodes.size - nodes.counts.walls, np.intp)
    for stays, passes in zip(joined, mobile, strict=True):
        moves = np.zeros(nodes.size, bool)
        moves[nodes.below[passes]] = moves[nodes.above[passes]] = True
        regions.append(region := np.where(moves[nodes.cells], 1 + nodes.regions(stays), 0))
        if np.ptp(region):
            zone = np.unique(zone * (region.max() + 1) + region, return_inverse=True)[1]
    walls, zones = nodes.problem.walls, int(zone.max()) + 1
    on_walls = np.unique(walls.boundary * zones + zone[walls.cell], return_inverse=True)[1]
    labels: list[Indices] = []
    is_mobile: list[Mask] = []
    for region in regions:
        found, label = np.unique(np.where(region > 0, zones + region, zone), return_inverse=True)
        start, count = sum(map(len, is_mobile)), int(on_walls.max(initial=-1)) + 1
        labels.append(start + np.append(on_walls, count + label))
        is_mobile += [np.zeros(count, bool), found > zones]
    return np.array(labels), np.append(zones + on_walls, zone), np.concatenate(is_mobile)
