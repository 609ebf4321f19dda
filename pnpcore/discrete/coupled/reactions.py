"""Reactions in the cells and on the walls, by mass action in the activities or by a free law.

    rate = kf prod(a^order) exp(-alpha n eta) - kb prod(a^order) exp((1 - alpha) n eta)
    a = c exp(u + (v / v0) S)        eta = E - E0 - psi        energy = integral of c mu0

With n electrons this is Butler and Volmer's law. It has Frumkin's correction, since a and psi are
those of the wall's node.
"""

import math
from typing import NamedTuple

import numpy as np

from pnpcore.arrays import Floats, Indices, Numbers
from pnpcore.discrete.coupled.nodes import Nodes
from pnpcore.discrete.coupled.terms import Point, Terms
from pnpcore.discrete.levels import Levels
from pnpcore.discrete.problem import Problem, Reaction
from pnpcore.linear.jit import kernel

# The solver is as accurate for any rate constant, so this one stands for an infinite one.
INSTANT = 1e80
_STEEPEST = 300.0  # exponent, beyond which no electrode carries any more
_FAINTEST = 1e-8  # of its scale: where the slope of an order below 1 is taken, at the lowest


class Direction(NamedTuple):
    constant: Floats  # (place,): negative if it is the backward one
    orders: Floats  # (species,)
    size: float  # the exponent for a unit of S
    charge: float  # and for a unit of eta


class Reactions:
    def __init__(self, nodes: Nodes) -> None:
        self._nodes, problem = nodes, nodes.problem
        # A kind of node for the cells, and one for each boundary.
        self.kind: Indices = np.append(
            1 + problem.walls.boundary, np.zeros(len(problem.fluid), int)
        )
        counts = [0] * (1 + len(problem.boundaries))
        self.all: list[Rate] = []
        for reaction in problem.chemistry.reactions:
            kind = 0 if reaction.boundary is None else 1 + reaction.boundary
            self.all.append(Rate(nodes, reaction, nodes.unknowns + counts[kind]))
            counts[kind] += 1
        self.stoichiometry = np.zeros((len(counts), nodes.unknowns, max(counts)))
        for rate in self.all:
            kind = 0 if rate.reaction.boundary is None else 1 + rate.reaction.boundary
            column = rate.row - nodes.unknowns
            self.stoichiometry[kind, nodes.species, column] = rate.reaction.stoichiometry
        self._laws = [rate for rate in self.all if rate.reaction.law is not None]
        self.table = _tabulated(nodes, self.all)

    def add(self, point: Point, terms: Terms) -> None:
        for rate in self._laws:
            rate.add_law(point, terms)
        if len(self.table[0]):
            at = point.state.values, self._nodes.counts.circuits, point.electrode, point.scale
            add_mass_action(*self.table, *at, terms.value, terms.blocks, terms.by_electrode)


class Rate:
    """One reaction, in one row of its nodes."""

    def __init__(self, nodes: Nodes, reaction: Reaction, row: int) -> None:
        self._nodes, self.reaction, self.row = nodes, reaction, row
        in_bulk, species = reaction.boundary is None, nodes.problem.species
        self.place = (
            nodes.cells if reaction.boundary is None else nodes.on_boundary(reaction.boundary)
        )
        sizes, energies, speed = species.sizes, species.energies, INSTANT if reaction.instant else 1
        self.directions: list[Direction] = []
        for constant, orders, symmetry in (
            (speed * reaction.forward, reaction.reactants, -reaction.alpha),
            (-speed * reaction.backward, reaction.products, 1 - reaction.alpha),
        ):
            if energies is not None:
                energy = energies.cells if in_bulk else energies.walls[:, self.place]
                constant = constant * np.exp(np.minimum(orders @ energy, _STEEPEST))
            size = 0.0 if sizes is None else float(orders @ sizes.volume / sizes.solvent_volume)
            if reaction.law is None and np.any(constant):
                charge = symmetry * reaction.electrons
                self.directions.append(Direction(constant, orders, size, charge))

    def overpotential(self, point: Point) -> Floats:
        beside = point.state.nodes[self._nodes.potential, self.place]
        eta: Floats = point.electrode[self.place] - self.reaction.formal_potential - beside
        return eta

    def add_law(self, point: Point, terms: Terms) -> None:
        assert self.reaction.law is not None
        species, place, row = self._nodes.species, self.place, self.row
        rate, slopes = self.reaction.law(point.stage.drive.time, point.state.nodes[species, place])
        terms.value[row, place] = rate
        if terms.derive:
            terms.by_unknown[row, species, place] = slopes


