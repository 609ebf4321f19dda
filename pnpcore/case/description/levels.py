"""Takes out the keys that a case's `electrostatics` or its analysis ignores, with a warning each.

One file thus runs at every level, and the later stages need not ask what applies.
"""

from typing import TypeVar

from pydantic import BaseModel

from pnpcore.case.description import kinds
from pnpcore.case.description.schema import Boundary, Solid, Spec, SurfaceSection
from pnpcore.case.report import Key, shorten

S = TypeVar("S", bound=BaseModel)


def without_ignored_keys(spec: Spec) -> tuple[Spec, tuple[str, ...]]:
    pruning = _Pruning(spec)
    return pruning.pruned(), tuple(pruning.warnings)


def exchanges_ions(spec: Spec, surface: SurfaceSection) -> bool:
    """Whether it is a reservoir through which a field can drive a current."""
    held = spec.held_species(surface)
    return spec.electrostatics != "supported" and any(spec.species[name].valence for name in held)


def conducts(spec: Spec, surface: SurfaceSection) -> bool:
    """Whether its potential can drive a lasting current."""
    return exchanges_ions(spec, surface) or spec.transfers_electrons(surface)


def is_detached(spec: Spec, surface: SurfaceSection) -> bool:
    """Whether it passes no current at all, not even to charge a double layer."""
    return spec.electrostatics != "poisson" and not (surface.stern or conducts(spec, surface))


def passes_current(spec: Spec, surface: SurfaceSection) -> bool:
    """In this case's analysis; a steady state or its bias has no charging current."""
    return not is_detached(spec, surface) if spec.transient else conducts(spec, surface)


class _Pruning:
    def __init__(self, spec: Spec) -> None:
        self.spec, self.level = spec, spec.electrostatics
        self.warnings: list[str] = []

    def pruned(self) -> Spec:
        spec, ignored = self.spec, {}
        if self.level != "poisson" and not any(ion.born_radius for ion in spec.species.values()):
            ignored["permittivity"] = self._because("which resolves no double layer")
        if self.level == "supported":
            ignored["fixed_charge"] = self._because("which has no field")
        surfaces = {
            group: {name: self._surface((group, name), surface) for name, surface in given.items()}
            for group, given in (("boundaries", spec.boundaries), ("solids", spec.solids))
        }
        return self._without(spec, (), ignored).model_copy(update=surfaces)

    def _surface(self, key: Key, surface: SurfaceSection) -> SurfaceSection:
        ignored = {}
        if self.level != "poisson":
            names = ["surface_charge"] + ["permittivity", "kappa"] * isinstance(surface, Solid)
            ignored = dict.fromkeys(names, self._because("which resolves no double layer"))
        if self.level == "electroneutral" and exchanges_ions(self.spec, surface):
            reason = self._because("where a reservoir of ions has no double layer")
            ignored |= dict.fromkeys(["stern", "cpe_exponent"], reason)
        elif self.level != "poisson" and not surface.stern:
            ignored["zero_charge_potential"] = self._because("unless there is a 'stern' layer")
        if self.spec.transient:
            ignored["cpe_exponent"] = "in a transient run, where 'stern' is a plain capacitance"
        surface = self._without(surface, key, ignored)
        return self._detached(key, surface) if is_detached(self.spec, surface) else surface

    def _detached(self, key: Key, surface: SurfaceSection) -> SurfaceSection:
        reason = self._because("where this wall passes no current without 'stern' or a reaction")
        if not kinds.is_zero(surface.potential):
            self._warn((*key, "potential"), reason)
        surface = self._without(surface, key, {"resistance": reason})
        if surface.current and kinds.is_zero(surface.current):  # any other is refused
            surface = self._without(surface, key, {"current": reason})
        if isinstance(surface, Boundary) and surface.reservoir and not surface.is_electrode:
            return surface.model_copy(update={"potential": kinds.zero(kinds.POTENTIAL)})
        return surface

    def _without(self, section: S, key: Key, reasons: dict[str, str]) -> S:
        given = [name for name in reasons if getattr(section, name) is not None]
        for name in given:
            self._warn((*key, name), reasons[name])
        return section.model_copy(update=dict.fromkeys(given))

    def _because(self, reason: str) -> str:
        return f"under 'electrostatics: {self.level}', {reason}"

    def _warn(self, key: Key, reason: str) -> None:
        self.warnings.append(f"{'.'.join(shorten(str(p)) for p in key)} is ignored {reason}")
