"""Warns of a start or a reservoir that is far from neutral."""

from collections.abc import Iterator

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case.building.grids.layers import is_bath
from pnpcore.case.building.grids.survey import Survey
from pnpcore.case.building.regions import Regions, Surface
from pnpcore.case.building.scales import Scales
from pnpcore.case.report import shorten
from pnpcore.discrete.problem import Problem

_FAR_FROM_NEUTRAL = 0.01  # the net charge, as a share of that of both signs
_ONE_SIGN = 1e4  # beyond this ratio of the two signs, the ions are a space charge and not a salt
# The potential, in kT/e, that the net charge must raise for it to be a slip. A cell that is thinner
# than that need not be neutral, and a space charge of one sign may well stand at some volts.
_FELT_IN_A_SALT, _FELT_IN_A_SPACE_CHARGE = 1.0, 400.0


def charged_solutions(survey: Survey, problem: Problem, scales: Scales) -> Iterator[str]:
    spec = survey.spec
    # The potential that a unit density of charge raises between the nearest walls that hold one.
    axes = np.unique(problem.walls.axis[problem.walls.weight > 0])
    if not len(axes):
        return  # the cell is neutral as a whole, or it was refused
    width = min(_fluid_extent(survey.regions, axis) for axis in axes)
    rise = width**2 / (8 * survey.bulk.kappa)

    def describe(subject: str, cations: float, anions: float, key: str) -> str:
        unit = " mM" if spec.physical else ""
        return (
            f"{subject} is far from neutral: its cations carry {cations:.4g}{unit} of charge and "
            f"its anions {anions:.4g}{unit}; check each 'valence' and {key}, or add the counter-ion"
        )

    start = None if spec.start_from else _charged_start(survey, problem, scales, rise)
    if start:
        yield describe("the initial solution", *start, "'initial'")
    for surface in survey.surfaces:
        repeats_the_start = start and getattr(surface.spec, "reservoir", None) is True
        if not repeats_the_start and (bath := _charged_bath(survey, surface, rise)):
            subject = f"the reservoir at {shorten(surface.name)}"
            yield describe(subject, *bath, "concentration")


def _fluid_extent(regions: Regions, axis: int) -> float:
    others = tuple(other for other in range(regions.fluid.ndim) if other != axis)
    return float(regions.grid.widths[axis] @ regions.fluid.any(axis=others))


def _charged_start(
    survey: Survey, problem: Problem, scales: Scales, rise: float
) -> tuple[float, float] | None:
    """The mean charges of the cations and the anions, if nothing accounts for their difference."""
    to_mean = scales.concentration / (problem.volume @ problem.fluid)
    cations, anions = _by_sign(
        survey.valence * (problem.species.initial @ problem.volume) * to_mean
    )
    imposed = np.append(problem.fixed_charge.at(0.0), problem.walls.charge.at(0.0))
    excess = _unexplained(cations, anions, *_by_sign(imposed * to_mean))
    felt = _FELT_IN_A_SALT if _is_salt(cations, anions) else _FELT_IN_A_SPACE_CHARGE + survey.span
    return (float(cations), float(anions)) if excess * rise > felt else None


def _charged_bath(survey: Survey, surface: Surface, rise: float) -> tuple[float, float] | None:
    """The same on a bath's worst face. A reservoir that blocks an ion need not be neutral."""
    if not is_bath(survey, surface):
        return None
    sampler, faces = survey.regions.sampler, survey.wet(surface)
    held = survey.spec.held_species(surface.spec)
    charges = np.zeros((len(survey.valence), len(faces)))
    for row, (name, ion) in zip(charges, survey.spec.species.items(), strict=True):
        if ion.valence:
            row[:] = ion.valence * sampler.values(held[name], faces.points)
    fixed = [*survey.fixed_charge_beside(surface)]
    fixed += survey.extremes(survey.spec.fixed_charge, faces.points)
    cations, anions = _by_sign(charges)
    excess = _unexplained(cations, anions, max(0, *fixed), -min(0, *fixed))
    # The values may be Boltzmann's for the wall's potential and a neutral bulk at zero.
    energy = survey.valence[:, None] * survey.at_start(surface.spec.potential, faces.points)
    at_zero = _unexplained(*_by_sign(charges * np.exp(energy - energy.max())), 0, 0)
    excess = excess * (at_zero > 0) * _is_salt(cations, anions)
    worst = excess.argmax()
    return (cations[worst], anions[worst]) if excess[worst] * rise > _FELT_IN_A_SALT else None


def _by_sign(charges: Floats) -> tuple[Floats, Floats]:
    return np.maximum(charges, 0).sum(axis=0), np.maximum(-charges, 0).sum(axis=0)


def _is_salt(cations: Floats, anions: Floats) -> Floats:
    return np.asarray(np.maximum(cations, anions) < _ONE_SIGN * np.minimum(cations, anions))


def _unexplained(
    cations: Floats, anions: Floats, positive: Floats | float, negative: Floats | float
) -> Floats:
    """The ions' net charge beyond what fixed charges of either sign could call for; 0 if slight."""
    excess = np.maximum(cations - anions - negative, anions - cations - positive)
    return np.where(excess > _FAR_FROM_NEUTRAL * (cations + anions), excess, 0.0)
