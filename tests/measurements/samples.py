"""Made-up measurements, and ways to save them."""

from pathlib import Path

import numpy as np
import pytest

from pnpcore import CaseError
from pnpcore.measurements import dataset
from pnpcore.measurements.choices import Choices

F = np.logspace(5, -1, 25)
Z = 20 + 300 / (1 + 2j * np.pi * F * 3e-3)

# Two cycles at 0.1 V/s, from the middle of the range, over a capacitor and a resistor.
T = np.arange(160) * 0.1
E = np.interp(T % 8, [0, 2, 6, 8], [0.1, 0.3, -0.1, 0.1]).round(6)
CURRENT = 2e-6 * np.sign(np.diff(E, prepend=0)) + 1e-5 * E


def lines(*columns, separator=",", comma=False):
    rows = zip(*np.broadcast_arrays(*columns), strict=True)
    cells = [[f"{value:.9E}".replace(".", "," if comma else ".") for value in row] for row in rows]
    return "".join(separator.join(row) + "\n" for row in cells)


def read(content, encoding="utf-8", **choices):
    Path("data").write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return dataset.read(Path("data"), Choices(**choices))


def refusal(content, **choices):
    with pytest.raises(CaseError) as caught:
        read(content, **choices)
    return str(caught.value)


def assert_spectrum(data, impedance=Z):
    np.testing.assert_allclose(data.frequency, F, rtol=1e-8)
    np.testing.assert_allclose(data.impedance_real + 1j * data.impedance_imag, impedance, rtol=1e-8)


def assert_voltammogram(data, timed=True):
    np.testing.assert_allclose(data.potential, E, atol=1e-9)
    np.testing.assert_allclose(data.current, CURRENT, rtol=1e-8, atol=1e-15)
    assert ("time" in data) == timed
    if timed:
        np.testing.assert_allclose(data.time, T, atol=1e-6)
