"""One fit to the closed form of `randles.yaml`, with noise of 1% of |Z| in each part."""

import numpy as np
import xarray as xr

import pnpcore
from pnpcore.toolkit.cases import Case
from pnpcore.toolkit.documents import parse_yaml
from pnpcore.toolkit.results import Floats, Numbers
from workflow.present.closed_forms import FARADAY, RT

VARIED = {"Rs": "ohm", "Cdl": "F/m^2", "k0": "m/s", "D": "m^2/s"}
NOISE = 0.01
_FREQUENCIES = np.geomspace(0.1, 3e4, 12)


def exact(values: dict[str, float], frequencies: Floats) -> Numbers:
    s = 2j * np.pi * frequencies
    wavenumber, area = np.sqrt(s / values["D"]), values["area"]
    warburg = 2 * np.tanh(wavenumber * values["layer"]) / (values["D"] * wavenumber)
    faradaic = RT / (FARADAY**2 * area * values["c"]) * (1 / values["k0"] + warburg)
    return np.asarray(values["Rs"] + 1 / (s * values["Cdl"] * area + 1 / faradaic))


def measure(case: Case) -> dict[str, float]:
    truth = {name: float(given.value) for name, given in case.parameters.items()}
    impedance = exact(truth, _FREQUENCIES)
    noise = np.random.default_rng(int(truth["seed"])).normal(size=(2, len(impedance)))
    real, imaginary = [impedance.real, impedance.imag] + NOISE * np.abs(impedance) * noise
    columns = {"frequency": _FREQUENCIES, "impedance_real": real, "impedance_imag": imaginary}
    data = xr.Dataset({name: ("point", values) for name, values in columns.items()})
    written = parse_yaml(case.as_yaml())
    for index, (name, unit) in enumerate(VARIED.items()):  # too high and too low in turn
        written["parameters"][name] = f"{truth[name] * truth['away'] ** (-1) ** index} {unit}"
    result = pnpcore.fit(written, data, VARIED.keys())
    row = {"solves": result.attrs["fit_solves"], "residual": result.attrs["residual"]}
    for name in VARIED:
        found = result.sel(parameter=name)
        row[f"fitted_{name}"] = float(found["fitted_value"])
        row[f"error_{name}"] = float(found["fitted_error"])
    return row | {"freedom": 2 * len(impedance) - len(VARIED)}
