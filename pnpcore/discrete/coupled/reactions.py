"""Reactions in the cells and on the walls, by mass action in the activities or by a free law.

    rate = kf prod(a^order) exp(-alpha n eta) - kb prod(a^order) exp((1 - alpha) n eta)
    a = c exp(u + (v / v0) S)        eta = E - E0 - psi        energy = integral of c mu0

With n electrons this is Butler and Volmer's law. It has Frumkin's correction, since a and psi are
those of the wall's node.
"""

import numpy as np

from pnpcore.arrays import Floats, Indices
from pnpcore.discrete.coupled.nodes import Nodes
from pnpcore.discrete.coupled.terms import Point, Terms
from pnpcore.discrete.problem import Problem, Reaction

# The solver is as accurate for any rate constant, so this one stands for an infinite one.
INSTANT = 1e80
_STEEPEST = 300.0  # exponent, beyond which no electrode carries any more
_FAINTEST = 1e-8  # of its scale: where the slope of an order below 1 is taken, at the lowest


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

    def add(self, point: Point, terms: Terms) -> None:
        for rate in self.all:
            rate.add(point, terms)

    def energy(self, concentration: Floats) -> Floats | float:
        standard = self._nodes.problem.chemistry.standard_potential
        return 0.0 if standard is None else standard @ concentration * self._nodes.problem.volume


class Rate:
    """One reaction, in one row of its nodes."""

    def __init__(self, nodes: Nodes, reaction: Reaction, row: int) -> None:
        self._nodes, self.reaction, self.row = nodes, reaction, row
        in_bulk, species = reaction.boundary is None, nodes.problem.species
        self.place = (
            nodes.cells if reaction.boundary is None else nodes.on_boundary(reaction.boundary)
        )
        sizes, energies, speed = species.sizes, species.energies, INSTANT if reaction.instant else 1
        # For each direction: its constant, its orders, and its exponent per unit of S and of eta.
        self._directions: list[tuple[Floats, list[tuple[int, float]], float, float]] = []
        for constant, orders, symmetry in (
            (speed * reaction.forward, reaction.reactants, -reaction.alpha),
            (-speed * reaction.backward, reaction.products, 1 - reaction.alpha),
        ):
            if energies is not None:
                energy = energies.cells if in_bulk else energies.walls[:, self.place]
                constant = constant * np.exp(np.minimum(orders @ energy, _STEEPEST))
            size = 0.0 if sizes is None else float(orders @ sizes.volume / sizes.solvent_volume)
            if reaction.law is None and np.any(constant):
                taking_part = [(k, order) for k, order in enumerate(orders.tolist()) if order]
                self._directions.append(
                    (constant, taking_part, size, symmetry * reaction.electrons)
                )

    def overpotential(self, point: Point) -> Floats:
        beside = point.state.nodes[self._nodes.potential, self.place]
        eta: Floats = point.electrode[self.place] - self.reaction.formal_potential - beside
        return eta

    def add(self, point: Point, terms: Terms) -> None:
        nodes, place, row = self._nodes, self.place, self.row
        values, slopes = point.state.nodes[:, place], terms.by_unknown[row, :, place]
        if self.reaction.law is not None:
            rate, by_species = self.reaction.law(point.stage.drive.time, values[nodes.species])
            terms.value[row, place] = rate
            if terms.derive:
                slopes[nodes.species] = by_species
        eta = self.overpotential(point) if self.reaction.electrons else 0.0
        for constant, orders, size, charge in self._directions:
            if size or charge:
                exponent = charge * eta + size * values[-1] if size else charge * eta
                constant = constant * np.exp(np.minimum(exponent, _STEEPEST))
            powers = [values[k] if order == 1 else values[k] ** order for k, order in orders]
            rate = _product(constant, powers)
            terms.value[row, place] += rate
            if not terms.derive:
                continue
            for index, (k, order) in enumerate(orders):
                slope = _product(constant, powers[:index] + powers[index + 1 :])
                if order != 1:
                    least = _FAINTEST * point.scale[k, place] if order < 1 else 0
                    slope = slope * order * np.maximum(values[k], least) ** (order - 1)
                slopes[k] += slope
            if size:
                slopes[-1] += size * rate
            if charge:
                slopes[nodes.potential] -= charge * rate
                terms.by_electrode[row, place] += charge * rate


def absent_species(problem: Problem) -> Indices:
    """Those that are nowhere at the start, and that nothing can bring or make."""
    species = problem.species
    present = species.initial.any(axis=1) | species.wall_concentration.any(axis=1)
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


def _product(first: Floats, factors: list[Floats]) -> Floats:
    for factor in factors:
        first = first * factor
    return first
