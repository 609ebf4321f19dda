"""Newton's matrix on all unknowns, with its border. The impedance uses it too."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from pnpcore.arrays import Floats, Indices, Numbers
from pnpcore.discrete.coupled.border import Border
from pnpcore.discrete.coupled.compartments import Compartments, net_supply
from pnpcore.discrete.coupled.products import flow_changes, local_changes
from pnpcore.discrete.coupled.system import Evaluation, System
from pnpcore.linear.blocks.kernels import add_outflows
from pnpcore.linear.blocks.matrix import BlockMatrix
from pnpcore.linear.blocks.solvers import BlockInverse, BlockMultigrid
from pnpcore.linear.inverse import BreakdownError

Forcing = Callable[[float], float]

_RESPONSE_ACCURACY = 1e-6
_GROUND = 1e-3  # of a cell's own capacitance: that which fixes the level of a floating potential
_SINGULAR = 1e-13  # a direction of the border that is this weak is left as it is
_NONE = np.empty(0, np.intp)


def _tightened(forcing: Forcing, size: float) -> float:
    return min(forcing(size), _RESPONSE_ACCURACY)


class Change(NamedTuple):
    nodes: Numbers  # (node, unknown)
    shift: Numbers  # (circuit,)
    error: float = 0.0  # relative, of the linear solve


class Linearised:
    def __init__(
        self, system: System, at: Evaluation, border: Border, lagged: BlockMultigrid | None = None
    ) -> None:
        assert at.links is not None
        self._system, self.at, self.border, self._links = system, at, border, at.links
        blocks, pins, nodes = at.terms.blocks, border.pins, system.nodes
        self._is_altered = bool(len(pins.node) or system.floating_bodies)
        if self._is_altered:
            self._pin_and_ground(blocks)
        reactions, scale = system.reactions, np.ascontiguousarray(at.point.scale.T)
        self._matrix = BlockMatrix(at.links, blocks, reactions.stoichiometry, reactions.kind, scale)
        self.inverse = BlockInverse(self._matrix, nodes.hierarchy, lagged)
        if len(border.totals):
            self._prepare_border()

    def _pin_and_ground(self, blocks: Numbers) -> None:
        """The pins and grounds are in the matrix alone, and not in the equations."""
        nodes, pins, links = self._system.nodes, self.border.pins, self._links
        grounds = [self._ground(body) for body in self._system.floating_bodies]
        self._altered = np.append(pins.node, [node for node, _ in grounds]).astype(np.intp)
        self._unaltered = blocks[self._altered]
        # A drain acts on the electrochemical potential, which also fixes an electroneutral cell's.
        self._drains = np.zeros((len(pins.node), nodes.unknowns))
        for drain, k, node, rate, concentration in zip(self._drains, *pins, strict=True):
            drain[k] = rate
            drain[nodes.potential] += rate * concentration * links.charge[k]
            drain[-1] += rate * concentration * links.size[k]
            blocks[node, k] += drain
        for node, capacitance in grounds:
            blocks[node, nodes.potential, nodes.potential] += capacitance

    def correction(self, at: Evaluation, forcing: Forcing) -> Change:
        """That Newton's method makes to an iterate, which may be a later one than the matrix's."""
        return self.solve(at.residual, self.imbalance(at), forcing)

    def imbalance(self, at: Evaluation) -> Numbers:
        """The residual of the border's rows."""
        border, parts = self.border, self.border.compartments
        if not len(border.totals):
            return np.empty(0)
        found: Numbers = border.coefficients.dot(
            parts.flows(at.rows, at.flow[parts.cut], at.circuits)
        )
        given = parts.given(at.point.stage.drive)
        return found if given is None else found + net_supply(border.totals, given)

    def solve(self, residual: Numbers, imbalance: Numbers, forcing: Forcing) -> Change:
        """The change that cancels the (row, node) residual, and the border's imbalance."""
        if len(imbalance):  # a border's flows are differences across single links
            forcing = partial(_tightened, forcing)
        x, error = self.inverse.solve(np.negative(residual.T, order="C"), forcing)
        shift = np.zeros(len(self._system.conductance), x.dtype)
        if len(imbalance):
            imbalance = imbalance + self._on_border(Change(x, shift))
            if len(self._dead) and imbalance[self._dead].any():
                raise BreakdownError("an electrode could pass no current")
            weights = self._inverse_border.dot(-imbalance)
            x += weights.dot(self._responses).reshape(x.shape)
            shift = weights[: len(shift)]
        if len(self._system.absent):
            x[:, self._system.absent] = 0  # which rounding would leave a trace of
        if self._is_altered:
            self._system.gauge(x[:, self._system.nodes.potential], shift)
        return Change(x, shift, error)

    def channel_changes(
        self, parts: Compartments, change: Change, electrode: Numbers | None = None
    ) -> Numbers:
        """Of the flow in each channel. `electrode` is a change of the set potentials."""
        rows, circuits = self._local_changes(change, electrode)
        return parts.flows(rows, self._flow_changes(change.nodes, *parts.cut), circuits)

    def effect(self, change: Change, electrode: Numbers | None = None) -> tuple[Numbers, Numbers]:
        """On the residual and on the border. Each link's flow is rounded once, for both."""
        system, parts, x = self._system, self.border.compartments, change.nodes
        rows, circuits = self._local_changes(change, electrode)
        shape = self._links.forward.shape
        flow = self._flow_changes(x, *np.indices(shape).reshape(2, -1)).reshape(shape)
        imbalance = self.border.coefficients @ parts.flows(rows, flow[parts.cut], circuits)
        walls, rise = system.nodes.walls, self._rise(change, electrode)
        rows[:, walls] = np.einsum("wrk,wk->rw", self._matrix.local[walls], x[walls])
        rows[:, walls] += self.at.terms.by_electrode * rise
        add_outflows(self._links.below, self._links.above, flow, rows)
        return rows, imbalance

    def _rise(self, change: Change, electrode: Numbers | None) -> Numbers:
        rise: Numbers = change.shift.dot(self._system.circuit_walls)
        return rise if electrode is None else rise + electrode

    def _local_changes(self, change: Change, electrode: Numbers | None) -> tuple[Numbers, Numbers]:
        system, x, at, circuits = self._system, change.nodes, self.at, change.shift
        rise = self._rise(change, electrode)
        rows = local_changes(self._matrix.local, at.wall_blocks, at.wall_by_electrode, x, rise)
        if self._is_altered:
            rows[:, self._altered] = np.einsum("wrk,wk->rw", self._unaltered, x[self._altered])
        if len(circuits):
            inverse_dt, field = at.point.stage.inverse_dt, system.field
            charge = field.capacitance(inverse_dt) * (rise - x[field.inner, system.nodes.potential])
            circuits = inverse_dt * system.circuit_walls.dot(charge) + system.conductance * circuits
        return rows, circuits

    def _flow_changes(self, x: Numbers, k: Indices, link: Indices) -> Numbers:
        return flow_changes(*self._links[:7], k, link, x)

    def _on_border(self, change: Change) -> Numbers:
        border = self.border
        values: Numbers = border.coefficients.dot(self.channel_changes(border.compartments, change))
        if len(border.pins.node):
            drained = (self._drains * change.nodes[border.pins.node]).sum(axis=1)
            values[len(change.shift) :] += self._own_drain * drained
        return values

    def _prepare_border(self) -> None:
        """The nodes' response to each of the border's unknowns, and its Schur complement."""
        system, pins, count = self._system, self.border.pins, len(self._system.conductance)
        if len(pins.node):
            self._own_drain = ~self.border.totals[count:].any(axis=1)
        supply, responses, columns = pins.rate * pins.concentration, [], []
        for index, unit in enumerate(np.eye(len(self.border.totals))):
            rhs = np.zeros(self._matrix.local.shape[:2], self._matrix.local.dtype)
            if index < count:
                rhs[system.nodes.walls] = -(
                    self.at.terms.by_electrode * system.circuit_walls[index]
                ).T
            else:
                rhs[pins.node[index - count], pins.species[index - count]] = supply[index - count]
            responses.append(self.inverse.solve(rhs, lambda _: _RESPONSE_ACCURACY)[0])
            columns.append(self._on_border(Change(responses[-1], unit[:count])))
            if index >= count:
                columns[-1][count:] -= self._own_drain * supply * unit[count:]
        self._responses, schur = (
            np.array(responses).reshape(len(responses), -1),
            np.array(columns).T,
        )
        if not np.isfinite(schur).all():
            raise BreakdownError("a concentration overflowed")
        if len(schur) == 1 and schur[0, 0]:
            self._dead, self._inverse_border = _NONE, 1 / schur
            return
        by_row = np.abs(schur).max(axis=1, keepdims=True)
        self._dead = np.flatnonzero(by_row == 0)
        by_row[self._dead] = 1
        by_column = np.abs(schur / by_row).max(axis=0, keepdims=True)
        by_column[by_column == 0] = 1
        scaled = schur / by_row / by_column
        inverse = np.linalg.pinv(scaled, _SINGULAR)
        self._inverse_border = inverse / by_column.T / by_row.T

    def _ground(self, body: np.ndarray) -> tuple[int, float]:
        nodes, point = self._system.nodes, self.at.point
        strength = self._links.charge[:-1] ** 2 @ point.scale[nodes.species]
        capacitance: Floats = nodes.capacity * strength
        capacitance += np.bincount(nodes.above, self._links.forward[-1], nodes.size)
        node = int((capacitance * body)[nodes.cells].argmax()) + nodes.counts.walls
        return node, _GROUND * float(capacitance[node])
