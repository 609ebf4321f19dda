"""Small cases that the tests vary."""

import pytest

from pnpcore.analyses.steady import solve_steady
from pnpcore.case import load_case
from pnpcore.errors import CaseError

TEXT = """\
# Salt water beside an electrode
parameters: {bias: 50 mV}
permittivity: 78.5
temperature: 25 °C
grid:
  x: {from: 0, to: 0.1 µm, cells: 20}
species:
  Na+:
    valence: +1
    diffusivity: 1.3e-5 cm²/s
    initial: 1.5 mM
  NO: {valence: -1, diffusivity: 2E-9 m^2/s, initial: 1.5 mM}
boundaries:
  x_min:
    potential: bias
  x_max: {potential: 0, reservoir: true}
steady: {}
"""


def axis(start=0, end=1, cells=10, **more):
    return {"from": start, "to": end, **({"cells": cells} if cells else {}), **more}


def salt(initial=1, **more):
    return {
        "cation": {"valence": 1, "initial": initial, **more},
        "anion": {"valence": -1, "initial": initial, **more},
    }


def cell(**changes):
    """A dimensionless cell; a key set to None is left out."""
    analysis = {} if {"transient", "impedance"} & changes.keys() else {"steady": {}}
    case = {
        "kappa": 1,
        "grid": {"x": axis()},
        "species": salt(),
        "boundaries": {"x_min": {"potential": 0}, "x_max": {"potential": 1}},
    }
    return {key: value for key, value in (case | analysis | changes).items() if value is not None}


def ions(**given):
    """Species for a physical case, each from its valence and its initial concentration."""
    return {
        name: {"valence": valence, "initial": initial, "diffusivity": "2e-9 m^2/s"}
        for name, (valence, initial) in given.items()
    }


def water(**changes):
    """A physical cell: an electrode, 100 nm of 1 mM salt, and a bath."""
    physical = {
        "kappa": None,
        "permittivity": 78.5,
        "grid": {"x": axis(0, "100 nm", None)},
        "species": ions(K=(1, "1 mM"), Cl=(-1, "1 mM")),
        "boundaries": {
            "x_min": {"potential": "25 mV"},
            "x_max": {"potential": 0, "reservoir": True},
        },
        "accuracy": "unchecked",
    }
    return cell(**physical | changes)


def refusal(source, parameters=None):
    with pytest.raises(CaseError) as caught:
        load_case(source, parameters)
    return str(caught.value)


def steady_charge(source, boundary):
    """In the case's units."""
    case = load_case(source)
    charges = solve_steady(case.problem, case.solver).boundary_charge
    return charges[case.problem.boundaries.index(boundary)] * case.scales.charge


def couple(**changes):
    """A physical cell: an electrode with a Nernstian couple, in a supporting electrolyte."""
    electrode = {"potential": "0.1 V", "reactions": {"couple": transfer()}} | changes.pop(
        "x_min", {}
    )
    supported = {
        "permittivity": None,
        "electrostatics": "supported",
        "grid": {"x": axis(0, "1 mm", None)},
        "species": ions(O=(1, "1 mM"), R=(0, 0), X=(-1, "1 mM")),
        "boundaries": {
            "x_min": {key: value for key, value in electrode.items() if value is not None},
            "x_max": {"potential": 0, "reservoir": True},
        },
    }
    return water(**supported | changes)


def transfer(equation="O + e- = R", **more):
    return {"equation": equation, "formal_potential": 0, **more}
