"""Estimates how thin the diffusion and reaction layers on each wall will be."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case.building.chemistry.constants import mass_action
from pnpcore.case.building.flow.layers import convective_layer
from pnpcore.case.building.grids.survey import Survey
from pnpcore.case.building.regions import Surface
from pnpcore.case.building.sampling import formulas
from pnpcore.case.building.timing import moments, save_times
from pnpcore.case.description.kinds import Formula
from pnpcore.case.description.schema import FrequencyRange, ReactionSection, Spec
from pnpcore.case.report import Fault, Report
from pnpcore.case.text.formula.derivative import derivative
from pnpcore.case.text.formula.evaluation import Variables, evaluate
from pnpcore.case.text.formula.tree import Tree

_STEADY_SHARE = 0.1  # of the cell: near a limiting current, profiles are steep at the wall
_THINNEST_SHARE = 1e-7  # of the cell: thinner reaction layers are left to the refinement
_AT_REST = 1e-6  # a reservoir further from equilibrium drives a flow through its reaction layer
_AT_ONCE = 1e-13  # of the run: a jump so early, as in `t > 0`, is the start itself


def diffusion_layers(survey: Survey) -> Iterator[tuple[Surface, float]]:
    """Each wall that disturbs the solution, with its thinnest layer in the length scale."""
    regions = survey.regions
    size = max(np.ptp(edges) for edges in regions.grid.edges)
    for wall in regions.walls:
        if len(survey.wet(wall)) and _disturbs(survey, wall):
            diffusivity = _diffusivities(survey, wall) / regions.sampler.length**2
            spread = math.sqrt(diffusivity.min() * _shortest_time(survey, wall))
            with np.errstate(divide="ignore"):
                reacted = math.sqrt((diffusivity / _decay_rates(survey, wall)).min())
            spread = min(spread, convective_layer(regions, wall, diffusivity.min()))
            yield wall, min(spread, max(reacted, _THINNEST_SHARE * size), _STEADY_SHARE * size)


def _disturbs(survey: Survey, wall: Surface) -> bool:
    """A double layer's own grid serves a cell in which nothing reacts or flows."""
    spec, held = survey.spec, survey.held[wall.key]
    if wall.spec.reacts or (
        spec.electrostatics == "poisson" and not (spec.reactions or spec.velocity)
    ):
        return wall.spec.reacts
    if np.isnan(held).all():
        return spec.electrostatics == "electroneutral" and bool(wall.spec.stern)
    differs = not np.allclose(held, survey.concentration, rtol=1e-6, atol=0)
    return differs or not all(_at_rest(survey, wall, r, held) for r in spec.reactions.values())


def _at_rest(survey: Survey, wall: Surface, reaction: ReactionSection, held: Floats) -> bool:
    if reaction.rate:
        return _largest(survey, wall, reaction.rate.tree, np.nan_to_num(held)) == 0
    forward, backward = (k * np.prod(held**order) for k, order in _sides(survey, wall, reaction))
    return reaction.is_instant or abs(forward - backward) <= _AT_REST * (forward + backward)


def _sides(survey: Survey, wall: Surface, reaction: ReactionSection) -> list[tuple[float, Floats]]:
    """For each direction, the largest rate constant beside the wall, and the orders."""
    spec, points = survey.spec, survey.wet(wall).centres
    constants = mass_action(reaction, survey.regions.sampler, points, None, Report())
    equation = spec.equation(reaction)
    orders = map(spec.by_species, (equation.reactants, equation.products))
    return [(float(k.max()), order) for k, order in zip(constants, orders, strict=True)]


def _diffusivities(survey: Survey, wall: Surface) -> Floats:
    """The least of each species beside the wall; infinite for one that does not move there."""
    cells = np.unravel_index(survey.wet(wall).cell, survey.regions.grid.shape)
    fields = (survey.regions.diffusivity(name) for name in survey.spec.species)
    beside = np.array([np.broadcast_to(d, survey.regions.grid.shape)[cells] for d in fields])
    return np.asarray(beside.min(axis=1, where=beside > 0, initial=np.inf))


def _decay_rates(survey: Survey, wall: Surface) -> Floats:
    """For each species, its pseudo-first-order rate constant in the bulk's reactions."""
    spec, typical = survey.spec, survey.concentration.copy()
    for reaction in wall.spec.reactions.values():  # a product gets as abundant as its reactant
        involved = spec.by_species(dict.fromkeys(spec.equation(reaction).species, 1.0)) > 0
        typical[involved & (typical == 0)] = typical[involved].max(initial=0)
    rates = np.zeros(len(typical))
    for reaction in spec.reactions.values():
        if reaction.rate:
            slopes = (derivative(reaction.rate.tree, f"conc({name})") for name in spec.species)
            rates += [_largest(survey, wall, slope, typical) for slope in slopes]
        elif not reaction.is_instant:
            for constant, orders in _sides(survey, wall, reaction):
                for row in np.flatnonzero(orders):
                    powers = np.maximum(orders - np.eye(len(orders))[row], 0)
                    rates[row] += constant * orders[row] * np.prod(typical**powers)
    return rates


def _largest(survey: Survey, wall: Surface, tree: Tree, concentration: Floats) -> float:
    """The size of a rate law, or of its slope, beside the wall at the start."""
    names = [f"conc({name})" for name in survey.spec.species]
    variables = Variables(dict(zip(names, concentration, strict=True)) | {"t": np.float64(0)})
    tree = survey.regions.sampler.at_places(tree, survey.wet(wall).centres)
    sizes = np.abs(evaluate(tree, variables))
    return float(np.max(sizes, where=np.isfinite(sizes), initial=0))


def _shortest_time(survey: Survey, wall: Surface) -> float:
    """In the case's units: that in which a layer has to be right."""
    spec = survey.spec
    if spec.impedance:
        given = spec.impedance.frequencies
        highest = max((given.start, given.to) if isinstance(given, FrequencyRange) else given)
        return 1 / (2 * math.pi * highest)
    if not spec.transient:
        return math.inf
    shortest = _time_between_events(spec)
    if wall.spec.potential and spec.transfers_electrons(wall.spec):
        potential = wall.spec.potential
        slope = Formula(derivative(potential.tree, "t"), potential.kind, "finite")
        if rate := max(map(abs, survey.extremes(slope, wall.faces.points, potential))):
            shortest = min(shortest, 1 / rate)  # RT / (F v)
    return shortest


def _time_between_events(spec: Spec) -> float:
    """The least time from the start, a jump or a turn of the data to the next, or to a save."""
    assert spec.transient
    events = [np.zeros(1)]
    for formula, key in formulas(spec):
        if "t" in formula.tree.names:
            with suppress(Fault):
                events.extend(moments(spec, formula, key))
    starts = np.unique(np.concatenate(events))
    starts = starts[(starts == 0) | (starts > _AT_ONCE * spec.transient.end)]
    ends = np.unique([*starts, *save_times(spec.transient), spec.transient.end])
    following = np.searchsorted(ends, starts * (1 + 1e-9), side="right")
    return float((np.append(ends, np.inf)[following] - starts).min())
