"""Each key that carries a unit reaches the answer: closed forms in SI, for water at 60 °C."""

import numpy as np
import pytest
from scipy.constants import N_A, R, e, epsilon_0
from scipy.optimize import brentq

import pnpcore
from tests.case.cells import axis, water
from tests.case.checked_keys import checks

F, T = e * N_A, 333.15
THERMAL, EPSILON = R * T / F, 66.7 * epsilon_0
SALT, D_PLUS, D_MINUS = 7.0, 3e-9, 4e-9
DEBYE = np.sqrt(EPSILON * THERMAL / (2 * F * SALT))
BATH = {"potential": 0, "reservoir": True}
SOLUTE = {"valence": 0, "initial": "3 uM", "diffusivity": "5e-6 cm^2/s"}


def solved(**changes):
    species = {
        "K": {"valence": 1, "initial": "0.007 M", "diffusivity": "3e-5 cm^2/s"},
        "Cl": {"valence": -1, "initial": "7 umol/cm^3", "diffusivity": "4000 um^2/s"},
    }
    hot = {"temperature": "60 degC", "permittivity": 66.7, "species": species}
    return pnpcore.solve(pnpcore.load_case(water(**hot | changes)))


def near(expected, rel=1e-9):
    return pytest.approx(expected, rel=rel, abs=0)


def grahame(drop):
    return 2 * EPSILON * THERMAL / DEBYE * np.sinh(drop / (2 * THERMAL))


@checks(
    Spec="temperature permittivity",
    Ion="initial",
    Boundary="potential stern",
    Solid="potential stern",
)
@pytest.mark.parametrize("name", ["x_min", "metal"])
def test_gouy_chapman_stern(name):
    electrode = {"potential": "150 mV", "stern": "35 uF/cm^2"}
    if name == "metal":
        solids = {name: electrode | {"where": "x < 9 nm"}}
        result = solved(boundaries={"x_max": BATH}, solids=solids)
    else:
        result = solved(boundaries={name: electrode, "x_max": BATH})
    drop = brentq(lambda drop: drop + grahame(drop) / 0.35 - 0.15, 0, 0.15)
    assert result.boundary_charge.sel(boundary=name).item() == near(grahame(drop), 1e-3)


@checks(Boundary="surface_charge", Solid="surface_charge")
@pytest.mark.parametrize("on_a_solid", [False, True])
def test_a_charged_wall_stands_at_grahames_potential(on_a_solid):
    charge = {"surface_charge": "0.1 e/nm^2"}
    if on_a_solid:
        solids = {"glass": charge | {"where": "x < 9 nm", "permittivity": 4}}
        result = solved(boundaries={"x_max": BATH}, solids=solids)
    else:
        result = solved(boundaries={"x_min": charge, "x_max": BATH})
    assert grahame(result.boundary_potential[0].item()) == near(0.1 * e * 1e18, 2e-3)


@checks(Solid="where permittivity")
def test_a_film_is_in_series_with_the_water():
    solids = {"film": {"where": "x < 120 Å", "permittivity": 4}}
    result = solved(species={"A": SOLUTE}, solids=solids)
    expected = 0.025 / (12e-9 / (4 * epsilon_0) + 88e-9 / EPSILON)
    assert result.boundary_charge.sel(boundary="x_min").item() == near(expected, 1e-8)


@checks(Spec="fixed_charge temperature")
@pytest.mark.parametrize(("typed", "value"), [("0.02 M", 20), ("-2 C/cm^3", -2e6 / F)])
def test_donnans_potential(typed, value):
    result = solved(fixed_charge=f"{typed} * (x < 50 nm)", boundaries={"x_max": BATH})
    assert result.potential[0].item() == near(THERMAL * np.arcsinh(value / (2 * SALT)), 1e-4)


@checks(Axis="from to", Ion="diffusivity source", Boundary="reservoir")
def test_ficks_law_with_a_source():
    result = solved(
        grid={"x": axis("-10 um", "0.03 mm")},
        species={"A": SOLUTE | {"source": "0.9 mM/min"}},
        boundaries={"x_min": BATH, "x_max": BATH | {"reservoir": {"A": "0.011 mM"}}},
    )
    through, made = 5e-10 * (0.011 - 0.003) / 40e-6, 0.015 * 40e-6
    assert result.outflow[0].values == near([made / 2 + through, made / 2 - through])


@checks(Boundary="where")
def test_a_patch_has_its_width():
    patch = {"side": "y_min", "where": "x < 0.03 um", "surface_charge": "2 uC/cm^2"}
    result = solved(
        grid={"x": axis(0, "100 nm"), "y": axis(0, "20 nm", 2)},
        species={"A": SOLUTE},
        boundaries={"patch": patch, "y_max": BATH},
    )
    assert result.boundary_charge.sel(boundary="y_max").item() == near(-0.02 * 30e-9)


