"""The problems of the study: what kind each is, its case, and the parameters that it sets."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from workflow.paths import ROOT


@dataclass(frozen=True)
class KnownProblem:
    kind: str
    file: Path
    parameters: dict[str, Any] = field(default_factory=dict)


def _validation(case: str, **parameters: Any) -> KnownProblem:
    return KnownProblem("validation", ROOT / f"config/cases/validation/{case}.yaml", parameters)


def _own(kind: str, case: str, **parameters: Any) -> KnownProblem:
    return KnownProblem(kind, Path(__file__).with_name("cases") / f"{case}.yaml", parameters)


PROBLEMS = {
    "gouy_chapman": _validation("gouy_chapman"),
    "grahame": _validation("grahame", bias="-100 mV"),
    "stern": _validation("stern"),
    "donnan": _validation("donnan", fixed="1 M"),
    "ohm": _validation("ohm"),
    # These two closed forms are limits, and n takes the cases there.
    "goldman_hodgkin_katz": _validation("goldman_hodgkin_katz", n=1e5),
    "limiting_current": _validation("limiting_current", n=1e7, bias=8),
    "junction": _validation("junction"),
    "impedance": _validation("impedance"),
    "sphere": _validation("sphere"),
    "pore": _validation("pore"),
    "layered_capacitor": _validation("layered_capacitor"),
    "coaxial_resistor": _validation("coaxial_resistor"),
    "varying_coefficients": _validation("varying_coefficients"),
    "cottrell": _own("diffusion layer", "cottrell"),
    "cottrell_in_brine": _own("diffusion layer", "cottrell", salt="1 M", width="10 cm"),
    "absorbing_sphere": _own("diffusion layer", "absorbing_sphere"),
    "warburg": _own("diffusion layer", "warburg"),
    "draining_film": _own("decay", "draining_film"),
    "draining_cube": _own("decay", "draining_cube"),
    "charging": _own("decay", "charging"),
    "depletion_layer": _own("depletion or front", "depletion_layer"),
    "migrating_front": _own("depletion or front", "migrating_front"),
    "salt_step": _own("initial step", "salt_step"),
    "spreading_patch": _own("initial step", "spreading_patch"),
    "microdisc": _own("electrode's edge", "microdisc"),
    "microdisc_step": _own("electrode's edge", "microdisc_step"),
    "coplanar_strips": _own("electrode's edge", "coplanar_strips"),
    "square_electrode": _own("electrode's edge", "square_electrode"),
    "metal_sphere": _own("curved solid", "round_electrode"),
    "wire": _own("curved solid", "round_electrode", shape="planar"),
    "charged_bead": _own("curved solid", "charged_bead"),
    "pillars": _own("curved solid", "pillars"),
    "beads": _own("curved solid", "beads"),
}
