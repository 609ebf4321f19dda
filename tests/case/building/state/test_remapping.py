"""States that are laid down by formulas, saved, and taken up on other grids."""

import numpy as np
import pytest
import xarray as xr
from scipy.special import i0

import pnpcore
from pnpcore.case import load_case
from pnpcore.errors import CaseError
from tests.case.cells import axis, cell, refusal, salt

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

GROUND = {"x_max": {"potential": 0}}


def species(**given):
    return {name: {"valence": q, "initial": initial} for name, (q, initial) in given.items()}


def uneven(cells, seed=0, start=0):
    widths = np.random.default_rng(seed).uniform(0.3, 1, cells)
    return {"edges": [start, *(start + np.cumsum(widths)[:-1] / widths.sum()), start + 1]}


def as_a_result(case):
    problem, axes = case.problem, tuple("xyz"[: len(case.shape)])
    state = np.where(problem.fluid, problem.species.initial, np.nan).reshape(-1, *case.shape)
    variables = dict.fromkeys(["potential", "cell_volume"], (axes, state[0]))
    variables["concentration"] = (("species", *axes), state, {"units": "1"})
    for name, edges in zip(axes, problem.edges, strict=True):
        variables[name] = (edges[:-1] + edges[1:]) / 2
        variables[f"{name}_bounds"] = ((name, "bounds"), np.c_[edges[:-1], edges[1:]])
    attrs = {"pnpcore_format": 1, "case": "", "geometry": case.geometry}
    return xr.Dataset(variables, {"species": list(case.species)}, attrs)


@pytest.fixture
def carried(tmp_path):
    """The problem on the old grid, and the case that continues it on the new one."""

    def carry(old, new, then=None, **changes):
        source = cell(**{"boundaries": GROUND, "accuracy": "unchecked"} | changes)
        first = load_case(source | {"grid": old})
        as_a_result(first).to_netcdf(tmp_path / "first.nc")
        then = {"grid": new, "start_from": tmp_path / "first.nc"} | (then or {})
        return first.problem, load_case(source | then)

    return carry


def test_amounts_are_kept_under_a_varying_area(carried):
    given = {"area": "(0.1 + x)^2", "species": species(A=(0, "1 + 5*x^3"))}
    before, case = carried({"x": uneven(9)}, {"x": uneven(14, seed=1)}, **given)
    assert amounts(case.problem) == pytest.approx(amounts(before), rel=1e-13)


def test_a_state_may_be_full_but_not_overpacked(carried):
    grid = {"x": axis()}
    full = carried(grid, grid, then={"species": salt(volume=0.5)})[1].problem.species
    assert full.sizes.volume @ full.initial == pytest.approx(1)
    with pytest.raises(CaseError, match="start_from: is overpacked"):
        carried(grid, grid, then={"species": salt(0.1, volume=0.6)})


def test_a_state_is_brought_to_an_instant_equilibrium(carried):
    grid, then = {"x": axis()}, {"reactions": {"r": {"equation": "A = B", "K": 3}}}
    case = carried(grid, grid, then, species=species(A=(0, 8), B=(0, 0)))[1]
    assert case.problem.species.initial[:, 0] == pytest.approx([2, 6])


def amounts(problem, where=True):
    return (problem.species.initial * problem.volume * where).sum(axis=1)


def net(problem):
    ions = problem.species
    return ions.valence @ ions.initial + problem.fixed_charge.at(0) / problem.volume


def centres(problem):
    grids = np.meshgrid(*((e[1:] + e[:-1]) / 2 for e in problem.edges), indexing="ij")
    return [values.ravel() for values in grids]


@pytest.mark.parametrize("cells", [4, 23])
@pytest.mark.parametrize(
    ("geometry", "axes"),
    [
        *(("planar", axes) for axes in ("x", "xy", "xyz")),
        *(("cylindrical", axes) for axes in ("x", "xy")),
        ("spherical", "x"),
    ],
)
def test_amounts_are_kept_and_stay_positive(carried, geometry, axes, cells):
    s = " + ".join(axes)
    ions = species(
        a=(2, f"exp(-40 * ({s}))"),
        b=(-1, f"1 + sin(9 * ({s}))"),
        c=(1, f"{s} > 0.6"),
        d=(0, "x^2"),
        absent=(-1, 0),
    )
    old = {name: uneven(9, seed) for seed, name in enumerate(axes)}
    new = {name: uneven(cells, 5 + seed) for seed, name in enumerate(axes)}
    before, case = carried(old, new, geometry=geometry, species=ions)
    again = case.on_grid([np.linspace(0, 1, 8)] * len(axes))
    for after in (case.problem, again.problem):
        np.testing.assert_allclose(amounts(after), amounts(before), rtol=1e-12)
        assert after.species.initial.min() >= 0
        assert after.species.initial[:2].min() > 0


