"""The flows that go with a converged iterate, with every balance closed.

The last correction is added to the flows rather than to the state, which gives a net flow digits
that the state cannot hold. What is then left over in a balance belongs to its noisiest channel.
So a fast reaction's rate comes from what it has made, and a slow one's from its law.
"""

from typing import NamedTuple

import numpy as np

from pnpcore.arrays import Floats, largest
from pnpcore.discrete.coupled.border import channel_weights
from pnpcore.discrete.coupled.compartments import Basis, net_supply
from pnpcore.discrete.coupled.system import System
from pnpcore.discrete.coupled.terms import Stage
from pnpcore.discrete.state import CoupledState
from pnpcore.linear.inverse import BreakdownError
from pnpcore.linear.ledger import ROUNDING
from pnpcore.nonlinear.coupled import closing
from pnpcore.nonlinear.coupled.iteration import Outcome
from pnpcore.nonlinear.solution import WANDER, Solution

_MARGIN = 100.0  # on the iteration's error, which is only estimated
_STORED = 1e6  # times what an endless step stores: a flow that is due to that alone, and is zero


class Accounts(NamedTuple):
    """Of a converged iterate, before its balances are closed."""

    stage: Stage
    state: CoupledState
    kept: Floats  # (compartment,): per unit time
    flows: Floats  # by channel
    weights: Floats
    accuracy: float
    direct: bool  # the linear solves were


