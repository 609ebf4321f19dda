"""An undamped step in 1D as one compiled call, which chains the kernels that `System` calls.

It serves where those are all the physics there is: mass action in a supported electrolyte, with
reservoirs and at most one circuit. Any other step, or one that fails here, is `CoupledNewton`'s.
"""

# The tables are tuples whose lengths mypy cannot see, and Numba checks every call itself.
# mypy: disable-error-code="call-arg"

from typing import Any

import numpy as np

from pnpcore.arrays import EPSILON, Floats
from pnpcore.discrete.coupled.border import Borders, one_way_flows
from pnpcore.discrete.coupled.compartments import net_supply
from pnpcore.discrete.coupled.passage import even_flows
from pnpcore.discrete.coupled.products import flow_changes, local_changes
from pnpcore.discrete.coupled.reactions import add_mass_action
from pnpcore.discrete.coupled.reservoirs import add_exchange
from pnpcore.discrete.coupled.supply import add_storage
from pnpcore.discrete.coupled.system import System, scale_of
from pnpcore.discrete.coupled.tallies import add_by_label
from pnpcore.discrete.coupled.terms import Stage
from pnpcore.discrete.state import CoupledState
from pnpcore.linear.blocks.kernels import add_outflows, invert, sweep
from pnpcore.linear.jit import kernel
from pnpcore.nonlinear.coupled.audit import Accounts
from pnpcore.nonlinear.coupled.damping import LINEAR, advanced
from pnpcore.nonlinear.coupled.iteration import RUNAWAY, SAFETY
from pnpcore.nonlinear.work import Work

_MOST_ITERATIONS = 6


def can_chain(system: System) -> bool:
    problem, settings = system.model.problem, system.model.settings
    laws = any(reaction.law for reaction in problem.chemistry.reactions)
    more = problem.flow or problem.species.source or problem.species.wall_source or system.crowding
    plain = system.field.level == "supported" and system.passage.is_even and not (laws or more)
    small = len(problem.shape) == 1 and isinstance(system.passage.counts[0], np.ndarray)
    usual = settings.safeguards and settings.max_iterations >= _MOST_ITERATIONS
    return plain and small and usual and len(problem.circuits) < 2


class ChainedNewton:
    def __init__(self, system: System, borders: Borders) -> None:
        self._system, self._border, parts = system, borders.plain, system.compartments
        reactions, walls = system.reactions, system.circuit_walls.sum(axis=0)
        layers, coefficients = walls * system.field.capacitance(1.0), self._border.coefficients
        self._tables = (
            (system.nodes.capacity, reactions.table, system.passage.table, system.reservoirs.table),
            (system.passage.counts, reactions.stoichiometry, reactions.kind, system.absent),
            (parts.channel.ravel(), *parts.cut, parts.cut_channel, parts.count),
            (walls, layers, float(system.conductance.sum()), coefficients.sum(axis=0)),
            (system.share, system.floor, system.is_linear, system.model.settings.tolerance),
        )
        self._supply: tuple[Floats | None, float] = None, 0.0  # the last, after its set current

    def solve(self, stage: Stage, guess: CoupledState, work: Work) -> Accounts | None:
        drive, before, parts = stage.drive, stage.before.values, self._system.compartments
        if drive.current is not self._supply[0] and (given := parts.given(drive)) is not None:
            self._supply = drive.current, float(net_supply(self._border.totals, given)[0])
        rounding = EPSILON * (1 + self._system.fastest_rate / stage.inverse_dt.real)
        data = drive.wall_potential, stage.drive_before.wall_potential, self._supply[1]
        iterations, values, kept, flows, weights = _iterate(
            *self._tables, *data, stage.inverse_dt.real, rounding, before, guess.values
        )
        if not iterations:
            return None
        work.nonlinear_solves += 1
        work.iterations += iterations
        weights[parts.reservoirs], tolerance = np.inf, self._system.model.settings.tolerance
        return Accounts(stage, guess.like(values), kept, flows, weights, tolerance, direct=True)