def test_the_same_grid_changes_nothing(carried):
    grid = {"x": uneven(9), "y": uneven(5)}
    before, case = carried(grid, grid, species=species(a=(1, "exp(x*y)"), b=(-1, "x > y")))
    np.testing.assert_array_equal(case.problem.species.initial, before.species.initial)


@pytest.mark.parametrize("fixed", ["0", "x", "sin(7*x)^2", "x > 0.537"])
@pytest.mark.parametrize("cells", [11, 97])
def test_a_neutral_bulk_stays_neutral_beside_a_double_layer(carried, fixed, cells):
    a, b = "(1 + sin(20*x))", "(x > 0.5)"
    ions = species(a=(2, a), b=(1, b), c=(-1, f"2*{a} + {b} + ({fixed}) + 1e-9 * (x < 0.1)"))
    before, case = carried(
        {"x": uneven(40)}, {"x": uneven(cells, 1)}, species=ions, fixed_charge=fixed
    )
    after = case.problem
    assert abs(net(after)[after.edges[0][:-1] > 0.15]).max() < 1e-13
    assert net(after) @ after.volume == pytest.approx(net(before) @ before.volume, rel=0.5)
    if fixed == "0":
        np.testing.assert_allclose(amounts(after), amounts(before), rtol=1e-12)


def test_double_layers_make_up_for_another_quadrature_of_the_fixed_charge(carried):
    fixed = "exp(-((x - 0.5) / 0.2)^2)"
    ions = species(a=(1, 1), b=(-1, f"1 + {fixed} + exp(-x / 0.05)"))
    before, case = carried(
        {"x": uneven(30)}, {"x": uneven(50, 1)}, species=ions, fixed_charge=fixed
    )
    assert abs(case.problem.fixed_charge.at(0).sum() - before.fixed_charge.at(0).sum()) > 1e-6
    np.testing.assert_allclose(amounts(case.problem), amounts(before), rtol=1e-12)


def test_ions_do_not_jump_to_screen_a_charge_that_is_new(carried):
    then = {"fixed_charge": "0.05 * (x > 0.537)"}
    _, case = carried({"x": axis()}, {"x": axis(cells=37)}, then)
    np.testing.assert_allclose(case.problem.species.initial, 1, rtol=1e-13)


def test_a_double_layer_is_refined_to_second_order(carried):
    def error(cells):
        ions = species(a=(1, "exp(2 * exp(-8*x))"), b=(-1, "exp(-2 * exp(-8*x))"))
        after = carried({"x": axis(cells=cells)}, {"x": axis(cells=1001)}, species=ions)[1].problem
        exact = np.exp(np.outer([2, -2], np.exp(-8 * centres(after)[0])))
        return abs(after.species.initial / exact - 1).max()

    assert error(160) < min(error(80) / 3, 0.01)


def test_a_step_stays_a_step(carried):
    _, case = carried(
        {"x": axis()}, {"x": axis(cells=30)}, species=salt("where(x < 0.3, 1e-30, 1)")
    )
    expected = np.where(centres(case.problem)[0] < 0.3, 1e-30, 1)
    np.testing.assert_allclose(case.problem.species.initial[0], expected, rtol=1e-12)


RING = {"parameters": {"r": "sqrt((x - 0.5)^2 + (y - 0.5)^2)"}}


def square(cells):
    return dict.fromkeys("xy", axis(cells=cells))


@pytest.mark.parametrize("cells", [19, 75])
def test_pockets_inside_and_outside_a_ring_keep_their_own(carried, cells):
    ions = salt("where(r < 0.3, 5, 1)") | species(dye=(0, "r < 0.3"))
    solids = {"ring": {"where": "0.25 < r < 0.35", "kappa": 1}}
    before, case = carried(square(32), square(cells), species=ions, solids=solids, **RING)
    after = case.problem
    inner = [np.hypot(*(c - 0.5 for c in centres(p))) < 0.3 for p in (before, after)]
    for old, new in (inner, [~cells for cells in inner]):
        np.testing.assert_allclose(amounts(after, new), amounts(before, old), rtol=1e-12)
        assert np.ptp(after.species.initial[:, new & after.fluid], axis=1).max() < 1e-12
    assert abs(net(after)).max() < 1e-13
    assert not after.species.initial[:, ~after.fluid].any()
    with pytest.raises(CaseError, match="a pocket of electrolyte that this grid joins"):
        case.on_grid([np.linspace(0, 1, 6)] * 2)


