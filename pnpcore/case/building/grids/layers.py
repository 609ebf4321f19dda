"""Estimates how thin the double layer on each surface will be."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case.building.grids.electrolyte import Electrolyte
from pnpcore.case.building.grids.survey import Survey
from pnpcore.case.building.regions import Surface
from pnpcore.case.description.levels import conducts

_OVERPOTENTIAL = 10.0  # in kT/e: a guess for an electrode that a set current drives
_TRACE = 1e-3  # of the counter-ions' charge: so few point ions do not thin a packed layer


@dataclass(frozen=True)
class Layer:
    surface: Surface
    debye_length: float
    thinnest: float  # at worst; the automatic grid is made for this
    likely: float  # a grid too coarse for this gets a warning; infinite if no layer is expected
    field: float = 0.0  # on the surface, that goes with `likely`


def is_bath(survey: Survey, surface: Surface) -> bool:
    """Whether it is a reservoir of every ion."""
    blocked = np.isnan(survey.held[surface.key])
    return not blocked.all() and not survey.valence[blocked].any()


def double_layers(survey: Survey) -> list[Layer]:
    """The bulk takes its potential from the baths, if any."""
    if survey.spec.electrostatics != "poisson":
        return []
    baths: list[Surface] = []
    walls: list[Surface] = []
    for surface in survey.surfaces:
        (baths if is_bath(survey, surface) else walls).append(surface)
    anchors = [survey.potentials[bath.key] for bath in baths if bath.spec.potential]
    anchors = anchors or [*survey.potentials.values()]
    lowest, highest = float(np.min(anchors or 0)), float(np.max(anchors or 0))
    return [*_at_baths(survey, baths), *_at_walls(survey, walls, lowest, highest)]


def _at_baths(survey: Survey, baths: list[Surface]) -> Iterator[Layer]:
    """Only a bath that is not neutral has a double layer, but any other salt has steep slopes."""
    for bath in baths:
        held = np.nan_to_num(survey.held[bath.key])
        net = held @ survey.valence + max(survey.fixed_charge_beside(bath), key=abs)
        charged = abs(net) > 1e-3 * (held @ abs(survey.valence))
        if charged or not np.allclose(held, survey.concentration, rtol=1e-6, atol=0):
            length = survey.electrolyte_beside(bath).debye_length
            yield Layer(bath, length, length, length if charged else math.inf)


def _at_walls(
    survey: Survey, walls: list[Surface], lowest: float, highest: float
) -> Iterator[Layer]:
    pairs = [(wall, survey.electrolyte_beside(wall)) for wall in walls]
    middle = (lowest + highest) / 2
    worst = np.array([_field(survey, *pair, lowest, highest) for pair in pairs])
    likely = np.array([_field(survey, *pair, middle, middle) for pair in pairs])
    if survey.closed and any(wall.spec.potential for wall in walls):
        worst, likely = _in_a_closed_cell(survey, pairs, worst, likely)
    for (wall, near), strongest, field in zip(pairs, worst, likely, strict=True):
        charged = field > 1e-9 / near.debye_length  # more than round-off
        if wall.spec.potential:
            expected = charged or bool(survey.spec.impedance or survey.spec.fixed_charge)
        else:
            expected = charged and bool(wall.spec.surface_charge)
        packed = _packed_thickness(survey, wall, near, lowest, highest)
        thickness = max(near.thickness(field), packed) if expected else math.inf
        thinnest = max(near.thickness(strongest), packed)
        yield Layer(wall, near.debye_length, thinnest, thickness, field)


def _packed_thickness(
    survey: Survey, wall: Surface, near: Electrolyte, lowest: float, highest: float
) -> float:
    """The Debye length of close-packed counter-ions, which no layer undercuts; 0 for points."""
    if not (sizes := survey.regions.solution.sizes):
        return 0.0
    low, high = survey.extremes(wall.spec.surface_charge, survey.wet(wall).points)
    if wall.spec.is_electrode:
        low, high = np.subtract(_potentials(survey, wall), (highest, lowest))
    valence, concentration = np.transpose(near.ions)
    lengths = [near.debye_length]
    for sign, drawn in ((1, low < 0), (-1, high > 0)):
        charge = np.maximum(sign * valence, 0) * concentration * drawn
        ions = charge > _TRACE * charge.sum()
        lengths.extend(np.sqrt(near.kappa * sizes.volume[ions]) / abs(valence[ions]))
    return float(min(lengths))


def _potentials(survey: Survey, wall: Surface) -> tuple[float, float]:
    """Under a set current, somewhere among the set potentials and those of its own couples."""
    if wall.spec.potential:
        return survey.potentials[wall.key]
    found = [*survey.potentials.values()] or [(0.0, 0.0)]
    for reaction in wall.spec.reactions.values():
        if reaction.formal_potential:
            low, high = survey.less_zero_charge(reaction.formal_potential, wall)
            found.append((low - _OVERPOTENTIAL, high + _OVERPOTENTIAL))
    return float(np.min(found)), float(np.max(found))


def _field(
    survey: Survey, wall: Surface, near: Electrolyte, lowest: float, highest: float
) -> float:
    """The strongest field on a wall, with the bulk's potential in the given range."""
    spec, faces = wall.spec, survey.wet(wall)
    if spec.is_electrode:
        stern = survey.extremes(spec.stern, faces.points)[1] if spec.stern else math.inf
        low, high = _potentials(survey, wall)
        blocked = np.isnan(survey.held[wall.key])  # the others cannot pile up
        piling = Electrolyte(
            near.kappa, tuple(i for i, b in zip(near.ions, blocked, strict=True) if b)
        )
        field = max(piling.field(low - highest, stern), piling.field(high - lowest, stern))
        charging = 0.0 if conducts(survey.spec, spec) else survey.charge_passed(wall)
        return field + charging / near.kappa
    field = max(map(abs, survey.extremes(spec.surface_charge, faces.points))) / near.kappa
    if wall.inside and survey.span:  # a dielectric film acts as a Stern layer
        cells = survey.regions.solids[wall.name]
        film = (survey.regions.grid.volumes() * cells).sum() / faces.area.sum()
        capacitance = survey.kappa[cells].max() / film
        field += max(near.field(sign * survey.span, capacitance) for sign in (-1, 1))
    return field


def _in_a_closed_cell(
    survey: Survey, pairs: list[tuple[Surface, Electrolyte]], worst: Floats, likely: Floats
) -> tuple[Floats, Floats]:
    """The electrodes' layers are then limited by each other and by the ions at hand."""
    electrode = np.array([wall.spec.potential is not None for wall, _ in pairs])
    capacity = np.array([near.kappa * survey.wet(wall).area.sum() for wall, near in pairs])
    # Wherever the bulk's potential settles, the layers of one sign hold less than in mid-range.
    most = min(capacity @ likely, survey.ionic_charge / 2)
    unscreened = survey.span / min(np.ptp(edges) for edges in survey.regions.grid.edges)
    unbalanced = abs(survey.net_charge) + (capacity * worst)[~electrode].sum()

    def limited(fields: Floats) -> Floats:
        others = np.where(np.eye(len(pairs)), 0, capacity * fields).sum(axis=1)
        own = np.minimum(fields, np.minimum(others, most) / capacity + unscreened)
        return np.where(electrode, own + unbalanced / capacity[electrode].sum(), fields)

    return limited(worst), limited(likely)
