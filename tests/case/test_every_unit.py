import importlib
import typing

from pnpcore.case.description import schema
from tests.case.checked_keys import CHECKED

MODULES = (
    "test_units",
    "test_units_of_chemistry",
    "test_units_of_electrodes",
    "test_units_of_flow",
)
WITHOUT_UNITS = {
    "Spec": "parameters kappa geometry grid species boundaries solids start_from accuracy solver "
    "transient steady impedance electrostatics reactions equilibrate",
    "Axes": "x y z",
    "Axis": "cells",
    "Ion": "valence",
    "ReactionSection": "equation alpha",
    "Boundary": "side reactions outlet",
    "Solid": "kappa reactions",
    "Solver": "flux method relaxation tolerance linear max_iterations first_guess safeguards",
    "StepRule": "tolerance",
    "TransientSection": "order",
    "FrequencyRange": "points",
    "ImpedanceSection": "boundary",
}


def keys_under(annotation):
    if isinstance(annotation, type) and issubclass(annotation, schema.Section):
        for name, field in annotation.model_fields.items():
            yield annotation.__name__, field.alias or name
            yield from keys_under(field.annotation)
    for part in typing.get_args(annotation):
        yield from keys_under(part)


def test_every_key_has_a_test_of_its_unit_or_no_unit():
    for module in MODULES:
        importlib.import_module(f"tests.case.{module}")
    exempt = {(section, key) for section, names in WITHOUT_UNITS.items() for key in names.split()}
    assert set(keys_under(schema.Spec)) == CHECKED | exempt
