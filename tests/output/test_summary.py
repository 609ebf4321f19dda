import re
from dataclasses import replace

import pytest

from pnpcore.output import record
from pnpcore.output.record import Record
from pnpcore.output.units import show, show_bytes, show_with_error
from tests.running import IONS, RESERVOIRS, cell, run


def balance(out, label):
    line = re.search(rf"{label} +Na (\S+), Cl (\S+)", out)
    return max(map(float, line.groups()))


def test_an_open_cell_with_a_source_balances(monkeypatch):
    monkeypatch.setattr(record, "BLOCK_BYTES", 1000)
    made = {name: ion | {"source": "1 mM/us * sin(t / 1 us)"} for name, ion in IONS.items()}
    assert balance(run(cell(species=made, boundaries=RESERVOIRS)).out, "balance error") < 1e-9


def test_a_leak_is_reported(monkeypatch):
    assert balance(run(cell()).out, "drift in amount") < 1e-12
    add_step = Record.add_step

    def leaking(self, step):
        add_step(self, replace(step, amount=step.amount * (0.999 if step.time else 1)))

    monkeypatch.setattr(Record, "add_step", leaking)
    assert balance(run(cell()).out, "drift in amount") == 1e-3


def test_it_gives_the_outcome_in_convenient_units():
    out = run(cell(steady={}, boundaries=RESERVOIRS)).out
    assert re.search("lowest concentration +Na 1 mM, Cl 1 mM", out)
    assert re.search("at x_min +charge 13.9 nC/cm², current 225.3 mA/cm²", out)


@pytest.mark.parametrize(
    ("value", "units", "text"),
    [
        (0.05, "V", "50 mV"),
        (-0.0, "A", "0 A"),
        (0.99999999, "mol m-3", "1 mM"),
        (2e3, "mol m-3", "2 M"),
        (0.2, "F m-2", "20 µF/cm²"),
        (1e-9, "C m-1", "10 pC/cm"),
        (0.5, "ohm m2", "5 kΩ cm²"),
        (7200, "s", "7200 s"),
        (1e-40, "mol m-3", "1e-43 M"),
        (3, "m2 s-1", "3 m² s⁻¹"),
        (1e-5, "1", "1e-05"),
    ],
)
def test_convenient_units(value, units, text):
    assert show(value, units) == text


@pytest.mark.parametrize(
    ("value", "error", "units", "text"),
    [
        (0.0123456, 2.1e-5, "V", "12.346 ± 0.021 mV"),
        (0.0123456, 4.1e-4, "V", "12.3 ± 0.5 mV"),
        (523.4, 41.0, "1", "520 ± 50"),
        (-1e-19, 3e-12, "A", "0 ± 3 pA"),
        (5.6341e-6, 1.8e-8, "mol s-1", "(5.634 ± 0.018)e-6 mol s⁻¹"),
        (1 / 3, 1e-15, "1", "0.3333333 ± 0.0000004"),
        (0.0, 0.0, "A", "0 A"),
    ],
)
def test_a_figure_has_only_the_digits_that_its_error_leaves(value, error, units, text):
    assert show_with_error(value, error, units) == text


def test_a_spectrum_gives_its_impedance_and_capacitance():
    spectrum = {"boundary": "x_min", "frequencies": ["1 Hz", "100 GHz"]}
    out = run(cell(impedance=spectrum, boundaries=RESERVOIRS, accuracy="1%")).out
    assert re.search(r"at 1 Hz +Re Z 88\.76\d* ± [\d.]+ mΩ cm², Im Z", out)  # 20 mV / 225.3 mA/cm²
    assert re.search(r"at 100 GHz .*capacitance 695\.0\d* ± [\d.]+ nF/cm²", out)  # epsilon / gap


def test_sizes():
    assert [show_bytes(size) for size in (0, 999_999, 2.5e9)] == ["0 B", "1 MB", "2.5 GB"]
