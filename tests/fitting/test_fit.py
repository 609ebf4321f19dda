"""`pnpcore.fit`, against exact responses."""

import numpy as np
import pytest

import pnpcore
from pnpcore import CaseError, ConvergenceError
from pnpcore.fitting import solves
from tests.fitting.circuits import (
    FARADAY,
    FREQUENCIES,
    RCT,
    RS,
    TRUTH,
    C,
    circuit,
    dataset,
    deviations,
    spectrum,
)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize("factor", [10, 0.1])
def test_a_spectrum_gives_back_its_parameters_from_far_off(factor):
    start = {"Rs": f"{30 * factor} ohm", "Cdl": f"{20 / factor} uF/cm^2"}
    result = pnpcore.fit(circuit(**start, k0=f"{5e-5 * factor} m/s"), spectrum(), TRUTH.keys())
    assert abs(deviations(result)).max() < 3
    assert (result.fitted_error < 0.02 * result.fitted_value).all()
    assert result.residual == pytest.approx(0.01, rel=0.4)
    assert result.warnings == ""
    assert list(result.fitted_units) == ["ohm", "F m-2", "m s-1"]


def test_the_errors_and_correlations_are_those_of_linear_theory():
    data = spectrum()
    result = pnpcore.fit(circuit(), data, TRUTH.keys())
    rs, cdl, k0 = result.fitted_value.values
    s, conductance = 2j * np.pi * FREQUENCIES, k0 / TRUTH["k0"] / RCT
    arc = 1 / (conductance + s * cdl * 1e-4)
    measured = (data.impedance_real + 1j * data.impedance_imag).values
    slopes = np.array([1 + 0 * s, -(arc**2) * s * 1e-4, -(arc**2) * conductance / k0])
    slopes, misfit = slopes / abs(measured), (rs + arc - measured) / abs(measured)
    covariance = np.linalg.inv((slopes @ slopes.conj().T).real) * sum(abs(misfit) ** 2) / (16 - 3)
    errors = np.sqrt(np.diag(covariance))
    assert result.fitted_error.values == pytest.approx(errors, rel=0.01)
    assert result.correlation.values == pytest.approx(
        covariance / np.outer(errors, errors), abs=0.01
    )


def test_a_set_current_fits_the_potential_on_the_files_own_clock():
    case = circuit() | {"transient": {"end": "1 h", "save": ["1 ms", "1 h"]}}
    electrode = case["boundaries"]["x_min"]
    del electrode["potential"], electrode["resistance"]
    electrode["current"] = "1 A"
    since = np.linspace(-1e-3, 5e-3, 61)
    current = 1e-6 * (since > 1e-9)
    potential = current * RCT * -np.expm1(-since.clip(0) / (RCT * C))
    data = dataset(time=3600 + since, potential=potential, current=current)
    result = pnpcore.fit(case | {"accuracy": "1%"}, data, ["Cdl", "k0"])
    assert result.fitted_value.values == pytest.approx([TRUTH["Cdl"], TRUTH["k0"]], rel=0.01)
    assert "is taken to begin at 3599.9989 s" in result.warnings


def test_a_step_began_at_zero_and_a_length_can_be_fitted():
    """A film of 20 um that drains: Cottrell's law at first, and then Fourier's series."""
    times, orders = np.linspace(0.01, 0.4, 40), np.arange(1, 99, 2)[:, np.newaxis]
    modes = np.exp(-((orders * np.pi / 2 / 2e-5) ** 2) * 1e-9 * times).sum(axis=0)
    current = -2 * FARADAY * 1e-4 * 1e-9 / 2e-5 * modes
    case = circuit(L="26 um") | {"accuracy": "3%", "grid": {"x": {"from": 0, "to": "L"}}}
    case["species"]["R"]["initial"] = 0
    for species in case["species"].values():
        species["diffusivity"] = "1e-9 m^2/s"
    couple = {"equation": "O + e- = R", "formal_potential": 0}
    case["boundaries"] = {"x_min": {"potential": 0, "reactions": {"r": couple}}}
    result = pnpcore.fit(case, dataset(time=times, potential=0 * times - 0.3, current=current), "L")
    assert float(result.fitted_value[0]) == pytest.approx(2e-5, rel=2e-3)
    assert result.warnings == ""


