import subprocess
import sys

import numpy as np
import pytest
from scipy.constants import N_A, R, e, epsilon_0

from pnpcore.analyses.transient import March
from pnpcore.case import load_case
from tests.case.cells import axis, cell

F = e * N_A
THERMAL = R * 298.15 / F
KAPPA = epsilon_0 * THERMAL / (F * 1e-18)  # for lengths in nm and concentrations in mM


def pore(length, salt, volts, time, diffusivity, sheet, capacitance, medium, cells):
    """Each argument writes a value, given in nm, mM, V, ns or SI, in one system of units."""
    ion = {"initial": salt(100), "diffusivity": diffusivity(2e-9)}
    return medium(80) | {
        "geometry": "cylindrical",
        "grid": {"x": axis(0, length(3), cells), "y": axis(length(-5), length(5), cells)},
        "species": {"K": {"valence": 1} | ion, "Cl": {"valence": -1} | ion},
        "fixed_charge": f"where(y > {length(3.5)}, {salt(20)}, 0)",
        "solids": {
            "wall": medium(4)
            | {
                "where": f"abs(y) <= {length(1.5)} and x > {length(1.35)} + y / 5",
                "surface_charge": sheet(-0.01),
            }
        },
        "boundaries": {
            "y_min": {"potential": 0, "reservoir": True},
            "y_max": {"potential": f"{volts(0.05)} * (t < {time(3)})", "stern": capacitance(0.2)},
        },
        "transient": {"end": time(4), "step": time(1)},
    }


def physical(length, salt, cells):
    return pore(
        length,
        salt,
        "{} V".format,
        "{} ns".format,
        "{} m^2/s".format,
        "{} C/m^2".format,
        "{} F/m^2".format,
        lambda relative: {"permittivity": relative},
        cells,
    )


def history(source):
    case = load_case(source)
    steps = list(March(case.problem, case.analysis, case.solver))
    concentration = steps[-1].concentration * case.scales.concentration
    return concentration, np.array([step.boundary_charge for step in steps]) * case.scales.charge


@pytest.mark.parametrize("cells", [10, None])
def test_units_do_not_change_the_answer(cells):
    """With 10 cells, centres lie exactly on the edges of the wall and of the fixed charge."""
    c, charge = history(physical("{} nm".format, "{} mM".format, cells))
    in_si = physical(lambda nm: f"{nm * 1e-9} m", lambda mm: f"{mm / 1000} mol/L", cells)
    bare = pore(
        float,
        float,
        lambda volts: volts / THERMAL,
        float,
        lambda diffusivity: diffusivity * 1e9,
        lambda sheet: sheet / (F * 1e-9),
        lambda capacitance: capacitance * THERMAL / (F * 1e-9),
        lambda relative: {"kappa": relative * KAPPA},
        cells,
    )
    for source, coulombs in ((in_si, 1), (bare, F * 1e-27)):
        other_c, other_charge = history(source)
        np.testing.assert_allclose(other_c, c, rtol=1e-9)
        np.testing.assert_allclose(other_charge * coulombs, charge, atol=1e-9 * abs(charge).max())


def test_characteristic_scales():
    case = load_case(physical("{} nm".format, "{} mM".format, 10))
    debye = np.sqrt(80 * epsilon_0 * THERMAL / (F * 200))
    expected = debye, debye * 1e-8 / 2e-9, 1e-16 / 2e-9
    assert case.characteristic == pytest.approx(expected, rel=1e-8, abs=0)
    assert case.problem.species.initial.max() == pytest.approx(1)


def test_fixed_charge_may_be_a_charge_density():
    source = physical("{} nm".format, "{} mM".format, 10)
    a, b = (load_case(source | {"fixed_charge": given}) for given in ("2 mM", f"{2 * F} C/m^3"))
    np.testing.assert_allclose(a.problem.fixed_charge.at(0), b.problem.fixed_charge.at(0), 1e-13)


def test_a_dimensionless_case_imports_nothing_heavy():
    script = (
        f"import sys; from pnpcore.case import load_case; load_case({cell()});"
        "print({'pint', 'xarray', 'numba', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