@checks(Axis="finest at")
@pytest.mark.parametrize("cells", [30, None])
def test_the_finest_cells_lie_where_they_were_asked_for(cells):
    grid = {"x": axis(0, "2 um", cells, finest="15 Å", at=["700 nm"])}
    lower, upper = solved(grid=grid, species={"A": SOLUTE}).x_bounds.values.T
    at = abs(lower - 700e-9).argmin()
    assert lower[at] == near(700e-9)
    assert (upper - lower)[[at - 1, at]] == near([1.5e-9] * 2, 1e-6 if cells else 0.1)


@checks(Axis="edges")
def test_listed_edges_bound_the_shells_of_a_sphere():
    grid = {"x": {"edges": ["500 nm", "2 um", "0.003 mm"]}}
    result = solved(geometry="spherical", grid=grid, species={"A": SOLUTE})
    shells = 4 / 3 * np.pi * np.diff(np.array([0.5e-6, 2e-6, 3e-6]) ** 3)
    assert result.cell_volume.values == near(shells)


def filling(source, **transient):
    """A closed cell with a uniform source."""
    return solved(
        grid={"x": axis(0, "3 um", 2)},
        species={"A": SOLUTE | {"source": source}},
        boundaries={"x_min": {"potential": 0}},
        transient=transient,
    )


@checks(TransientSection="end step save")
def test_a_source_fills_the_cell_in_the_time_given():
    result = filling("2 mM/s", end="0.001 min", step="10 ms", save=["20000 us", "0.06 s"])
    assert result.step_time.values == near(np.arange(7) * 0.01)
    assert result.concentration[:, 0, 0].values == near([0.003 + 2 * 0.02, 0.003 + 2 * 0.06])


@checks(TransientSection="breaks")
def test_a_break_ends_the_step_at_a_jump():
    result = filling("2 mM/s * (t < 13 ms)", end="30 ms", step="10 ms", breaks=["13000 us"])
    assert result.concentration[-1, 0, 0].item() == near(0.003 + 2 * 0.013)


@checks(StepRule="max")
def test_error_control_keeps_to_its_longest_step():
    result = filling("2 uM/s", end="1 s", step={"max": "50 ms"})
    assert result.step_size.max().item() == near(0.05)


@checks(StepRule="min max alpha")
def test_the_energy_rule_measures_the_slope_in_the_internal_scales():
    result = solved(
        grid={"x": axis(0, "20 nm", 40)},
        boundaries={"x_min": {"potential": "80 mV"}, "x_max": {"potential": 0}},
        transient={"end": "0.1 us", "step": {"min": "400 ps", "max": "5 ns", "alpha": 100}},
    )
    size = result.step_size.values[1:]
    unit = R * T * SALT * 20e-9 / (20e-9**2 / D_MINUS)
    slope = np.diff(result.free_energy) / size / unit
    expected = np.maximum(0.4e-9, 5e-9 / np.sqrt(1 + 100 * slope**2))
    assert size[1:-2] == near(expected[:-3], 1e-6)
    assert size[1] == near(0.4e-9)
    assert ((size > 0.5e-9) & (size < 4e-9)).sum() > 5


@checks(ImpedanceSection="frequencies", FrequencyRange="from to", Ion="diffusivity")
@pytest.mark.parametrize(
    "frequencies",
    [["500 kHz", "5 MHz", "0.05 GHz"], {"from": "500 kHz", "to": "0.05 GHz", "points": 3}],
)
def test_the_bulk_is_a_resistor_beside_a_capacitor(frequencies):
    result = solved(
        boundaries={"x_min": BATH, "x_max": BATH},
        impedance={"boundary": "x_min", "frequencies": frequencies},
    )
    hertz, conductivity = np.array([5e5, 5e6, 5e7]), F * SALT * (D_PLUS + D_MINUS) / THERMAL
    expected = 100e-9 / (conductivity + 2j * np.pi * hertz * EPSILON)
    assert result.frequency.values == near(hertz)
    assert (result.impedance_real + 1j * result.impedance_imag).values == near(expected, 1e-7)


@checks(Spec="temperature")
def test_the_current_and_the_free_energy_of_a_uniform_solution():
    at_rest = solved(boundaries={"x_min": BATH, "x_max": BATH})
    assert at_rest.free_energy.item() == near(2 * R * T * SALT * np.log(SALT) * 100e-9)
    driven = solved(boundaries={"x_min": BATH | {"potential": "10 mV"}, "x_max": BATH})
    expected = F * SALT * (D_PLUS + D_MINUS) / THERMAL * 0.01 / 100e-9
    assert driven.current.sel(boundary="x_min").item() == near(expected)
