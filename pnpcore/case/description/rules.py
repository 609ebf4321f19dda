"""Which keys go together.

These rules look at the data as written, so they hold even where a value is faulty and their
findings can be reported along with the schema's.
"""

from typing import Any, get_args

from pnpcore.case import limits
from pnpcore.case.description.reactions import check_keys
from pnpcore.case.description.schema import AXES, SIDES, SurfaceSection
from pnpcore.case.report import Key, Report, nearest, shorten, suggest
from pnpcore.discrete.problem import Electrostatics

Data = dict[str, Any]


def section(data: Data, key: str) -> Data:
    value = data.get(key)
    return value if isinstance(value, dict) else {}


def is_physical(data: Data) -> bool:
    implied = is_meant(data, "permittivity") or is_meant(data, "electrostatics")
    return "permittivity" in data or ("kappa" not in data and implied)


def _level(data: Data) -> str:
    """Empty if the key or its value is misspelt, which is reported as such."""
    if "electrostatics" not in data and is_meant(data, "electrostatics"):
        return ""
    level = str(data.get("electrostatics", "poisson"))
    return level if level in get_args(Electrostatics) else ""


def check_rules(data: Data, report: Report) -> None:
    physical = is_physical(data)
    _excludes(data, (), "kappa", ("permittivity",), report)
    if _level(data) == "poisson":
        _one_of(data, (), ("kappa", "permittivity"), report)
    _one_of(data, (), ("transient", "steady", "impedance"), report)
    if "temperature" in data and "kappa" in data:
        report.add(("temperature",), "has no meaning in a dimensionless case; remove it")
    _check_grid(data, report)
    _check_cross_section(data, report)
    for group in ("species", "boundaries", "solids"):
        _check_names(section(data, group), (group,), report)
    _check_reactions(data, data, (), report)
    for name in (species := section(data, "species")):
        has_medium = "kappa" in data or is_meant(data, "permittivity") or _level(data) == "poisson"
        if "born_radius" in section(species, name) and not has_medium:
            report.add(("species", name, "born_radius"), "needs the case's 'permittivity'; add it")
    for name in section(data, "boundaries"):
        _check_boundary(data, name, report)
    for name in section(data, "solids"):
        _check_solid(data, name, physical, report)
    step = section(section(data, "transient"), "step")
    if "alpha" in step or "min" in step:
        _needs(step, ("transient", "step"), ("min", "max", "alpha"), report)
        _excludes(step, ("transient", "step"), "alpha", ("tolerance",), report)
    _check_impedance(data, report)


def _check_names(names: Data, key: Key, report: Report) -> None:
    for name in names:
        if not (name.strip() and name.isprintable() and len(name) <= limits.NAME_LENGTH):
            report.add((*key, name), f"a name is 1 to {limits.NAME_LENGTH} visible characters")


def _check_reactions(data: Data, owner: Data, key: Key, report: Report) -> None:
    reactions, species = section(owner, "reactions"), tuple(section(data, "species"))
    _check_names(reactions, (*key, "reactions"), report)
    for name in reactions:
        check_keys(section(reactions, name), (*key, "reactions", name), species, report)


def _check_cross_section(data: Data, report: Report) -> None:
    shape = str(data.get("geometry", "planar")), len(section(data, "grid").keys() & set(AXES))
    fits = {("planar", 1): "area", ("planar", 2): "depth", ("cylindrical", 1): "depth"}.get(shape)
    for name in {"area", "depth"} & data.keys() - {fits}:
        cure = f"write '{fits}' instead" if fits else "its totals are whole already, so remove it"
        report.add((name,), f"does not apply to a {shape[1]}D {shorten(shape[0])} cell; {cure}")


def _check_grid(data: Data, report: Report) -> None:
    grid = section(data, "grid")
    geometry = str(data.get("geometry"))
    for name in AXES:
        axis, key = section(grid, name), ("grid", name)
        if "edges" in axis:
            _excludes(axis, key, "edges", ("from", "to", "cells", "finest", "at"), report)
        elif grid.get(name) in ("", axis):
            _needs(axis, key, ("from", "to"), report)
            if "at" in axis and "cells" in axis:
                _needs(axis, key, ("finest",), report)
        if name in grid and name in {"cylindrical": "z", "spherical": "yz"}.get(geometry, ""):
            report.add(key, f"a {geometry} grid has no such axis; remove it")
    if "z" in grid and "y" not in grid:
        report.add(("grid", "z"), "the second axis is called y")


