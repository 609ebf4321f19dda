"""Warns of a case that is valid, but can hardly be what was meant."""

from collections.abc import Iterator

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case.building.chemistry.reservoirs import contradicted_equilibria
from pnpcore.case.building.grids.layers import Layer, is_bath
from pnpcore.case.building.grids.survey import Survey
from pnpcore.case.building.regions import Regions, Surface
from pnpcore.case.building.scales import Scales
from pnpcore.case.description.schema import Spec
from pnpcore.case.report import shorten
from pnpcore.case.text.units import VACUUM_PERMITTIVITY
from pnpcore.discrete.problem import Problem

TOO_CONCENTRATED = "more than any liquid can hold"
_DENSEST = 56e3  # mol/m^3; pure water has 55.5 M
_CURE_FOR_CROWDING = "the ions are points that pile up without limit"
_CLOSED_CELL_MARGIN = 3  # by this factor the estimate of a closed cell's layers may be too high

_FAR_FROM_NEUTRAL = 0.01  # the net charge, as a share of that of both signs
_ONE_SIGN = 1e4  # beyond this ratio of the two signs, the ions are a space charge and not a salt
# The potential, in kT/e, that the net charge must raise for it to be a slip. A cell that is thinner
# than that need not be neutral, and a space charge of one sign may well stand at some volts.
_FELT_IN_A_SALT, _FELT_IN_A_SPACE_CHARGE = 1.0, 400.0


def implausibilities(
    survey: Survey, layers: list[Layer], problem: Problem, scales: Scales
) -> Iterator[str]:
    if problem.electrostatics == "poisson":
        yield from _charged_solutions(survey, problem, scales)
    yield from contradicted_equilibria(survey.regions)
    if survey.spec.physical:
        yield from _absolute_permittivities(survey.regions)
        given = list(_concentrated_data(survey.spec, problem, scales))
        yield from given or _concentrated_layers(survey, layers, problem, scales)


def concentrated_species(spec: Spec, highest: Floats) -> list[str]:
    """`highest` is each species' largest concentration in a solution, in mol/m^3."""
    pairs = zip(spec.species, highest, strict=True)
    found = [
        f"{shorten(name)} reaches {_molar(value)}" for name, value in pairs if value > _DENSEST
    ]
    cure = (
        f"{_CURE_FOR_CROWDING}; give them a 'volume', give the electrodes a 'stern' layer, or "
        "lower the potentials, charges or sources"
    )
    if spec.electrostatics != "poisson" or all(ion.volume for ion in spec.species.values()):
        cure = "check each 'volume', and the currents, fluxes and rates"
    message = f"{' and '.join(found)}, {TOO_CONCENTRATED}: {cure}"
    return [message] if found else []


def _molar(concentration: float) -> str:
    return f"{float(f'{concentration / 1e3:.2g}'):g} M"


def _absolute_permittivities(regions: Regions) -> Iterator[str]:
    values = np.broadcast_to(regions.permittivity(), regions.grid.shape)
    media = {"permittivity": regions.fluid}
    for solid in regions.dielectrics:
        media[f"solids.{shorten(solid.name)}.permittivity"] = regions.solids[solid.name]
    for key, cells in media.items():
        least = values[cells].min()
        if least < 1 - 1e-12:
            relative = least / VACUUM_PERMITTIVITY
            meant = (
                f"{relative:.3g} if that was in F/m" if 1 <= relative < 1e6 else "78.5 for water"
            )
            yield (
                f"{key} is {least:.3g}, below that of a vacuum: give the relative permittivity "
                f"and not the absolute one, which is {meant}"
            )


def _concentrated_data(spec: Spec, problem: Problem, scales: Scales) -> Iterator[str]:
    ions = problem.species
    for name, initial, held in zip(ions.names, ions.initial, ions.wall_concentration, strict=True):
        highest, place = max((initial.max(), "starts"), (held.max(initial=0), "is held"))
        if highest * scales.concentration > _DENSEST:
            cure = "check 'start_from'" if spec.start_from else "check its unit"
            shown = _molar(highest * scales.concentration)
            yield f"{shorten(name)} {place} at {shown}, {TOO_CONCENTRATED}; {cure}"


def _concentrated_layers(
    survey: Survey, layers: list[Layer], problem: Problem, scales: Scales
) -> Iterator[str]:
    """By the contact theorem, the ions on a wall exceed those in the bulk by kappa E^2 / 2."""
    if not layers or not _tends_to_a_known_equilibrium(survey):
        return
    least = _DENSEST * (_CLOSED_CELL_MARGIN if survey.closed else 1)
    if survey.spec.transient and survey.spec.transient.end < _time_to_gather(least, survey):
        return
    excess = {
        layer.surface.name: survey.bulk.kappa * layer.field**2 / 2
        for layer in layers
        if layer.surface.name in problem.boundaries
    }
    if walls := [shorten(name) for name, value in excess.items() if value > least]:
        yield (
            f"the double layer at {' and '.join(walls)} tends to about "
            f"{_molar(max(excess.values()))}, {TOO_CONCENTRATED}: {_CURE_FOR_CROWDING}; give "
            "them a 'volume', give an electrode a 'stern' layer, or lower the potential or the "
            "charge there"
        )


def _tends_to_a_known_equilibrium(survey: Survey) -> bool:
    """One inert salt of point ions under constant data, closed in or with baths that agree."""
    spec = survey.spec
    changing = any("t" in formula.tree.names for formula in survey.regions.sampler.keys)
    if changing or spec.fixed_charge or any(ion.source for ion in spec.species.values()):
        return False
    solution = survey.regions.solution
    if solution.sizes or solution.has_energies or not survey.inert:
        return False
    if any(map(survey.regions.is_barred, spec.species)):
        return False
    opened = [s for s in survey.surfaces if spec.held_species(s.spec)]
    ions = survey.valence != 0
    return len({value for s in opened for value in survey.potentials[s.key]}) <= 1 and all(
        is_bath(survey, s)
        and np.allclose(survey.held[s.key][ions], survey.concentration[ions], rtol=1e-6, atol=0)
        for s in opened
    )


def _time_to_gather(concentration: float, survey: Survey) -> float:
    """In seconds, for a layer with that many ions on the wall, fed by diffusion across the cell."""
    regions, supply = survey.regions, 0.0
    for ion, (valence, bulk) in zip(survey.spec.species.values(), survey.bulk.ions, strict=True):
        assert ion.diffusivity
        values = regions.sampler.values(ion.diffusivity, regions.grid.points, regions.fluid)
        supply += abs(valence) * bulk * values[regions.fluid].min() / regions.sampler.length**2
    return float(np.sqrt(2 * survey.bulk.kappa * concentration) / supply) if supply else np.inf


def _charged_solutions(survey: Survey, problem: Problem, scales: Scales) -> Iterator[str]:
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
    energy = survey.valence[:, None] * survey.potentials.get(surface.key, (0, 0))[0]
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
