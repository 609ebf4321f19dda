"""All the pieces of one problem, and their sum at an iterate."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pnpcore.arrays import Floats, Indices, Mask, Numbers
from pnpcore.discrete.coupled.compartments import Compartments
from pnpcore.discrete.coupled.crowding import Crowding
from pnpcore.discrete.coupled.field import Field
from pnpcore.discrete.coupled.nodes import Nodes
from pnpcore.discrete.coupled.passage import Passage
from pnpcore.discrete.coupled.reactions import Reactions, absent_species
from pnpcore.discrete.coupled.reservoirs import Reservoirs
from pnpcore.discrete.coupled.supply import Supply
from pnpcore.discrete.coupled.terms import Physics, Point, Stage, Terms
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import Model
from pnpcore.discrete.state import CoupledState
from pnpcore.linear.blocks.kernels import add_outflows
from pnpcore.linear.blocks.matrix import Links
from pnpcore.linear.jit import kernel

_NEGLIGIBLE = 1e-6  # of a species' mean: smaller values are solved to absolute accuracy
_BARRIER = 10.0  # kT: regions whose energies differ by this much get balances of their own


@dataclass(slots=True)
class Evaluation:
    """The equations at one iterate. `rows` and `blocks` leave out the links and what is given."""

    point: Point
    rows: Numbers  # (row, node)
    flow: Floats  # (field, link)
    circuits: Numbers  # what each electrode's layer and resistor take of its current
    residual: Numbers  # (row, node): of the whole equations
    terms: Terms  # with the reservoirs
    links: Links | None
    wall_blocks: Numbers  # (wall, row, unknown), without the reservoirs
    wall_by_electrode: Numbers  # (row, wall), likewise


class System:
    def __init__(self, model: Model) -> None:
        self.model, problem = model, model.problem
        self.nodes = nodes = Nodes(problem, model.lattice)
        self.field, self.reactions = Field(nodes), Reactions(nodes)
        self.rows = nodes.unknowns + self.reactions.stoichiometry.shape[2]
        self.passage = Passage(nodes, model.transport.scheme, self.field.link_weights, self.rows)
        self.supply = Supply(nodes, self.passage.weights)
        sizes = problem.species.sizes
        self.crowding = None if sizes is None else Crowding(nodes, sizes)
        self.reservoirs = Reservoirs(nodes, self.crowding)
        self._pieces: list[Physics] = [self.supply, self.field, self.reactions]
        self._pieces += [self.crowding] if self.crowding else []

        boundaries = np.array([circuit.boundary for circuit in problem.circuits], int)
        self.circuit_walls: Floats = 1.0 * (boundaries[:, np.newaxis] == problem.walls.boundary)
        self.conductance = np.array([1 / (c.resistance or np.inf) for c in problem.circuits])
        self.absent = absent_species(problem)
        self.share = nodes.capacity / nodes.capacity.sum()
        self.floor = np.full((nodes.counts.species, nodes.size), _NEGLIGIBLE)
        self._felt = problem.species.valence * (self.field.level == "poisson")
        self._own_energy = np.zeros(problem.species.initial.shape)  # u + mu0
        if problem.chemistry.standard_potential is not None:
            self._own_energy += problem.chemistry.standard_potential[:, np.newaxis]
        self.level: Indices | None = None  # (species, node): of its energy
        if problem.species.energies is not None:
            self._own_energy += problem.species.energies.cells
            energy = nodes.on_nodes(problem.species.energies.cells)
            energy -= energy.min(axis=1, where=nodes.wet, initial=np.inf, keepdims=True)
            energy = np.clip(energy, 0, 300)
            self.floor, self.level = (
                np.ascontiguousarray(_NEGLIGIBLE * np.exp(-energy)),
                (energy // _BARRIER).astype(int),
            )

    @cached_property
    def compartments(self) -> Compartments:
        return self.compartments_at(self.level)

    def compartments_at(self, level: Indices | None) -> Compartments:
        """Regions end where a species' level changes."""
        nodes = self.nodes
        mobile = joined = self.passage.weights > 0
        if level is not None:
            joined = mobile & (level[:, nodes.below] == level[:, nodes.above])
        return Compartments(nodes, joined, mobile, self.reactions.all)

    @cached_property
    def fastest_rate(self) -> float:
        """At which a cell exchanges its contents by diffusion, and by the flow at the start."""
        nodes, weights = self.nodes, self.passage.weights.max(axis=0)
        if (flow := nodes.problem.flow) is not None:
            weights = weights + np.abs(nodes.on_links(flow.walls.at(0.0), flow.faces.at(0.0)))
        smaller = np.where(nodes.capacity > 0, nodes.capacity, np.inf)
        smaller = np.minimum(smaller[nodes.below], smaller[nodes.above])
        return float((weights / smaller).max(initial=0)) or self.model.stiffness.diffusion_rate

    @cached_property
    def is_linear(self) -> bool:
        """As for first-order kinetics under a set potential, in a supported electrolyte."""
        problem = self.model.problem
        simple = all(
            reaction.law is None and np.isin(orders.sum(), (0, 1)) and np.isin(orders, (0, 1)).all()
            for reaction in problem.chemistry.reactions
            for orders in (reaction.reactants, reaction.products * np.any(reaction.backward))
        )
        return (
            simple and self.field.level == "supported" and not (problem.circuits or self.crowding)
        )

    @cached_property
    def floating_bodies(self) -> list[Mask]:
        """The sets of nodes whose potential nothing ties to a set one."""
        problem, nodes = self.model.problem, self.nodes
        walls, tied = problem.walls, problem.walls.weight > 0
        if self.field.level == "supported":
            return []
        body = np.zeros(nodes.size, np.intp)
        if self.field.level == "electroneutral":
            body = np.where(nodes.wet, nodes.on_nodes(nodes.regions(nodes.wet_links)), -1)
            tied = (walls.stern > 0) | (
                np.abs(problem.species.valence) @ problem.species.wall_weights > 0
            )
            for rate in self.reactions.all:
                if rate.reaction.electrons:
                    tied[rate.place] = True
        for circuit in problem.circuits:
            if circuit.current is not None:
                faces = nodes.on_boundary(circuit.boundary)
                touched = body[faces][tied[faces] & (body[faces] >= 0)]
                body[np.isin(body, touched)] = touched.min(initial=nodes.size)
                tied[faces] = False
        free = np.setdiff1d(body[body >= 0], body[nodes.walls][tied])
        return [body == label for label in free]

    def gauge(self, potential: Numbers, shift: Numbers) -> None:
        """Gives each floating body a mean potential of zero, and moves its electrodes along."""
        nodes = self.nodes
        for body in self.floating_bodies:
            volume = nodes.problem.volume * body[nodes.cells]
            level = potential[nodes.cells] @ volume / volume.sum()
            potential[body] -= level
            shift -= level * (self.circuit_walls @ body[nodes.walls] > 0)

    def state_of(self, concentration: Floats, potential: Floats) -> CoupledState:
        """With each wall as its cell is, or its reservoir, and no electrode shifted."""
        nodes = self.nodes
        values = np.zeros((nodes.unknowns, nodes.counts.circuits + nodes.size))
        state = CoupledState(values, nodes.counts)
        state.nodes[nodes.species] = nodes.on_nodes(concentration)
        held = nodes.problem.species.wall_weights > 0
        state.walls[nodes.species][held] = nodes.problem.species.wall_concentration[held]
        state.nodes[nodes.potential] = nodes.on_nodes(potential)
        if self.crowding:
            state.nodes[nodes.crowding] = self.crowding.of(state.nodes[nodes.species])
        return state

    def scale(self, state: CoupledState) -> Floats:
        """(unknown, node): the size against which each counts."""
        return scale_of(state.values, self.nodes.counts.circuits, self.share, self.floor)

    def point(self, stage: Stage, state: CoupledState, change: Floats, scale: Floats) -> Point:
        electrode = stage.drive.wall_potential
        rise = electrode - stage.drive_before.wall_potential
        if len(self.conductance):
            electrode = electrode + state.shift.dot(self.circuit_walls)
            rise = rise + (state.shift - stage.before.shift).dot(self.circuit_walls)
        return Point(stage, state, change, scale, electrode, rise)

    def evaluate(self, point: Point, derive: bool) -> Evaluation:
        nodes, terms = self.nodes, Terms(self.rows, point, derive)
        for piece in self._pieces:
            piece.add(point, terms)
        flow, links = self.passage.flows(point, derive)
        self.field.add_flux(point, flow)
        circuits = self.conductance
        if len(circuits):
            circuits = self.circuit_walls.dot(self.field.charging(point))
            circuits += self.conductance * point.state.shift
        rows, on_walls = terms.value.copy(), terms.blocks[nodes.walls].copy()
        by_electrode = terms.by_electrode.copy()
        add_outflows(nodes.below, nodes.above, flow, terms.value)
        self.supply.add_sources(point.stage.drive, terms)
        self.reservoirs.add(point, terms)
        return Evaluation(
            point, rows, flow, circuits, terms.value, terms, links, on_walls, by_electrode
        )

    def energy(self, state: CoupledState, drive: Drive) -> float:
        """The free energy, as the sum of each piece's share."""
        cells = _ion_energy(state.values, self._felt, self._own_energy, self.model.problem.volume)
        if self.crowding:
            cells += self.crowding.energy(state)
        electrode = drive.wall_potential
        if len(self.conductance):
            electrode = electrode + state.shift.dot(self.circuit_walls)
        return self.field.energy(self.model.poisson, cells, state, drive, electrode)