def test_warnings_name_the_parameters():
    case = circuit(unused=3, Rs="20 ohm")
    with pytest.warns(UserWarning) as caught:
        pnpcore.fit(case, spectrum(), ["Rs=0:22ohm", "Cdl", "k0", "c", "unused"])
    poor, bound, tied, idle = (str(each.message) for each in caught)
    assert poor.startswith("poor fit: the residual of data set 1 is")
    assert bound.startswith("Rs is at its upper bound, 22 Ω")
    assert tied.startswith("the data cannot tell k0 and c apart")
    assert idle.startswith("unused has no effect")


def test_residuals_in_streaks_widen_the_errors():
    data = spectrum(1e-4, frequencies=np.geomspace(3, 1e4, 20))
    result = pnpcore.fit(circuit(Rs="29 ohm"), data, ["Cdl", "k0"])
    assert result.error_widening > 2


def failing_where(monkeypatch, fails):
    load = solves.load_case

    def load_unless_it_fails(case, values):
        if fails(float(values["Rs"].split()[0])):
            raise ConvergenceError("Newton's method did not converge. Try this and that")
        return load(case, values)

    monkeypatch.setattr(solves, "load_case", load_unless_it_fails)


def test_a_trial_that_does_not_converge_is_stepped_around(monkeypatch):
    failing_where(monkeypatch, lambda rs: 8 < rs < 8.3)  # where the first step lands
    case = circuit(Rs="3 ohm", Cdl="20 uF/cm^2", k0=f"{TRUTH['k0']} m/s")
    result = pnpcore.fit(case, spectrum(), "Rs")
    assert result.failed_trials > 0
    assert abs(deviations(result)).max() < 3
    assert result.warnings == ""


def test_a_search_that_failures_hold_back_says_so(monkeypatch):
    failing_where(monkeypatch, lambda rs: rs > 0.9 * RS)
    result = pnpcore.fit(circuit(), spectrum(), "Rs")
    assert "the search ended short of the best fit" in result.warnings
    assert "Newton's method did not converge" in result.warnings


def without(key):
    return {name: value for name, value in circuit().items() if name != key}


SWEEP = {"potential": [0, 0.1, 0.2, 0.1], "current": [0, 1e-3, 2e-3, 0]}
PER_AREA = without("area") | {"parameters": circuit(Rs="1 ohm*cm^2")["parameters"]}


@pytest.mark.parametrize(
    ("case", "data", "vary", "message"),
    [
        (circuit(), spectrum(), ["rs"], "--vary rs: .* did you mean 'Rs'"),
        (circuit(), spectrum(), ["Rs", "Rs"], "named twice"),
        (circuit(), spectrum(), [], "name at least one"),
        (circuit(), spectrum(), ["Rs=1:100"], "a bound has no unit; .* ohm"),
        (circuit(), spectrum(), ["Rs=1V:2V"], "a bound is in V"),
        (circuit(), spectrum(), ["Rs=30ohm"], "LOW:HIGH"),
        (circuit(), spectrum(), ["Rs=9ohm:1ohm"], "must be below"),
        (circuit(), spectrum(), {"Rs": (1, 10)}, "starts at 25 Ω, outside its bounds"),
        (circuit(Rs="0 ohm"), spectrum(), ["Rs"], "starts at 0"),
        (circuit(Cdl="1 F/m^2 * (1 + x / 1 m)"), spectrum(), ["Cdl"], "formula in position"),
        (PER_AREA, spectrum(), ["Rs"], "in ohm, and the case's in ohm m2; give .* 'area'"),
        (circuit(), dataset(**SWEEP), ["Rs"], "has no times; .* --scan-rate"),
        (circuit(), dataset(time=[0, 1, 0, 1], **SWEEP), ["Rs"], "times must rise"),
        (circuit(), dataset(time=[0, 1], potential=[0, 1]), ["Rs"], "has no current to fit"),
        (circuit(), dataset(time=[0, 1], current=[0, np.nan]), ["Rs"], "finite"),
        (circuit(), dataset(time=[0, 1], current=[0, 1]), ["Rs"], "cannot give 1 parameters"),
        (circuit(), dataset(frequency=[1, 2]), ["Rs"], "is not a measurement"),
        (circuit(), [], ["Rs"], "no data"),
    ],
)
def test_bad_input_names_its_cause(case, data, vary, message):
    with pytest.raises(CaseError, match=message):
        pnpcore.fit(case, data, vary)