class CoupledAudit:
    def __init__(self, system: System) -> None:
        self._system, self._parts = system, system.compartments
        parts, problem = self._parts, system.model.problem
        species, self._shape = len(problem.species.valence), (-1, len(problem.boundaries))
        channels = np.eye(parts.columns.shape[1])
        self._of_species = np.eye(species)[:, parts.species[~parts.on_wall]]

        # Matrices from the channels' flows to what is reported.
        start, self._outflow = (
            parts.link_start,
            np.zeros((species * len(problem.boundaries), len(channels))),
        )
        place = parts.species[start] * len(problem.boundaries) + parts.boundary[start]
        np.add.at(
            self._outflow, place[parts.on_wall[start]], -channels[parts.links][parts.on_wall[start]]
        )
        reactions = [rate.reaction for rate in system.reactions.all]
        extents = np.eye(len(reactions))[:, parts.rate_of] @ channels[parts.reactions]
        made = [r.stoichiometry * (r.boundary is None) for r in reactions]
        self._production = np.reshape(made, (-1, species)).T @ extents
        electrons = np.array([reaction.electrons for reaction in reactions])
        self._faradaic = (-electrons[:, np.newaxis] * extents)[electrons > 0]
        self._reports = np.vstack([self._production, self._faradaic, self._outflow])
        self._species_of = np.full(len(channels), -1)  # whose balance a channel shows the defect of
        self._species_of[parts.in_cells] = parts.species[~parts.on_wall]
        self._species_of[parts.links] = parts.species[start]
        self._initial = system.nodes.on_nodes(problem.species.initial)
        self._crossing = system.model.stiffness.diffusivity / system.model.stiffness.length**2
        self._capacitance = problem.by_boundary(system.field.capacitance(1.0))

    def __call__(
        self, outcome: Outcome, electrode: Floats | None = None, checked: bool = True
    ) -> Solution:
        """`electrode` is a change of the set potentials that went with the last correction."""
        system, parts, at, state = self._system, self._parts, outcome.at, outcome.state
        species, direct = system.nodes.species, outcome.linear.inverse.direct
        flows = parts.flows(at.rows, at.flow[parts.cut], at.circuits)
        flows += outcome.linear.channel_changes(parts, outcome.correction, electrode)
        scale = np.maximum(at.point.scale[species], state.nodes[species])
        weights = channel_weights(system, parts, outcome.linear.at, scale)
        kept = parts.sum(at.point.stage.inverse_dt.real * system.nodes.capacity * outcome.change)
        found = kept, flows, weights, outcome.accuracy, direct
        return self.closed(Accounts(at.point.stage, state, *found), checked)

    def closed(self, accounts: Accounts, checked: bool = True) -> Solution:
        stage, state, kept, flows, weights, accuracy, _ = accounts
        system, parts, nodes = self._system, self._parts, self._system.nodes
        inverse_dt, own = stage.inverse_dt.real, kept
        if (drain := system.supply.drain(stage.drive)) is not None:
            own = kept + parts.sum(drain * state.nodes[nodes.species])
        channels = parts.in_cells, self._species_of, parts.size, parts.reactions.start
        basis = parts.basis(closing.ranked(*channels, own, flows, weights))

        given = parts.given(stage.drive)
        supply = np.zeros(len(basis.totals)) if given is None else net_supply(basis.totals, given)
        excess = closing.close(basis.channels, basis.coefficients, supply, flows)
        defect = self._checked(excess, weights, accuracy if checked else np.inf)
        self._rescale(accounts, basis, excess[: parts.count] / inverse_dt, given is None)
        if stage.steady:
            amount = (system.scale(state)[nodes.species] @ nodes.capacity).sum()
            flows[np.abs(flows) < _STORED * inverse_dt * amount] = 0

        reports, first_outflow = self._reports.dot(flows), len(self._reports) - len(self._outflow)
        production = reports[: len(defect)]
        if stage.drive.source is not None:
            production += stage.drive.source.sum(axis=1)
        if drain is not None:
            production -= self._of_species @ (flows[: parts.count] - kept)[~parts.on_wall]
        outflow = reports[first_outflow:].reshape(self._shape)
        potential = largest(state.potential)
        return Solution(
            state,
            defect,
            outflow,
            production,
            reports[len(defect) : first_outflow],
            self._outflow_noise(accounts, outflow, potential),
            ROUNDING * (WANDER + potential) * self._capacitance,
        )

    def _checked(self, excess: Floats, weights: Floats, accuracy: float) -> Floats:
        """Each species' defect. Closing the balances must hide no more than the solver's error."""
        parts, names = self._parts, self._system.model.problem.species.names
        defect, size, channel = closing.defects(self._species_of, len(names), excess, weights)
        if size > _MARGIN * accuracy + closing.ROUND_OFF:
            name = names[parts.species[np.abs(parts.columns[: parts.count, channel]).argmax()]]
            raise BreakdownError(
                f"the amount of {name} was out of balance by {size:.1e}, "
                "which is more than the solver's error"
            )
        return defect

    def _rescale(self, accounts: Accounts, basis: Basis, surplus: Floats, unfed: bool) -> None:
        """Takes each compartment's surplus from its cells, in proportion to the room in them."""
        system, parts, state = self._system, self._parts, accounts.state
        nodes, stage = system.nodes, accounts.stage
        if (drain := system.supply.drain(stage.drive)) is not None:
            undrained = parts.sum(np.abs(drain)) == 0
            surplus, unfed = surplus * undrained, unfed and undrained.all()  # else it has left
        if unfed and len(basis.closed):
            # Aiming at the initial total itself keeps round-off from adding up over many steps.
            concentration, own = state.nodes[nodes.species], basis.channels[basis.closed]
            totals = basis.coefficients[basis.closed, : parts.count]
            drift = totals.dot(parts.sum(nodes.capacity * (concentration - self._initial)))
            whole = parts.sum(nodes.capacity * concentration)[own]
            slight = np.abs(drift - surplus[own]) < closing.ROUND_OFF * whole
            surplus[own[slight]] = drift[slight]
        closing.take(parts.label, nodes.capacity, bool(system.crowding), surplus, state.values)

    def _outflow_noise(self, accounts: Accounts, outflow: Floats, potential: float) -> Floats:
        """Rounding acts on what can cross the whole cell; the solver's error on the net flow."""
        problem, accuracy = self._system.nodes.problem, accounts.accuracy
        error = ROUNDING * (1 + potential) + (0.0 if accounts.direct else accuracy)
        stored = ROUNDING * abs(accounts.stage.inverse_dt)
        cells = problem.volume, problem.walls.cell, problem.walls.boundary, accounts.state.values
        noise = closing.outflow_noise(*cells, self._crossing, error, stored, accuracy, outflow)
        if not (accounts.stage.steady and accounts.direct):
            return noise
        # A minority carrier's contact passes far less than could cross the cell elsewhere.
        passing = np.where(self._species_of >= 0, accounts.weights, 0)
        one_way = (np.abs(self._outflow) @ passing).reshape(self._shape)
        return np.asarray(np.minimum(noise, error * one_way + accuracy * np.abs(outflow)))
