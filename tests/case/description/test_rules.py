import numpy as np
import pytest

from pnpcore.case import load_case, outline_case
from tests.case.cells import axis, cell, refusal, salt

SQUARE = {"x": axis(), "y": axis()}
GROUND = {"x_min": {"potential": 0}}


def patches(**where):
    made = {name: {"side": "y_min", "where": w, "potential": 1} for name, w in where.items()}
    return {"grid": SQUARE, "boundaries": made}


def probe(boundary):
    return {"impedance": {"boundary": boundary, "frequencies": [1]}}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"kappa": None}, "needs one of the keys kappa, permittivity"),
        ({"kappa": "1 nm"}, "kappa: '1 nm': write 1*nm for a product; units need a physical"),
        ({"kappa": "0.5 - x"}, "kappa: must be positive, but is -0.05 at x = 0.55"),
        ({"kappa": "1 + t"}, "kappa: cannot depend on t"),
        ({"temperature": 300}, "temperature: has no meaning in a dimensionless case"),
        ({"steady": {}, "transient": {"end": 1}}, "steady: cannot go with 'transient'"),
        ({"geometry": "Cylindrical"}, "did you mean 'cylindrical'?"),
        ({"geometry": "spherical", "grid": SQUARE}, "grid.y: a spherical grid has no such axis"),
        ({"geometry": "spherical", "grid": {"x": axis(-1)}}, "grid.x: is a radius"),
        ({"geometry": "spherical"}, "boundaries.x_min: lies at radius 0"),
        ({"grid": {"x": {"edges": [0, 2, 1]}}}, "grid.x.edges[2]: is out of order"),
        ({"grid": {"x": axis(1, 0)}}, "grid.x.to: must be greater than 'from'"),
        ({"grid": {"x": axis(0, 1e300)}}, "grid.x: its length must lie between"),
        ({"species": {"A": {"valence": 1e9, "initial": 1}}}, "A.valence: must be less than"),
        ({"grid": {"x": {"to": 1}}}, "grid.x.from: is missing"),
        ({"grid": {"x": axis(cells=2.5)}}, "grid.x.cells: must be a whole number"),
        ({"grid": {"x": axis(finest=0.5)}}, "grid.x.finest: is wider than"),
        ({"grid": {"x": axis(finest=1e-20)}}, "grid.x: has cells too narrow"),
        ({"grid": {"x": axis(finest=0.01, at=[2])}}, "grid.x.at: must lie between"),
        ({"grid": dict.fromkeys("xyz", axis(cells=10**5))}, "GB of memory"),
        ({"species": salt(-1)["anion"]}, "must hold keys with values"),
        (
            {"species": {"A": {"valence": 1, "initial": "x - 0.5"}}},
            "A.initial: must be zero or positive",
        ),
        ({"species": {"A\n": {"valence": 1, "initial": 1}}}, "visible characters"),
        ({"species": {"A": {"valence": 1, "initial": 1}}, "boundaries": None}, "must be neutral"),
        ({"boundaries": {"xmin": {"potential": 0}}}, "did you mean 'x_min'?"),
        ({"boundaries": {"y_min": {"potential": 0}}}, "the grid has no side y_min"),
        ({"boundaries": {"x_min": {"stern": 1}}}, "x_min.stern: needs a 'potential'"),
        ({"boundaries": {"x_min": {"potential": 1, "surface_charge": 1}}}, "cannot go with"),
        (
            {"boundaries": {"x_min": {"potential": 0, "reservoir": {"Anion": 1}}}},
            "did you mean 'anion'?",
        ),
        (patches(a="x > 2"), "boundaries.a: selects no face on y_min"),
        (patches(a="x - 2"), "boundaries.a.where: must be a condition"),
        (patches(a="x < 0.6", b="x > 0.4"), "boundaries.b: overlaps the patch 'a'"),
        ({"solids": {"a": {"where": "x > 2", "kappa": 1}}}, "solids.a.where: selects no cell"),
        ({"solids": {"a": {"where": "x < 2", "kappa": 1}}}, "no room for the electrolyte"),
        (
            {"solids": {"a": {"where": "x < 0.2"}}},
            "solids.a: needs one of the keys kappa, potential",
        ),
        (
            {"solids": {"a": {"where": "x < 0.2", "potential": 1}}},
            "x_min: lies wholly inside an electrode",
        ),
        (
            {
                "solids": {
                    "a": {"where": "x < 0.2", "kappa": 1},
                    "b": {"where": "x < 0.3", "kappa": 1},
                }
            },
            "solids.b: overlaps the solid 'a'",
        ),
        (
            {
                "boundaries": None,
                "solids": {
                    "a": {"where": "x < 0.2", "potential": 1},
                    "b": {"where": "0.2 < x < 0.3", "potential": 0},
                },
            },
            "solids.b: touches the electrode 'a'",
        ),
        (probe("x_max") | {"boundaries": GROUND}, "'x_max' has no set potential"),
        (probe("x_min") | {"boundaries": GROUND}, "no way back"),
        (probe("left"), "unknown boundary 'left'"),
        ({"transient": {"end": 1, "step": 1e-12}}, "transient.step: needs more than"),
        ({"transient": {"end": 1, "step": {"min": 0.1, "max": 1}}}, "step.alpha: is missing"),
        ({"transient": {"end": 1, "save": [2]}}, "transient.save: has a time after 'end'"),
        ({"transient": {"end": 1, "order": 3}}, "transient.order: must be at most 2"),
        ({"solver": {"flux": "harmonic"}}, "did you mean 'harmonic_mean'?"),
        ({"parameters": {"x": 1}}, "parameters.x: this name has a meaning"),
    ],
)
def test_refusals(changes, expected):
    assert expected in refusal(cell(**changes))


def test_faults_on_the_grid_come_together():
    solids = {"a": {"where": "x > 2", "kappa": 1}}
    assert len(refusal(cell(kappa="x - 1", species=salt("log(x)"), solids=solids)).split("\n")) == 4


def test_an_unknown_parameter_cannot_be_set():
    message = refusal(cell(parameters={"bias": 1}), {"Bias": 2})
    assert "cannot set unknown parameter 'Bias'; did you mean 'bias'?" in message


def test_a_parameter_may_be_a_word():
    source = cell(parameters={"how": "newton"}, solver={"method": "how"})
    case = load_case(source, {"how": "fixed_point"})
    assert case.solver.method == "fixed_point"
    assert case.parameters == {"how": ("fixed_point", "")}
    assert source["parameters"] == {"how": "newton"}


def test_an_electrode_may_share_its_name_with_a_parameter():
    solids = {"gate": {"where": "x > 0.8", "potential": "gate"}}
    source = cell(parameters={"gate": 2}, solids=solids, boundaries=GROUND, **probe("gate"))
    assert load_case(source).analysis.boundary == 2


def test_a_mapping_may_hold_numpy_values():
    case = load_case(cell(kappa=np.float32(2), grid={"x": {"edges": np.arange(4)}}))
    assert case.problem.field_weights.tolist() == [[2, 2, 0]]


def test_the_outline_has_the_shape_of_the_case():
    source = cell(kappa=1e-6, grid={"x": axis(cells=None), "y": axis(cells=3)})
    outline = outline_case(source | {"start_from": "not yet there.nc"})
    assert (outline.shape, outline.species_count) == (load_case(source).shape, 2)
