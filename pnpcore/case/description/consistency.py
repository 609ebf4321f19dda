"""The rules that need a case's values, and so come after the schema."""

import math

from pnpcore.case.description import kinds
from pnpcore.case.description.levels import conducts, is_detached
from pnpcore.case.description.reactions import check_reactions
from pnpcore.case.description.schema import AXES, Spec, SurfaceSection
from pnpcore.case.report import Key, Report, shorten
from pnpcore.case.text.units import LENGTH

_SAME_VOLUME = 1e-9  # relative: one volume, typed in two units


def check_consistency(spec: Spec, report: Report) -> None:
    check_reactions(spec, report)
    _check_sizes(spec, report)
    _check_flow(spec, report)
    if spec.electrostatics == "electroneutral" and not any(
        ion.valence and not (ion.diffusivity and kinds.is_zero(ion.diffusivity))
        for ion in spec.species.values()
    ):
        cure = "give the ions a 'valence' and a 'diffusivity', or use 'supported'"
        report.add(("electrostatics",), f"'electroneutral' needs ions that move; {cure}")
    for key, surface in spec.surfaces():
        if spec.physical:
            _check_totals(spec, key, surface, report)
        _check_electrode(spec, key, surface, report)
    if spec.impedance and spec.electrostatics == "electroneutral":
        others = (surface for key, surface in spec.surfaces() if key[1] != spec.impedance.boundary)
        if all(is_detached(spec, surface) for surface in others):
            report.add(
                ("impedance", "boundary"),
                "the current has no way back under 'electrostatics: electroneutral'; give a second "
                "electrode a 'reservoir' of ions, an electron transfer or a 'stern' layer",
            )


def _check_sizes(spec: Spec, report: Report) -> None:
    volumes = {name: ion.volume for name, ion in spec.species.items() if ion.volume}
    if volumes and not spec.solvent_volume:
        small, large = min(volumes, key=volumes.__getitem__), max(volumes, key=volumes.__getitem__)
        if not math.isclose(volumes[small], volumes[large], rel_tol=_SAME_VOLUME):
            water = ", which for water is 18 cm^3/mol" * spec.physical
            report.add(
                ("species", large, "volume"),
                f"differs from that of {shorten(small)}; unequal sizes need a "
                f"'solvent_volume'{water}",
            )


def _check_flow(spec: Spec, report: Report) -> None:
    for name, boundary in spec.boundaries.items():
        key: Key = ("boundaries", name, "outlet")
        if boundary.outlet and boundary.reservoir:
            cure = "remove one of them, as flow may leave through either"
            report.add(key, f"cannot go with 'reservoir'; {cure}")
        elif boundary.outlet and not spec.velocity:
            report.add(key, "lets species leave with the flow; give the case a 'velocity'")
    if not (velocity := spec.velocity):
        return
    given = [name for name in AXES if getattr(velocity, name)]
    for name in set(given) - set(AXES[: len(spec.axes)]):
        report.add(("velocity", name), "the grid has no such axis; remove it")
    key = ("velocity", "rotating_disc")
    if not velocity.rotating_disc:
        if not given:
            report.add(key[:1], "needs a component such as 'x', or a 'rotating_disc'")
    elif given:
        report.add(key, f"cannot go with '{given[0]}'; remove one of them")
    elif len(spec.axes) > 1 or spec.geometry != "planar":
        report.add(key, "needs a planar grid with the axis x alone, which starts at the disc")
    elif spec.area and spec.area.tree.names:
        report.add(key, "needs a constant 'area', that of the disc")
    if spec.solver.flux == "harmonic_mean":
        cure = "remove this key, since only the exponentially fitted flux carries a flow"
        report.add(("solver", "flux"), f"'harmonic_mean' cannot serve a 'velocity'; {cure}")


def _check_totals(spec: Spec, key: Key, surface: SurfaceSection, report: Report) -> None:
    """A current is per metre of each axis that the grid leaves out."""
    missing = spec.missing_axes
    where = ("in a whole cell", "in a cell without a 'depth'", "in a cell without an 'area'")
    current = kinds.Kind(
        f"a current{('', ' per depth', ' per area')[missing]} {where[missing]}",
        kinds.AMPERE * LENGTH**-missing,
        ("uA", "uA/cm", "mA/cm^2")[missing],
    )
    resistance = kinds.Kind(
        f"a resistance{('', ' times depth', ' times area')[missing]} {where[missing]}",
        kinds.POTENTIAL.dimension * current.dimension**-1,
        ("ohm", "ohm cm", "ohm cm^2")[missing],
    )
    for name, kind in (("current", current), ("resistance", resistance)):
        with report.collecting((*key, name)):
            kinds.require_unit(getattr(surface, name), kind)


def _check_electrode(spec: Spec, key: Key, surface: SurfaceSection, report: Report) -> None:
    for name, reaction in surface.reactions.items():
        if spec.equation(reaction).electrons and not surface.is_electrode:
            fault = "transfers electrons, but this wall is no electrode"
            report.add((*key, "reactions", name), f"{fault}; give it a 'potential' or a 'current'")
    for name in surface.flux.keys() & spec.held_species(surface).keys():
        fault = "is held by the reservoir, which would take up the flux"
        report.add((*key, "flux", name), f"{fault}; list only the other species in 'reservoir'")
    cure = "add an electron transfer under 'reactions'"
    if spec.electrostatics != "supported" and key[0] == "boundaries":
        cure += " or a 'reservoir' of ions"
    detached = f"under 'electrostatics: {spec.electrostatics}'; {cure}, or a 'stern' layer"
    if not kinds.is_zero(surface.current):
        if not (spec.transient or conducts(spec, surface) or kinds.starts_at_zero(surface.current)):
            fault = "cannot flow in a steady state, since nothing carries charge across this wall"
            report.add((*key, "current"), f"{fault}; {cure}, or run a 'transient'")
        elif is_detached(spec, surface):
            report.add((*key, "current"), f"cannot flow {detached}")
    if spec.impedance and spec.impedance.boundary == key[1] and is_detached(spec, surface):
        report.add(("impedance", "boundary"), f"passes no current {detached}")
