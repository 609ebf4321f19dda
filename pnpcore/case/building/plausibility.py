"""Warns of a case that is valid, but can hardly be what was meant."""

from collections.abc import Iterator

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case.building.chemistry.reservoirs import contradicted_equilibria
from pnpcore.case.building.grids.layers import Layer, is_bath
from pnpcore.case.building.grids.survey import Survey
from pnpcore.case.building.imbalance import charged_solutions
from pnpcore.case.building.regions import Regions
from pnpcore.case.building.scales import Scales
from pnpcore.case.description.schema import Spec
from pnpcore.case.report import shorten
from pnpcore.case.text.units import VACUUM_PERMITTIVITY
from pnpcore.discrete.problem import Problem

TOO_CONCENTRATED = "more than any liquid can hold"
_DENSEST = 56e3  # mol/m^3; pure water has 55.5 M
_CURE_FOR_CROWDING = "the ions are points that pile up without limit"
_CLOSED_CELL_MARGIN = 3  # by this factor the estimate of a closed cell's layers may be too high


def implausibilities(
    survey: Survey, layers: list[Layer], problem: Problem, scales: Scales
) -> Iterator[str]:
    if problem.electrostatics == "poisson":
        yield from charged_solutions(survey, problem, scales)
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