@pytest.mark.parametrize("cells", [23, 90])
def test_a_layer_on_a_curved_solid_keeps_its_charge_and_its_place(carried, cells):
    layer = "max(0, 1 - (r - 0.2) / 0.1)"
    ions = species(a=(1, f"1 + {layer}"), b=(-1, f"1 - {layer} / 2"), c=(0, "x"))
    solids = {"wire": {"where": "r < 0.2", "potential": 0}}
    before, case = carried(square(40), square(cells), species=ions, solids=solids, **RING)
    after = case.problem
    np.testing.assert_allclose(amounts(after), amounts(before), rtol=1e-12)
    r = np.hypot(*(c - 0.5 for c in centres(after)))
    assert abs(net(after)[r > 0.37]).max() < 1e-13
    exact = 1.5 * np.maximum(0, 1 - (r - 0.2) / 0.1) * after.fluid
    assert abs(net(after) - exact).sum() < 0.15 * exact.sum()


@pytest.mark.parametrize("seed", range(4))
def test_a_strong_layer_thinner_than_the_staircase_keeps_every_amount(carried, seed):
    psi = f"{(-1) ** seed} * 8 * exp(-(r - 0.2) / 0.01)"
    ions = species(a=(2, f"exp(5*x - 2*{psi})"), b=(1, f"exp(-{psi})"))
    ions |= species(c=(-1, f"(2*exp(5*x) + 1) * exp({psi})"))
    solids = {"wire": {"where": "r < 0.2", "potential": 0}}
    old, new = ({"x": uneven(n, seed), "y": uneven(50 - n, 9)} for n in (15, 31))
    before, case = carried(old, new, species=ions, solids=solids, **RING)
    np.testing.assert_allclose(amounts(case.problem), amounts(before), rtol=1e-12)
    assert case.problem.species.initial[:, case.problem.fluid].min() > 0


def test_a_layer_that_falls_into_the_new_solid_moves_to_its_surface(carried):
    ions = species(a=(1, "1 + (x < 0.34)"), b=(-1, 1))
    solids = {"foil": {"where": "x < 0.32", "potential": 0}}
    before, case = carried({"x": axis(cells=50)}, {"x": axis(cells=5)}, species=ions, solids=solids)
    np.testing.assert_allclose(amounts(case.problem), amounts(before), rtol=1e-12)
    assert net(case.problem) == pytest.approx([0, 0, 0.02 / 0.2, 0, 0], abs=1e-13)


def test_the_few_cells_that_a_cusp_cuts_off_are_no_pocket(carried):
    solids = {"block": {"where": "y < 0.5 and abs(x - 0.55) + abs(y - 0.25) > 0.01", "kappa": 1}}
    before, case = carried(square(10), square(12), solids=solids)
    np.testing.assert_allclose(amounts(case.problem), amounts(before), rtol=1e-12)


FLOATING = {"boundaries": None, "accuracy": "unchecked", "transient": {"end": 0.2, "step": 0.1}}
WAVE = "cos(2*pi*x)"


@pytest.mark.parametrize(
    "changes",
    [
        {"species": species(a=(1, f"exp({WAVE})"), b=(-1, i0(1)))},
        {"fixed_charge": WAVE},
        {"fixed_charge": WAVE, "species": species(a=(0, 1))},
        {"fixed_charge": f"t * {WAVE}"},
        {"species": salt() | {"a": {"valence": 2, "initial": 0, "source": f"1 + {WAVE}"}}}
        | {"fixed_charge": "-2 * t"},
    ],
    ids=["ions", "fixed charge", "no ions", "growing charge", "source"],
)
def test_a_cell_with_no_set_potential_stays_neutral_on_other_cells(changes):
    source = cell(grid={"x": axis(cells=200)}, **FLOATING | changes)
    grid = uneven(40)
    with pytest.raises(CaseError, match="neutral"):
        pnpcore.solve(load_case(source | {"grid": {"x": grid}}))
    case = load_case(source)
    fine, other = (
        pnpcore.solve(c).potential[-1] for c in (case, case.on_grid([np.array(grid["edges"])]))
    )
    assert abs(other - np.interp(other.x, fine.x, fine)).max() < 0.02 * abs(fine).max()


def test_a_charged_bead_with_no_set_potential_is_continued_on_another_staircase(carried, tmp_path):
    solids = {"bead": {"where": "r < 0.2", "kappa": 1, "surface_charge": -1}}
    probe = load_case(cell(grid=square(20), solids=solids, **RING)).problem
    density = -probe.fixed_charge.at(0).sum() / (probe.volume @ probe.fluid)
    changes = RING | {"solids": solids, "boundaries": None}
    _, case = carried(square(20), square(31), species=species(a=(1, density)), **changes)
    assert net(case.problem) @ case.problem.volume == pytest.approx(0, abs=1e-12)
    changes |= {"species": species(a=(1.1, density)), "start_from": tmp_path / "first.nc"}
    assert "must be neutral" in refusal(cell(grid=square(31), **changes))
