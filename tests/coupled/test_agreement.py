"""On a case that both can serve, the two Newton methods solve the same discrete equations."""

import numpy as np
import pytest

from tests.coupled.cells import BATH, case, ion, solve

SALT = {"p": ion(2, 0.5), "m": ion(-1, 1, diffusivity="1 + 2*x")}
SOLVATED = {"p": ion(2, 0.5, energy="where(x < 0.4, 5, x)"), "m": ion(-1, 1, energy="3*x^2")}
FED = {"p": ion(2, 0.5, source="x"), "m": ion(-1, 1, source="2*x")}
STERN, GROUND = {"potential": 4, "stern": 0.5}, {"potential": 0}
SPECTRUM = {"impedance": {"boundary": "x_max", "frequencies": [1e-6, 1, 1e3]}}
BEAD = {"bead": {"where": "(x-0.5)^2 + (y-0.4)^2 < 0.04", "kappa": 0.002, "surface_charge": 0.02}}
PULSE = {"potential": "where(t < 0.05, 2*sin(30*t), -1)"}

CASES = {
    "error control": case(SALT, STERN, GROUND, transient={"end": 0.2}),
    "a break": case(
        SALT, PULSE, transient={"end": 0.1, "step": 0.01, "order": 2, "breaks": [0.05]}
    ),
    "endless steps": case(SALT, STERN, GROUND, transient={"end": 1e12, "step": 5e11}),
    "closed, steady": case(SALT, STERN, GROUND),
    "selective wall": case(SALT, {"potential": -3, "reservoir": {"p": 0.5}}),
    "source": case(FED, STERN),
    "no set potential": case(SALT, {"surface_charge": 0.1}, {"surface_charge": -0.1}),
    "energies": case(SOLVATED, STERN, transient={"end": 0.1, "step": 0.02}),
    "closed spectrum": case(SALT, STERN, GROUND, **SPECTRUM),
    "spectrum from a reservoir": case(SOLVATED, STERN, **SPECTRUM),
    "wide": case(
        SALT,
        STERN,
        GROUND,
        finest=1e-8,
        kappa=1e-14,
        cells=(80,),
        transient={"end": 3e-7, "step": 1e-7},
    ),
    "2D with a solid": case(
        SALT, STERN, cells=(18, 14), solids=BEAD, transient={"end": 0.04, "step": 0.02}
    ),
    "2D spectrum": case(
        SALT, STERN, GROUND, cells=(18, 14), solids=BEAD, geometry="planar", **SPECTRUM
    ),
    "3D": case(SALT, {"potential": "2*y + z"}, BATH, cells=(6, 5, 4)),
}
COMPARED = (
    *("concentration", "potential", "surface_concentration", "boundary_potential", "free_energy"),
    *("boundary_charge", "instantaneous_current", "current", "outflow", "production", "step_time"),
)


@pytest.mark.parametrize("name", CASES)
def test_the_methods_agree(name):
    coupled = solve(CASES[name])
    reduced = solve(CASES[name] | {"solver": {"method": "newton"}})
    assert coupled.sizes == reduced.sizes
    for variable in set(COMPARED) & set(reduced.variables):
        scale = np.nanmax(np.abs(reduced[variable].values))
        found, expected = coupled[variable].values, reduced[variable].values
        np.testing.assert_allclose(
            found, expected, atol=1e-7 * scale + 1e-12, rtol=0, err_msg=variable
        )
    if "frequency" in reduced.sizes:
        one, other = (r.impedance_real + 1j * r.impedance_imag for r in (coupled, reduced))
        np.testing.assert_allclose(one, other, rtol=1e-7)
