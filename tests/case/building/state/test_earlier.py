import numpy as np
import pytest

import pnpcore
from pnpcore.case import load_case, start_from_path
from pnpcore.case.text import parse_yaml
from tests.case.cells import TEXT, axis, cell, refusal, water

pytestmark = pytest.mark.filterwarnings("ignore:the grid does not resolve")

CASE = parse_yaml(TEXT) | {"accuracy": "unchecked"}
ANALYSES = {
    "steady": {},
    "transient": {"end": "1 us", "step": "0.5 us"},
    "impedance": {"boundary": "x_min", "frequencies": ["1 kHz"]},
}


@pytest.fixture(scope="module")
def earlier(tmp_path_factory):
    path = tmp_path_factory.mktemp("earlier") / "first run.nc"
    pnpcore.solve(load_case(CASE)).to_netcdf(path)
    return path


@pytest.mark.parametrize("analysis", ANALYSES)
def test_the_last_state_replaces_initial(tmp_path, analysis):
    first = {key: value for key, value in CASE.items() if key != "steady"}
    result = pnpcore.solve(load_case(first | {analysis: ANALYSES[analysis]}))
    result.to_netcdf(tmp_path / "first.nc")
    reordered = {"species": dict(reversed(CASE["species"].items()))}
    case = load_case(CASE | reordered | {"start_from": tmp_path / "first.nc"})
    ions, unit = case.problem.species, case.scales.concentration
    last = result.concentration.values.reshape(-1, 2, 20)[-1]
    np.testing.assert_allclose(ions.initial * unit, last[::-1], rtol=1e-14)
    assert ions.wall_concentration[:, 1] * unit == pytest.approx([1.5, 1.5])


def test_a_run_is_continued_on_another_grid(tmp_path):
    def run(cells, finest, end, **more):
        grid = {"x": axis(0, "10 um", cells, finest=finest, at=[0])}
        transient = {"end": f"{end} us", "step": "2 us", "order": 2}
        return pnpcore.solve(load_case(water(grid=grid, transient=transient, **more)))

    first = run(80, "0.3 nm", 40)
    first.to_netcdf(tmp_path / "first.nc")
    second = run(131, "0.2 nm", 40, start_from=tmp_path / "first.nc")
    np.testing.assert_allclose(second.amount[0], first.amount[-1], rtol=1e-12)
    charge = second.boundary_charge.sel(boundary="x_min")
    whole = run(131, "0.2 nm", 80).boundary_charge.sel(boundary="x_min")
    np.testing.assert_allclose(charge, whole[20:], rtol=0.005)


def test_the_path_is_relative_to_the_case_file(earlier, monkeypatch, tmp_path):
    file = earlier.with_name("next.yaml")
    text = TEXT.replace("{bias:", "{before: absent.nc, bias:") + "start_from: before\n"
    file.write_text(text, encoding="utf-8")
    assert start_from_path(file) == earlier.with_name("absent.nc")
    assert "start_from: cannot read" in refusal(file)
    resolved = load_case(file, {"before": earlier.name}).as_yaml()
    monkeypatch.chdir(tmp_path)
    assert load_case(parse_yaml(resolved)).start_from == earlier


def test_an_automatic_axis_keeps_the_earlier_cells(earlier):
    grid = {"x": axis(0, "100 nm", None)}
    assert load_case(CASE | {"grid": grid, "start_from": earlier}).shape == (20,)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"grid": {"x": axis(0, "101 nm", 20)}}, "another 'from' or 'to'"),
        ({"grid": {"x": axis(0, "101 nm", None)}}, "another 'from' or 'to'"),
        ({"species": {"K": CASE["species"]["NO"]}}, "has the species Na+, NO"),
        ({"solids": {"a": {"where": "x < 9 nm", "permittivity": 2}}}, "solids in other cells"),
        (
            {
                "grid": {"x": axis(0, "100 nm", 200)},
                "solids": {"a": {"where": "x < 1 nm", "permittivity": 2}},
            },
            "solids in other cells",
        ),
        ({"geometry": "spherical"}, "is a 1D planar cell"),
    ],
)
def test_another_cell_is_refused(earlier, changes, expected):
    assert expected in refusal(CASE | changes | {"start_from": earlier})


def test_other_units_are_refused(earlier):
    species = {name: {"valence": 0, "initial": 1} for name in CASE["species"]}
    assert "both physical" in refusal(cell(species=species, start_from=earlier))


def test_a_newer_format_is_refused(tmp_path):
    pnpcore.solve(load_case(CASE)).assign_attrs(pnpcore_format=7).to_netcdf(tmp_path / "new.nc")
    assert "has format 7" in refusal(CASE | {"start_from": tmp_path / "new.nc"})
