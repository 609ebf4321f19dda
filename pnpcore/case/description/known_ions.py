"""Fills in the valence and the diffusivity that a species' name gives away."""

from contextlib import suppress
from typing import NamedTuple

from pnpcore.case import ions
from pnpcore.case.description import kinds
from pnpcore.case.description.numbers import read_valence
from pnpcore.case.description.rules import Data, is_meant, section
from pnpcore.case.report import Fault, Report, shorten
from pnpcore.case.text.formula.scope import Scope
from pnpcore.case.text.units import ROOM_TEMPERATURE

_SAME_TEMPERATURE = 0.5  # K; a diffusivity changes by about 2% for each
_WATER = (77.0, 81.0)  # the relative permittivities that people give for it


class FilledIn(NamedTuple):
    species: str
    valence: int | None
    tabulated: ions.Tabulated | None


def fill_in_ions(data: Data, scope: Scope, report: Report) -> tuple[Data, list[FilledIn]]:
    """A copy of the case's data. What is missing and cannot be filled in goes into the report."""
    species, filled = dict(section(data, "species")), []
    for name in species:
        if not isinstance(given := species[name] or {}, dict):
            continue
        ion, key, added = ions.read_name(name), ("species", name), Data()
        valence = tabulated = None
        if not is_meant(given, "valence"):
            added["valence"] = valence = ion.valence if ion else 0
            if not ion:
                advice = "or end the name with the charge, as in Na+ or SO4^2-"
                report.add((*key, "valence"), f"is missing; add it, {advice}")
        elif not _agrees(name, given, scope, report):
            ion = None
        if scope.physical and not is_meant(given, "diffusivity"):
            tabulated = ions.TABLE.get(ion) if ion else None
            if not tabulated:
                reason = ", since the table of ions has no such entry" * bool(ion)
                report.add((*key, "diffusivity"), f"is missing; add it{reason}")
            elif other := _other_medium(data, scope):
                reason = f"the table of ions holds for water at 25 °C, and this case has {other}"
                report.add((*key, "diffusivity"), f"is missing; add it, since {reason}")
            else:
                added["diffusivity"] = f"{tabulated.diffusivity!r} m^2/s"
        if added:
            species[name] = given | added
            filled.append(FilledIn(name, valence, tabulated))
    return (data | {"species": species} if filled else data), filled


def _agrees(name: str, given: Data, scope: Scope, report: Report) -> bool:
    """Warns of a valence that contradicts the name."""
    with suppress(Fault):  # the schema reports it
        valence = read_valence(given.get("valence"), scope)
        if shown := ions.contradicted(name, valence):
            report.warn(
                f"species.{shorten(name)}.valence is {valence:g}, but the name says {shown:+d}; "
                "the run uses the valence, so correct it or the name"
            )
            return False
    return True


def _other_medium(data: Data, scope: Scope) -> str | None:
    """A case without a permittivity is taken to be in water."""
    if abs(scope.temperature - ROOM_TEMPERATURE) > _SAME_TEMPERATURE:
        return f"a temperature of {scope.temperature:g} K"
    if "permittivity" not in data:
        return None
    try:
        value = kinds.read_constant(data["permittivity"], scope, kinds.PERMITTIVITY, "positive")
    except Fault:
        return "no constant permittivity"
    return None if _WATER[0] <= value <= _WATER[1] else f"a permittivity of {value:g}"