@kernel()
def _iterate(
    pieces: Any,
    matrix: Any,
    channels: Any,
    circuit: Any,
    judging: Any,
    potential: Floats,
    potential_before: Floats,
    supply: float,
    inverse_dt: float,
    rounding: float,
    before: Floats,
    values: Floats,
) -> tuple[int, Floats, Floats, Floats, Floats]:
    """The iterations or 0, the values, what the compartments keep, and the flows and weights."""
    capacity, (below, above, _, _, _, charge, size) = pieces[0], pieces[2]
    (counts, stoichiometry, kind, absent), (share, floor, is_linear, tolerance) = matrix, judging
    walls, layers, conductance, coefficients = circuit
    species, first, count = len(floor), values.shape[1] - len(capacity), len(coefficients)
    cut, admittance = channels[1:3], inverse_dt * _dot(layers, walls) + conductance
    change, scale = np.empty(floor.shape), scale_of(values, first, share, floor)
    for k in range(species):
        for i in range(len(capacity)):
            change[k, i] = values[k, first + i] - before[k, first + i]

    for iteration in range(1, _MOST_ITERATIONS + 1):
        shift, electrode = values[species, 0] if first else 0.0, potential.copy()
        current = conductance * shift
        for wall in range(len(walls) if first else 0):
            rise = (potential[wall] - potential_before[wall]) + (shift - before[species, 0])
            electrode[wall] += shift * walls[wall]
            current += inverse_dt * layers[wall] * rise
        at = _evaluate(pieces, len(counts[2]), values, change, scale, electrode, inverse_dt)
        rows, flow, residual, blocks, wall_blocks, by_electrode, rates = at
        links, inverses = (below, above, rates[0], rates[1], rates[2], charge, size), blocks.copy()
        invert(*links, counts, inverses, stoichiometry, kind, scale.T.copy(), True, 0.0)
        x = sweep(*links, counts, inverses, _negated(residual, len(capacity)))
        passing, step, rise_of_walls = np.empty(len(cut[0])), np.zeros(first), np.zeros(len(walls))
        for j in range(len(passing)):
            passing[j] = flow[cut[0][j], cut[1][j]]
        flows = _by_channel(channels, count, rows, passing, current)
        local = blocks, wall_blocks, by_electrode
        if first:  # the circuit's row, by its Schur complement
            response = sweep(*links, counts, inverses, _negated(by_electrode * walls, len(x)))
            own = _changes(channels, count, links, local, response, walls, admittance)
            plain = _changes(channels, count, links, local, x, rise_of_walls, 0.0)
            step[0] = -(_dot(coefficients, flows) + supply + _dot(coefficients, plain))
            step[0] /= _dot(coefficients, own)
            x, rise_of_walls = x + step[0] * response, step[0] * walls
            if not (abs(step[0]) < LINEAR and abs(shift) < RUNAWAY / 2):
                break
        for k in absent:
            for i in range(len(x)):
                x[i, k] = 0

        values, change, altered = advanced(values, before, change, scale, x, step, False)
        earlier, scale = scale, scale_of(values, first, share, floor)
        moved = abs(step[0]) if first else 0.0
        for k in range(species):
            for i in range(len(x)):
                relative = abs(x[i, k]) / max(scale[k, i], earlier[k, i])
                moved = max(moved, relative) if relative < np.inf else np.inf
                earlier[k, i] = max(earlier[k, i], values[k, first + i])
        error = rounding + (0.0 if is_linear else moved)
        if (moved if altered > tolerance else min(SAFETY * error, 1) * moved) < tolerance:
            current = admittance * step[0] if first else 0.0
            flows += _changes(channels, count, links, local, x, rise_of_walls, current)
            sizes, kept = earlier[:species], np.zeros(channels[4])
            stored = inverse_dt * capacity * change
            add_by_label(channels[0][: stored.size], stored.reshape(stored.size), kept)
            rows, passing = one_way_flows(*links[:4], *cut, blocks, inverse_dt, capacity, sizes)
            weights = _by_channel(channels, count, rows, passing, 0.0)
            return iteration, values, kept, flows, weights
    return 0, values, coefficients, coefficients, coefficients


@kernel()
def _evaluate(
    pieces: Any,
    height: int,
    values: Floats,
    change: Floats,
    scale: Floats,
    electrode: Floats,
    inverse_dt: float,
) -> tuple[Floats, Floats, Floats, Floats, Floats, Floats, Floats]:
    """As `System.evaluate`, for nodes with `height` rows."""
    capacity, reactions, passage, reservoirs = pieces
    (unknowns, nodes), links, walls = scale.shape, len(passage[0]), len(electrode)
    value, blocks = np.zeros((height, nodes)), np.zeros((nodes, height, unknowns))
    flow, rates = np.zeros((unknowns, links)), np.zeros((3, unknowns, links))
    first, by_electrode = values.shape[1] - nodes, np.zeros((height, walls))
    add_storage(inverse_dt, capacity, change, value, blocks)
    add_mass_action(*reactions, values, first, electrode, scale, value, blocks, by_electrode)
    even_flows(*passage, np.zeros((0, 0)), values, first, flow, rates)
    rows, wall_blocks = value.copy(), blocks[:walls].copy()
    add_outflows(passage[0], passage[1], flow, value)
    add_exchange(*reservoirs, values, first, value, blocks)
    return rows, flow, value, blocks, wall_blocks, by_electrode, rates


@kernel()
def _changes(
    channels: Any, count: int, links: Any, local: Any, x: Floats, rise: Floats, current: float
) -> Floats:
    """As `Linearised.channel_changes`."""
    passing = flow_changes(*links, channels[1], channels[2], x)
    return _by_channel(channels, count, local_changes(*local, x, rise), passing, current)


@kernel()
def _by_channel(channels: Any, count: int, rows: Floats, passing: Floats, current: float) -> Floats:
    """As `Compartments.flows`."""
    flows = np.zeros(count)
    add_by_label(channels[0], rows.reshape(rows.size), flows)
    add_by_label(channels[3], passing, flows)
    if current:
        flows[channels[4]] = current
    return flows


@kernel()
def _negated(rows: Floats, nodes: int) -> Floats:
    """A (node, row) right-hand side, from (row, node) values for the first nodes."""
    rhs = np.zeros((nodes, len(rows)))
    for row in range(len(rows)):
        for i in range(rows.shape[1]):
            rhs[i, row] = -rows[row, i]
    return rhs


@kernel()
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for j in range(len(a)):
        total += a[j] * b[j]
    return total