@kernel()
def scale_of(values: Floats, first: int, share: Floats, floor: Floats) -> Floats:
    """A concentration's is itself, plus a `floor` times its mean or else the highest mean."""
    scale, means, highest = np.empty((len(values), len(share))), np.empty(len(floor)), 0.0
    for k in range(len(floor)):
        total = 0.0
        for i in range(len(share)):
            total += share[i] * values[k, first + i]
        means[k], highest = total, max(highest, total)
    for k in range(len(values)):
        mean = 0.0 if k >= len(floor) else max(means[k], 1e-150) if means[k] else highest or 1.0
        for i in range(len(share)):
            scale[k, i] = values[k, first + i] + mean * floor[k, i] if k < len(floor) else 1.0
    return scale


@kernel()
def _ion_energy(values: Floats, valence: Floats, own: Floats, volume: Floats) -> Floats:
    """In each cell, `sum c (ln c + q psi + own)`. The cells are the last columns."""
    cells, first = np.empty(len(volume)), values.shape[1] - len(volume)
    for i in range(len(volume)):
        total = 0.0
        for k in range(len(valence)):
            c, potential = values[k, first + i], values[len(valence), first + i]
            total += c * (math.log(max(c, 1e-300)) + valence[k] * potential + own[k, i])
        cells[i] = total * volume[i]
    return cells
