"""The scales and the characteristic times that a case's largest values set."""

import math
from typing import NamedTuple

from pnpcore.case.building.grids.survey import Survey
from pnpcore.case.building.regions import Regions
from pnpcore.case.building.scales import Scales
from pnpcore.case.description.kinds import Formula


class Characteristic(NamedTuple):
    """In the case's units, for its longest axis and its fastest species."""

    debye_length: float  # infinite without ions, and where no double layer is resolved
    charging_time: float  # Debye length times length, over diffusivity
    diffusion_time: float  # length squared over diffusivity; infinite if nothing moves


def scales_of(regions: Regions) -> Scales:
    """Where nothing moves, the unit of time is the run's length, or a second."""
    spec = regions.spec
    held = [f for wall in regions.walls for f in spec.held_species(wall.spec).values()]
    typed = [ion.initial for ion in spec.species.values()] + held
    concentration = max(_largest(regions, formula) for formula in typed)
    concentration = concentration or _largest(regions, spec.fixed_charge) or 1.0
    nominal = regions.sampler.length**2 / (spec.transient.end if spec.transient else 1.0)
    return Scales.of(spec, concentration, _fastest(regions) or nominal)


def characteristic(survey: Survey) -> Characteristic:
    regions, diffusivity = survey.regions, _fastest(survey.regions)
    unit, screened = regions.sampler.length, survey.spec.electrostatics == "poisson"
    length = float(max(edges[-1] - edges[0] for edges in regions.grid.edges)) * unit
    debye_length = survey.bulk.debye_length * unit if screened else math.inf
    slowness = length / diffusivity if diffusivity else math.inf
    return Characteristic(debye_length, debye_length * slowness, length * slowness)


def _fastest(regions: Regions) -> float:
    return max(_largest(regions, ion.diffusivity, 1.0) for ion in regions.spec.species.values())


def _largest(regions: Regions, formula: Formula | None, default: float = 0.0) -> float:
    if formula is None:
        return default
    return float(abs(regions.sampler.values(formula, regions.grid.points, regions.wet)).max())
