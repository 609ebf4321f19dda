"""The reactions of the discrete problem, in the cells and on the walls."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pnpcore.arrays import Floats, Mask
from pnpcore.case.building.chemistry.constants import Constants, mass_action
from pnpcore.case.building.chemistry.laws import check_at_the_start, rate_law
from pnpcore.case.building.chemistry.solution import flat
from pnpcore.case.building.regions import Surface
from pnpcore.case.building.scaled import Scaled
from pnpcore.case.building.scales import standard_concentration
from pnpcore.case.description.schema import ReactionSection
from pnpcore.case.report import Key
from pnpcore.discrete.problem import Reaction
from pnpcore.geometry.grid import Points


class Assembled(NamedTuple):
    key: Key
    reaction: Reaction
    formal_potential: Floats  # as the case gives it, in kT/e


class _Places(NamedTuple):
    points: Points
    used: Mask | None
    measure: Floats  # volumes or areas, flattened; 0 where not used
    wall: Surface | None = None


def assemble_reactions(scaled: Scaled) -> list[Assembled]:
    """A name that is used twice gets its place in front, as in `x_min.couple`.

    Electron transfers are in the result by name, so only another of them makes one yield.
    """
    found = list(_all_reactions(scaled))
    uses = Counter(reaction.name for _, reaction, _ in found)
    transfers = Counter(reaction.name for _, reaction, _ in found if reaction.electrons)
    for index, (key, reaction, formal) in enumerate(found):
        if (transfers if reaction.electrons else uses)[reaction.name] > 1:
            name = f"{'bulk' if reaction.boundary is None else key[1]}.{reaction.name}"
            found[index] = Assembled(key, replace(reaction, name=name), formal)
    return found


def _all_reactions(scaled: Scaled) -> Iterator[Assembled]:
    spec, regions = scaled.spec, scaled.regions
    for name, given in spec.reactions.items():
        cells = _Places(scaled.grid.points, regions.wet, (scaled.volume * regions.fluid).ravel())
        yield _reaction(scaled, ("reactions", name), given, cells)
    for wall in regions.walls:
        for name, given in wall.spec.reactions.items():
            key = (*wall.key, "reactions", name)
            used = regions.open_to(spec.equation(given).species, wall, key)
            faces = _Places(wall.faces.points, used, wall.area * used, wall)
            yield _reaction(scaled, key, given, faces)


def _reaction(scaled: Scaled, key: Key, given: ReactionSection, places: _Places) -> Assembled:
    spec, scales, (points, used, measure, wall) = scaled.spec, scaled.scales, places
    equation = spec.equation(given)
    oxidation = equation.electrons < 0
    equation = equation.reversed() if oxidation else equation
    formal = zero_charge = np.zeros(())
    if given.rate:
        constants = Constants(np.zeros(()), np.zeros(()))
    elif given.formal_potential:
        formal = scaled.values(given.formal_potential, points, used)
        if wall and wall.spec.zero_charge_potential:
            zero_charge = scaled.values(wall.spec.zero_charge_potential, points)
        constants = _electron_transfer(scaled, given, places, equation.orders, oxidation)
    else:
        constants = mass_action(given, scaled.regions.sampler, points, used, scaled.report)
    per_rate = scales.time / (scales.length if wall else 1)
    forward, backward = (
        flat(constant, points) * per_rate * np.float64(scales.concentration) ** (order - 1)
        for constant, order in zip(constants, equation.orders, strict=True)
    )
    if not np.isfinite(forward + backward).all():
        scaled.report.add(key, "has constants beyond the range of floating-point numbers")
    if given.is_instant:
        larger = np.maximum(forward, backward)
        forward, backward = (k / np.where(larger > 0, larger, 1) for k in (forward, backward))
    reaction = Reaction(
        name=str(key[-1]),
        reactants=spec.by_species(equation.reactants),
        products=spec.by_species(equation.products),
        forward=forward * measure,
        backward=backward * measure,
        instant=given.is_instant,
        law=rate_law(scaled, given.rate, points, measure) if given.rate else None,
        boundary=scaled.names.index(wall.name) if wall else None,
        electrons=equation.electrons,
        alpha=given.alpha,
        formal_potential=flat(formal - zero_charge, points) if equation.electrons else 0.0,
    )
    if reaction.law and not spec.start_from:
        check_at_the_start(scaled, reaction.law, wall, (*key, "rate"))
    return Assembled(key, reaction, flat(formal, points) if equation.electrons else formal)


def _electron_transfer(
    scaled: Scaled,
    given: ReactionSection,
    places: _Places,
    orders: tuple[float, float],
    oxidation: bool,
) -> Constants:
    """k0 c0^(1 - order) for reduction and for oxidation, in the case's units."""
    spec, rate = scaled.spec, np.ones(())
    if given.rate_constant:
        sampler = scaled.regions.sampler
        rate = sampler.values(given.rate_constant, places.points, places.used, scaled.report)
    both_ways = spec.equation(given).reversible
    standard = np.float64(standard_concentration(spec))
    return Constants(
        rate * standard ** (1 - orders[0]) * (both_ways or not oxidation),
        rate * standard ** (1 - orders[1]) * (both_ways or oxidation),
    )
