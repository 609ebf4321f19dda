"""The flows that go with a converged iterate, with every balance closed.

The last correction is added to the flows rather than to the state, which gives a net flow digits
that the state cannot hold. What is then left over in a balance belongs to its noisiest channel.
So a fast reaction's rate comes from what it has made, and a slow one's from its law.
"""

import numpy as np

from pnpcore.arrays import Floats, largest
from pnpcore.discrete.coupled.border import channel_weights
from pnpcore.discrete.coupled.compartments import Basis, net_supply
from pnpcore.discrete.coupled.system import System
from pnpcore.linear.inverse import BreakdownError
from pnpcore.linear.ledger import ROUNDING
from pnpcore.nonlinear.coupled.iteration import Outcome
from pnpcore.nonlinear.solution import Solution, charge_rounding

_ROUND_OFF = 1e-13  # of an amount, or of a one-way flow
_MARGIN = 100.0  # on the iteration's error, which is only estimated
_STORED = 1e6  # times what an endless step stores: a flow that is due to that alone, and is zero
_TINY = 1e-300


class CoupledAudit:
    def __init__(self, system: System) -> None:
        self._system, self._parts = system, system.compartments
        parts, problem = self._parts, system.model.problem
        species, self._shape = len(problem.species.valence), (-1, len(problem.boundaries))
        channels = np.eye(parts.columns.shape[1])
        self._in_cells = np.zeros(len(channels), bool)
        self._in_cells[: parts.count] = ~parts.on_wall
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
        self._species_of = np.full(len(channels), -1)  # whose balance a channel shows the defect of
        self._species_of[self._in_cells] = parts.species[~parts.on_wall]
        self._species_of[parts.links] = parts.species[start]
        self._initial = system.nodes.on_nodes(problem.species.initial)
        self._capacitance = problem.by_boundary(system.field.capacitance(1.0))

    def __call__(
        self, outcome: Outcome, electrode: Floats | None = None, checked: bool = True
    ) -> Solution:
        """`electrode` is a change of the set potentials that went with the last correction."""
        system, parts, at, state = self._system, self._parts, outcome.at, outcome.state
        nodes, stage = system.nodes, at.point.stage
        inverse_dt, concentration = stage.inverse_dt.real, state.nodes[nodes.species]
        flows = parts.flows(at.rows, at.flow[parts.cut], at.circuits)
        flows += outcome.linear.channel_changes(parts, outcome.correction, electrode)
        kept, drain = inverse_dt * nodes.capacity * outcome.change, system.supply.drain(stage.drive)
        sideways = 0.0 if drain is None else drain * concentration
        flows[self._in_cells] = parts.sum(kept + sideways)[~parts.on_wall]
        scale = np.maximum(at.point.scale[nodes.species], concentration)
        weights = channel_weights(system, parts, outcome.linear.at, scale)
        rates = flows[parts.reactions]
        rates[np.abs(rates) < _ROUND_OFF * weights[parts.reactions]] = 0
        weights[parts.count : parts.size] = np.inf  # a circuit's current is reported as it is found

        basis, found = parts.basis(np.where(weights > 0, weights, -1 + self._needed)), flows.copy()
        flows[basis.channels] = 0
        due = -basis.coefficients @ flows
        if (given := parts.given(stage.drive)) is not None:
            due -= net_supply(basis.totals, given)
        flows[basis.channels] = due
        excess = (found - flows) / (weights + _TINY)
        defect = self._checked(excess, outcome.accuracy if checked else np.inf)
        self._rescale(outcome, basis, found - flows, given is None)
        if stage.steady:
            flows[np.abs(flows) < _STORED * inverse_dt * (scale @ nodes.capacity).sum()] = 0

        production = self._production @ flows
        if stage.drive.source is not None:
            production += stage.drive.source.sum(axis=1)
        if drain is not None:
            lost = flows[self._in_cells] - parts.sum(kept)[~parts.on_wall]
            production -= self._of_species @ lost
        outflow = (self._outflow @ flows).reshape(self._shape)
        return Solution(
            state,
            defect,
            outflow,
            production,
            self._faradaic @ flows,
            self._outflow_noise(outcome, outflow),
            charge_rounding(self._capacitance, state.potential),
        )

    @property
    def _needed(self) -> Floats:
        """1 for the channels that can take up any imbalance, even if nothing flows in them."""
        return (self._species_of >= 0).astype(float)

    def _checked(self, excess: Floats, accuracy: float) -> Floats:
        """Each species' defect. Closing the balances must hide no more than the solver's error."""
        parts, names = self._parts, self._system.model.problem.species.names
        size = np.nan_to_num(np.abs(excess))
        if size.max() > _MARGIN * accuracy + _ROUND_OFF:
            name = names[
                parts.species[np.abs(parts.columns[: parts.count, size.argmax()]).argmax()]
            ]
            raise BreakdownError(
                f"the amount of {name} was out of balance by {size.max():.1e}, "
                "which is more than the solver's error"
            )
        own = size * (self._species_of == np.arange(len(names))[:, np.newaxis])
        defect: Floats = excess[own.argmax(axis=1)] * own.any(axis=1)
        return defect

    def _rescale(self, outcome: Outcome, basis: Basis, excess: Floats, unfed: bool) -> None:
        """Takes each compartment's excess from its cells, in proportion to the room in them."""
        system, parts, state = self._system, self._parts, outcome.state
        nodes, stage = system.nodes, outcome.at.point.stage
        concentration = state.nodes[nodes.species]
        surplus = np.where(parts.on_wall, 0, excess[: parts.count]) / stage.inverse_dt.real
        if (drain := system.supply.drain(stage.drive)) is not None:
            undrained = parts.sum(np.abs(drain)) == 0
            surplus, unfed = surplus * undrained, unfed and undrained.all()  # else it has left
        if unfed:
            # Aiming at the initial total itself keeps round-off from adding up over many steps.
            closed = self._in_cells[basis.channels] & ~basis.coefficients[:, ~self._in_cells].any(1)
            if closed.any():
                totals = basis.coefficients[closed, : parts.count]
                drift = totals @ parts.sum(nodes.capacity * (concentration - self._initial))
                own = basis.channels[closed]
                whole = parts.sum(nodes.capacity * concentration)[own]
                slight = np.abs(drift - surplus[own]) < _ROUND_OFF * whole
                surplus[own[slight]] = drift[slight]
        if not surplus.any():
            return
        movable = concentration * np.exp(-state.nodes[-1]) if system.crowding else concentration
        held = parts.sum(nodes.capacity * movable)
        share = np.divide(surplus, held, out=np.zeros_like(held), where=np.abs(surplus) < held / 2)
        concentration -= movable * share[parts.label]

    def _outflow_noise(self, outcome: Outcome, outflow: Floats) -> Floats:
        """Rounding acts on what can cross the whole cell; the solver's error on the net flow."""
        system, state = self._system, outcome.state
        nodes, stage = system.nodes, outcome.at.point.stage
        amounts = state.concentration @ nodes.capacity[nodes.cells]
        crossing = amounts * system.model.stiffness.diffusivity / system.model.stiffness.length**2
        error = ROUNDING * (1 + largest(state.potential))
        if not outcome.linear.inverse.direct:
            error += outcome.accuracy
        cell = nodes.problem.walls.cell
        beside = state.concentration[:, cell] * nodes.problem.volume[cell]
        stored = ROUNDING * abs(stage.inverse_dt) * nodes.problem.by_boundary(beside)
        noise = error * crossing[:, np.newaxis] + stored + outcome.accuracy * np.abs(outflow)
        return np.where(outflow != 0, noise, 0.0)
