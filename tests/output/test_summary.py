import re
from dataclasses import replace

import pytest

from pnpcore.output import record
from pnpcore.output.record import Record
from pnpcore.output.units import show, show_bytes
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


def test_sizes():
    assert [show_bytes(size) for size in (0, 999_999, 2.5e9)] == ["0 B", "1 MB", "2.5 GB"]