def _check_boundary(data: Data, name: str, report: Report) -> None:
    boundary, key = section(data["boundaries"], name), ("boundaries", name)
    sides = [side for side in SIDES if side[0] in (section(data, "grid") or AXES)]
    side = name if name in SIDES else boundary.get("side")
    if name in SIDES and ("where" in boundary or boundary.get("side", name) != name):
        report.add(key, "a patch needs a name of its own, with 'side' and 'where' under it")
    elif side is None and not is_meant(boundary, "side"):
        report.add(
            key, f"is not a side, and has no 'side' as a patch would; {suggest(name, sides)}"
        )
    elif side in SIDES and side not in sides:
        report.add(key, f"the grid has no side {side}; use one of {', '.join(sides)}")
    _check_surface(data, boundary, key, report)


def _check_solid(data: Data, name: str, physical: bool, report: Report) -> None:
    solid, key = section(data["solids"], name), ("solids", name)
    right, wrong = ("permittivity", "kappa") if physical else ("kappa", "permittivity")
    if wrong in solid:
        report.add((*key, wrong), f"write '{right}', as for the electrolyte")
    elif right in solid or (_level(data) == "poisson" and "current" not in solid):
        _one_of(solid, key, (right, "potential", "current"), report)
    _check_surface(data, solid, key, report)
    if name in SIDES or name in section(data, "boundaries"):
        report.add(key, "a boundary has the same name; choose another")


def _check_surface(data: Data, surface: Data, key: Key, report: Report) -> None:
    for name, others in SurfaceSection.EXCLUDES.items():
        _excludes(surface, key, name, others, report)
    for name, needed in SurfaceSection.NEEDS.items():
        exempt = name == "reservoir" and _level(data) in ("supported", "")
        given = surface.get(name, False) is not False
        if given and not exempt and not any(is_meant(surface, other) for other in needed):
            choices = ", or a ".join(f"'{other}'" for other in needed[1:])
            report.add(
                (*key, name),
                f"needs a '{needed[0]}' beside it" + f", or a {choices}" * bool(choices),
            )
    species = section(data, "species")
    for group in ("reservoir", "flux"):
        for ion in section(surface, group):
            if species and ion not in species:
                report.add((*key, group, ion), f"unknown species; {suggest(ion, species)}")
    _check_reactions(data, surface, key, report)


def _check_impedance(data: Data, report: Report) -> None:
    name = section(data, "impedance").get("boundary")
    surfaces = section(data, "boundaries") | section(data, "solids")
    driven = [
        n
        for n in surfaces
        if any(is_meant(section(surfaces, n), k) for k in ("potential", "current"))
    ]
    key = ("impedance", "boundary")
    if not isinstance(name, str):
        return
    if name in driven:
        if len(driven) == 1 and _level(data) not in ("supported", ""):
            report.add(key, "the current has no way back; set a potential on a second boundary")
    elif name in surfaces or name in SIDES:
        report.add(key, f"'{shorten(name)}' has no set potential; give it one")
    else:
        report.add(key, f"unknown boundary '{shorten(name)}'; {suggest(name, driven)}")


def is_meant(data: Data, key: str) -> bool:
    """Whether the key is there, if only misspelt, which is reported as such."""
    return key in data or nearest(key, data, closeness=0.75) is not None


def _needs(data: Data, key: Key, names: tuple[str, ...], report: Report) -> None:
    for name in names:
        if not is_meant(data, name):
            report.add((*key, name), "is missing; add it")


def _excludes(data: Data, key: Key, name: str, others: tuple[str, ...], report: Report) -> None:
    for other in others:
        if name in data and other in data:
            report.add((*key, other), f"cannot go with '{name}'; remove one of them")


def _one_of(data: Data, key: Key, names: tuple[str, ...], report: Report) -> None:
    if present := [name for name in names if name in data]:
        _excludes(data, key, present[0], tuple(present[1:]), report)
    elif not any(is_meant(data, name) for name in names):
        report.add(key, f"needs one of the keys {', '.join(names)}")