def absent_species(problem: Problem) -> Indices:
    """Those that are nowhere at the start, and that nothing can bring or make."""
    species = problem.species
    present = Levels.of(problem).given > 0
    for source in filter(None, (species.source, species.wall_source)):
        present |= source.varies | source.at(0.0).any(axis=1)
    for _ in problem.chemistry.reactions:
        for r in problem.chemistry.reactions:
            for constant, used, made in (
                (r.forward, r.reactants, r.products),
                (r.backward, r.products, r.reactants),
            ):
                if r.law or (np.any(constant) and present[used > 0].all()):
                    present |= made > 0
    return np.flatnonzero(~present)


def _tabulated(nodes: Nodes, rates: list[Rate]) -> tuple[Indices, Floats, Floats, Floats, Floats]:
    """For each direction: its row and range of nodes, constants, orders, exponents, and E0."""
    pairs = [(rate, direction) for rate in rates for direction in rate.directions]
    places, exponents = np.zeros((len(pairs), 3), np.intp), np.zeros((len(pairs), 2))
    constants, orders, formal = (
        np.zeros((len(pairs), n)) for n in (nodes.size, nodes.counts.species, nodes.counts.walls)
    )
    for j, (rate, direction) in enumerate(pairs):
        places[j] = rate.row, *rate.place.indices(nodes.size)[:2]
        constants[j, rate.place], orders[j], *exponents[j] = direction
        if direction.charge:
            formal[j, rate.place] = rate.reaction.formal_potential
    return places, constants, orders, exponents, formal


@kernel()
def add_mass_action(
    places: Indices,
    constants: Floats,
    orders: Floats,
    exponents: Floats,
    formal: Floats,
    values: Floats,
    first: int,
    electrode: Floats,
    scale: Floats,
    value: Numbers,
    blocks: Numbers,
    by_electrode: Numbers,
) -> None:
    species = potential = orders.shape[1]
    for j in range(len(places)):
        row, size, charge = places[j, 0], exponents[j, 0], exponents[j, 1]
        for i in range(places[j, 1], places[j, 2]):
            constant, node = constants[j, i], first + i
            if size or charge:
                eta = electrode[i] - formal[j, i] - values[potential, node] if charge else 0.0
                constant *= math.exp(min(charge * eta + size * values[-1, node], _STEEPEST))
            rate = constant
            for k in range(species):
                rate *= _power(values[k, node], orders[j, k])
            value[row, i] += rate
            if not len(blocks):
                continue
            for k in range(species):
                if orders[j, k]:
                    slope = constant * _slope(values[k, node], orders[j, k], scale[k, i])
                    for other in range(species):
                        if other != k:
                            slope *= _power(values[other, node], orders[j, other])
                    blocks[i, row, k] += slope
            if size:
                blocks[i, row, -1] += size * rate
            if charge:
                blocks[i, row, potential] -= charge * rate
                by_electrode[row, i] += charge * rate


@kernel()
def _power(concentration: float, order: float) -> float:
    return 1.0 if order == 0 else concentration if order == 1 else math.pow(concentration, order)


@kernel()
def _slope(concentration: float, order: float, scale: float) -> float:
    least = _FAINTEST * scale if order < 1 else 0.0
    return order * _power(max(concentration, least), order - 1)
