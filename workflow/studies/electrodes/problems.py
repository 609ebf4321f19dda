"""The problems of the study, as variants of its case files. Labels are in SI units."""

from pathlib import Path
from typing import Any

from workflow.plan.known import Problem
from workflow.plan.solves import Run

_COUPLE = "boundaries.x_min.reactions.couple"
_TIME, _CURRENT, _POTENTIAL = ("time", "s"), ("current", "A"), ("potential", "V")
_CHARGES = [(1, 0), (2, 0), (2, 1), (3, 2), (1, 2), (2, 3), (-3, -4), (-4, -3)]


def case(name: str) -> Path:
    return Path(__file__).with_name("cases") / f"{name}.yaml"


def _variant(name: str, parameters: dict[str, Any], **given: float) -> Run:
    """A couple with some of the complications below, which its answer finds among the labels."""
    changes: dict[str, Any] = {}
    if "k0" in given:
        changes[f"{_COUPLE}.rate_constant"] = f"{given['k0']} m/s"
    if "alpha" in given:
        changes[f"{_COUPLE}.alpha"] = given["alpha"]
    if "one_way" in given:
        changes[f"{_COUPLE}.equation"] = "O + e- -> R"
    if "resistance" in given:
        changes["boundaries.x_min.resistance"] = f"{given['resistance']} ohm"
    if "stern" in given:
        changes["boundaries.x_min.stern"] = f"{given['stern']} F/m^2"
    if "wall" in given:
        changes["boundaries.x_max"] = {}
    if "decay" in given:
        changes["reactions.decay"] = {"equation": "R -> 0", "forward": f"{given['decay']} /s"}
    if "regeneration" in given:
        rate = f"{given['regeneration']} /s"
        changes["reactions.regeneration"] = {"equation": "R -> O + Y-", "forward": rate}
    if "exchange" in given:
        rate = f"{given['exchange']} /s * (conc(R) - conc(O)) / 2"
        changes["reactions.exchange"] = {"equation": "R = O + Y-", "rate": rate}
    if given.keys() & {"regeneration", "exchange"}:  # an anion balances their charge
        changes["species.Y-"] = {"valence": -1, "diffusivity": "diffusion", "initial": "bulk"}
    return Run(case(name), parameters, changes, dict(given))


def _cycle(title: str, **given: float) -> Problem:
    return Problem(title, [_variant("voltammogram", {}, **given)], _POTENTIAL, _CURRENT)


def _spectrum(title: str, thickness: str = "50 um", **given: float) -> Problem:
    run = _variant("spectrum", {"thickness": thickness}, **given)
    return Problem(title, [run], ("frequency", "Hz"), ("impedance", "ohm"))


def _little_support(z: int, product: int, support: float) -> Run:
    electrons = f"{abs(z - product)} e-"
    equation = f"A + {electrons} = B" if z > product else f"A = B + {electrons}"
    parameters = {"charge": z, "product_charge": product, "support": support}
    labels = {"series": f"{z}→{product}"}
    return Run(case("little_support"), parameters, {f"{_COUPLE}.equation": equation}, labels)


PROBLEMS = {
    "cottrell": Problem("Cottrell", [Run(case("cottrell"))], _TIME, ("current", "A m-2"), "xy"),
    "sand": Problem("Sand", [Run(case("sand"))], _TIME, _POTENTIAL),
    "sand_in_salt": Problem(
        "Sand, one salt", [Run(case("sand_in_salt"))], _TIME, ("salt at the wall", "mol m-3")
    ),
    "microdisc": Problem("Microdisc", [Run(case("microdisc"))], _TIME, _CURRENT, "x", "microdisc"),
    "reversible": _cycle("Reversible wave"),
    "quasi_reversible": _cycle("Quasi-reversible", k0=6.2387e-5, alpha=0.3),
    "irreversible": _cycle("Irreversible wave", k0=1e-5, one_way=True),
    "ec": _cycle("EC wave", decay=1),
    "fast_ec": _cycle("Fast EC wave", decay=1000),
    "catalytic": _cycle("Catalytic wave", regeneration=10),
    "ohmic_drop": _cycle("Ohmic drop", resistance=1000),
    "randles": _spectrum("Randles", "5 mm", k0=1e-4, resistance=100, stern=0.2),
    "warburg_reservoir": _spectrum("Warburg, reservoir"),
    "warburg_wall": _spectrum("Warburg, wall", wall=True),
    "gerischer": _spectrum("Gerischer", "1 mm", exchange=10),
    "little_support": Problem(
        "Little support",
        [_little_support(*pair, support) for pair in _CHARGES for support in (0, 0.1, 1, 10)],
        ("share of salt", "1"),
        ("limiting current", "1"),
    ),
    "frumkin": Problem(
        "Frumkin",
        [
            Run(case("frumkin"), {"charge": z, "bias": f"{bias} V"}, labels={"series": f"z = {z}"})
            for z in (-1, 0, 1)
            for bias in (-0.5, -0.25, 0.25, 0.5)
        ],
        _POTENTIAL,
        ("factor on the rate", "1"),
        "y",
    ),
    "thin_film": Problem(
        "Thin film",
        [
            Run(case("thin_film"), {"debye": debye, "j": j}, labels={"series": f"λ/L = {debye}"})
            for debye, currents in {0.1: (0.5, 0.9, 1.1, 1.5), 0.01: (0.5, 0.9, 1.1, 1.2)}.items()
            for j in currents
        ],
        ("current over its limit", "1"),
        ("voltage in kT/e", "1"),
    ),
    "junction": Problem(
        "Open-circuit junction",
        [Run(case("junction"), {"d_metal": f"{d}e-9 m^2/s"}) for d in (1.029, 1.334, 1.957)],
        ("metal's D over the proton's", "1"),
        _POTENTIAL,
    ),
}
