import numpy as np
import pytest

from pnpcore.analyses import impedance
from pnpcore.analyses.steady import solve_steady
from pnpcore.settings import Impedance, SolverSettings
from tests.problems import electrodes, graded, make_problem, uniform


def spectrum(problem, omegas, boundary=0, **options):
    settings = SolverSettings(**options)
    signal = impedance.SmallSignal(
        problem, settings, solve_steady(problem, settings), Impedance(boundary, ())
    )
    return np.array([signal.respond(omega / (2 * np.pi)).impedance for omega in omegas])


@pytest.mark.parametrize("debye", [0.05, 1e-3, 1e-6])
@pytest.mark.parametrize("stern_length", [1e-30, 2.0])
def test_blocking_electrodes_over_twenty_decades(debye, stern_length):
    kappa, stern_length = 2 * debye**2, stern_length * debye
    stern = {"potential": 0.0, "stern": kappa / stern_length}
    problem = make_problem([graded(600, debye / 200)], {"x_min": stern, "x_max": stern}, kappa)
    omega = np.geomspace(1e-6, 1e3 / debye**2, 15)
    s, k = 1j * omega, np.sqrt(1 / debye**2 + 1j * omega)
    exact = 2 / (kappa * s) * (np.tanh(k / 2) / (k**3 * debye**2) + s / (2 * k**2) + stern_length)
    computed = spectrum(problem, omega)
    np.testing.assert_allclose(computed.real, exact.real, rtol=1e-3)
    np.testing.assert_allclose(computed.imag, exact.imag, rtol=1e-3)


@pytest.mark.parametrize("boundary", [0, 1])
@pytest.mark.parametrize("bias", [2.0, 12.0])
def test_low_frequency_limit_is_the_differential_capacitance(boundary, bias):
    def cell(voltage):
        return make_problem([graded(100, 1e-6)], electrodes(voltage, reservoir=[1, 1]), 1e-4)

    low, high = (solve_steady(cell(bias + dv), SolverSettings()) for dv in (-1e-4, 1e-4))
    capacitance = (high.boundary_charge[0] - low.boundary_charge[0]) / 2e-4
    z = spectrum(cell(bias), [1e-7, 1e-6], boundary)
    assert -1 / (1e-7 * z[0].imag) == pytest.approx(capacitance, rel=1e-6)
    assert z[0].real == pytest.approx(z[1].real, rel=1e-5)


def test_low_frequency_limit_is_the_differential_resistance_under_current():
    def cell(voltage):
        sides = electrodes(voltage, reservoir=[1, 1])
        sides["x_min"]["reservoir"] = [1, None]
        return make_problem([graded(100, 1e-4)], sides, 1e-4)

    low, high = (solve_steady(cell(-8 + dv), SolverSettings()) for dv in (-1e-4, 1e-4))
    resistance = 2e-4 / (high.current[0] - low.current[0])
    assert spectrum(cell(-8.0), [1e-9])[0] == pytest.approx(resistance, rel=1e-6)


@pytest.mark.parametrize("path", ["elimination", "multigrid", "paper"])
def test_a_slab_in_2d_has_the_spectrum_of_1d(path, monkeypatch):
    if path == "multigrid":
        monkeypatch.setattr(impedance, "WIDEST_BAND_COLD", 0)
    linear = "bicgstab_ilu" if path == "paper" else "auto"
    omega, x = [1e-2, 30.0, 1e5], graded(30, 5e-3)
    line, slab = (make_problem(e, electrodes(2.0), 1e-2) for e in ([x], [x, uniform(18)]))
    np.testing.assert_allclose(spectrum(slab, omega, linear=linear), spectrum(line, omega), 1e-7)
