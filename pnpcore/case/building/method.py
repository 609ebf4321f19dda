"""Chooses between Newton on the potential alone and Newton on all unknowns."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from pnpcore.case.building.regions import Regions
from pnpcore.case.description.kinds import is_zero
from pnpcore.case.description.schema import Spec
from pnpcore.case.report import Fault, shorten
from pnpcore.settings import SolverSettings


def solver_settings(regions: Regions) -> SolverSettings:
    given = regions.spec.solver
    settings = SolverSettings(**given.model_dump(exclude_none=True))
    barred = (name for name in regions.spec.species if regions.is_barred(name))
    causes = (f"a 'diffusivity' of zero for {shorten(name)}" for name in barred)
    cause = next(chain(_causes_for_coupling(regions.spec), causes), None)
    if cause and given.method not in (None, "coupled"):
        fault = f"'{given.method}' cannot serve a case with {cause}"
        raise Fault(f"{fault}; remove this key, or write 'coupled'", ("solver", "method"))
    if (cause or given.method == "coupled") and given.linear == "bicgstab_ilu":
        fault = "'bicgstab_ilu' does not serve the method 'coupled'"
        fault += f", which a case with {cause} needs" if cause else ""
        raise Fault(f"{fault}; remove this key", ("solver", "linear"))
    return replace(settings, method="coupled") if cause else settings


def block_size(spec: Spec, coupled: bool = False) -> int:
    """The equations in one cell under `coupled`; 0 if the keys alone do not call for that."""
    if not (coupled or spec.solver.method == "coupled" or any(_causes_for_coupling(spec))):
        return 0
    places = Counter(key[:-2] for key, _ in spec.all_reactions())
    sized = any(ion.volume for ion in spec.species.values())
    return len(spec.species) + 1 + sized + max(places.values(), default=0)


def _causes_for_coupling(spec: Spec) -> Iterator[str]:
    """All that keeps each species from being solved for alone, given the potential."""
    if spec.electrostatics != "poisson":
        yield f"'electrostatics: {spec.electrostatics}'"
    if spec.velocity:
        yield "a 'velocity'"
    for key, _ in spec.all_reactions():
        yield f"the reaction '{shorten(str(key[-1]))}'"
    for name, ion in spec.species.items():
        if ion.volume:
            yield f"a 'volume' for {shorten(name)}"
    for key, surface in spec.surfaces():
        settings = {
            "flux": bool(surface.flux),
            "current": bool(surface.current),
            "resistance": not is_zero(surface.resistance),
            "cpe_exponent": bool(spec.impedance) and surface.cpe_exponent not in (None, 1),
        }
        yield from (f"a '{name}' at {shorten(str(key[1]))}" for name, on in settings.items() if on)
