import numpy as np
import pytest

from pnpcore.analyses.steady import solve_steady
from pnpcore.case import load_case
from pnpcore.case.building.regions import Regions
from pnpcore.case.building.sampling import Sampler
from pnpcore.case.description.document import read_case
from pnpcore.case.description.schema import Boundary
from pnpcore.case.report import Report
from pnpcore.geometry.grid import Grid
from tests.case.cells import axis, cell, salt, steady_charge

NO_IONS = salt(0)


def test_layered_capacitor_with_a_stern_layer_is_exact():
    source = cell(
        kappa="where(x < 0.3, 2, 5)",
        grid={"x": {"edges": [0, 0.1, 0.3, 0.35, 0.7, 1]}},
        species=NO_IONS,
        solids={"oxide": {"where": "x > 0.7", "kappa": 0.5}},
        boundaries={"x_min": {"potential": 1, "stern": 4}, "x_max": {"potential": 0}},
    )
    expected = 1 / (1 / 4 + 0.3 / 2 + 0.4 / 5 + 0.3 / 0.5)
    assert steady_charge(source, "x_min") == pytest.approx(expected, rel=1e-12)


def test_a_sheet_on_a_dielectric_induces_the_exact_charge():
    source = cell(
        grid={"x": {"edges": [0, 0.5, 0.6, 1]}},
        species=NO_IONS,
        solids={"glass": {"where": "x > 0.6", "kappa": 7, "surface_charge": 3}},
        boundaries={"x_min": {"potential": 0}, "x_max": {"potential": 0}},
    )
    left, right = 1 / 0.6, 7 / 0.4
    assert steady_charge(source, "x_min") == pytest.approx(-3 * left / (left + right), rel=1e-12)


def test_an_embedded_electrode_acts_as_a_side():
    side = cell(boundaries={"x_min": {"potential": 0}, "x_max": {"potential": 1, "stern": 2}})
    embedded = cell(
        grid={"x": axis(0, 1.5, 15)},
        boundaries={"x_min": {"potential": 0}},
        solids={"gate": {"where": "x > 1", "potential": 1, "stern": 2}},
    )
    assert steady_charge(embedded, "gate") == pytest.approx(steady_charge(side, "x_max"), rel=1e-10)
    problem = load_case(embedded).problem
    assert problem.metal_potential.at(0).tolist() == [1] * 5
    assert not problem.field_weights[:, 9:].any()


@pytest.mark.parametrize(("geometry", "axes"), [("cylindrical", 2), ("spherical", 3)])
def test_second_order_up_to_the_centre(geometry, axes):
    def error(cells):
        source = cell(
            geometry=geometry,
            grid={"x": axis(cells=cells)},
            species=NO_IONS,
            fixed_charge=f"4 * ({axes} + 2) * x^2",
            boundaries={"x_max": {"potential": 0}},
        )
        case, r = load_case(source), (np.arange(cells) + 0.5) / cells
        return abs(solve_steady(case.problem, case.solver).potential - (1 - r**4)).max()

    assert np.log2(error(40) / error(80)) > 1.9


def test_a_patch_overrides_its_side():
    source = cell(
        grid={"x": axis(cells=4), "y": axis(0, 2, 2)},
        boundaries={
            "pad": {
                "side": "y_max",
                "where": "x < 0.5",
                "potential": "x + t",
                "reservoir": {"anion": 3},
            },
            "y_max": {"surface_charge": 8},
        },
    )
    problem = load_case(source).problem
    walls = problem.walls
    assert problem.boundaries == ("x_min", "x_max", "y_min", "y_max", "pad")
    assert (walls.cell.tolist(), walls.boundary.tolist()) == ([1, 3, 5, 7], [4, 4, 3, 3])
    assert walls.potential.at(1.0).tolist() == [1.125, 1.375, 0, 0]
    assert walls.charge.at(0).tolist() == [0, 0, 2, 2]
    assert not walls.charge.varies
    assert problem.species.wall_concentration.tolist() == [[0] * 4, [3, 3, 0, 0]]
    assert problem.species.wall_weights.tolist() == [[0] * 4, [0.5, 0.5, 0, 0]]


def test_fields_need_not_be_defined_inside_solids():
    species = salt("sqrt(0.5 - x)", diffusivity="0.5 - x", source="t * sqrt(0.5 - x)")
    solids = {"plug": {"where": "x > 0.5", "kappa": 1}}
    ions = load_case(cell(species=species, solids=solids)).problem.species
    expected = np.sqrt(np.maximum(0.45 - np.arange(10) / 10, 0))
    np.testing.assert_allclose(ions.initial[0], expected)
    np.testing.assert_allclose(ions.source.at(2.0)[1], 2 * expected / 10)
    assert not ions.weights[:, :, 4:].any()


@pytest.mark.parametrize(
    ("geometry", "axes", "cells", "where", "area", "tolerance"),
    [
        ("planar", "xyz", 10, "abs(x-.5) < .2 and .1 < y < .4 and abs(z-.5) < .1", 0.52, 1e-12),
        ("planar", "xy", 10, "max(abs(x-.5), abs(y-.5)) < .3", 2.4, 1e-12),
        ("planar", "xy", 10, "abs(x-.5) <= .25 and abs(y-.5) <= .25", 2.4, 1e-12),
        ("planar", "xy", 200, "(x-.5)^2 + (y-.47)^2 < .09", 0.6 * np.pi, 0.003),
        ("planar", "xyz", 40, "(x-.5)^2 + (y-.47)^2 + (z-.52)^2 < .09", 0.36 * np.pi, 0.01),
        ("cylindrical", "xy", 200, "x^2 + (y-.5)^2 < .09", 0.36 * np.pi, 0.003),
        ("cylindrical", "xy", 200, "x > .2 + y/2", 0.9 * np.pi * np.sqrt(1.25), 0.003),
    ],
)
def test_totals_converge_to_the_true_area(geometry, axes, cells, where, area, tolerance):
    def problem(**solid):
        grid = dict.fromkeys(axes, axis(cells=cells))
        solids, ground = {"body": {"where": where, **solid}}, {"y_min": {"potential": 0}}
        return load_case(
            cell(geometry=geometry, grid=grid, solids=solids, boundaries=ground)
        ).problem

    charge = problem(kappa=2, surface_charge=1).fixed_charge.at(0).sum()
    assert charge == pytest.approx(area, rel=tolerance)
    walls = problem(potential=1, stern=1).walls
    own = walls.boundary == 2 * len(axes)
    capacitance = 1 / (1 / walls.weight[own] - 1 / walls.half_cell[own])
    assert capacitance.sum() == pytest.approx(area, rel=tolerance)


def test_a_wall_with_only_a_future_key_is_kept():
    class WithFlux(Boundary):
        flux: float | None = None

    boundaries = {"x_min": WithFlux(flux=0.0), "x_max": WithFlux(reservoir=False)}
    spec = read_case(cell(), None).spec.model_copy(update={"boundaries": boundaries})
    regions = Regions(Grid((np.linspace(0, 1, 4),)), Sampler(spec), Report())
    assert [wall.name for wall in regions.walls] == ["x_min"]
