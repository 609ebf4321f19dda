"""Warns of a reservoir that holds concentrations which an instant reaction forbids."""

import math
from collections.abc import Iterator

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case.building.chemistry.constants import AGREEMENT
from pnpcore.case.building.regions import Regions, Surface
from pnpcore.case.description.schema import ReactionSection
from pnpcore.case.report import shorten


def contradicted_equilibria(regions: Regions) -> Iterator[str]:
    for wall in regions.walls:
        if isinstance(getattr(wall.spec, "reservoir", None), dict):
            for name, reaction in regions.spec.reactions.items():
                mismatch = _mismatch(regions, wall, reaction) if reaction.is_instant else 0.0
                if mismatch > math.log1p(AGREEMENT):
                    factor = f" by a factor of {math.exp(mismatch):.3g}" if mismatch < 700 else ""
                    yield (
                        f"the reservoir at {shorten(wall.name)} misses the 'K' of {shorten(name)}"
                        f"{factor}, so the reaction runs there at a rate that the grid sets; give "
                        "concentrations at equilibrium, or leave one of its species out"
                    )


def _mismatch(regions: Regions, wall: Surface, reaction: ReactionSection) -> float:
    """The largest |ln(Q / K)|; 0 unless the wall holds all of the reaction's species."""
    points, wetted = wall.faces.points, regions.wetted(wall.faces)
    reactants, products, log_constant = regions.solution.equilibria([reaction], points, wetted)
    counts = (products - reactants)[0]
    with np.errstate(all="ignore"):
        logs = _log_activities(regions, wall)[counts != 0]
        mismatch = abs((counts[counts != 0, None] * logs).sum(axis=0) - log_constant[0])
    return float(mismatch.max(where=~np.isnan(mismatch), initial=0))


def _log_activities(regions: Regions, wall: Surface) -> Floats:
    solution, held = regions.solution, regions.held(wall)
    logs = np.log(held) + solution.energies(wall.faces.points, regions.wetted(wall.faces))
    if sizes := solution.sizes:
        crowding = -np.log1p(-sizes.volume @ np.nan_to_num(held))
        logs += np.outer(sizes.volume / sizes.solvent_volume, crowding)
    return np.asarray(logs)
