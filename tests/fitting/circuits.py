"""A cell that is a circuit of three elements and quick to solve, with its exact responses."""

import copy
from pathlib import Path

import numpy as np
import xarray as xr

FARADAY, RT = 96485.33212, 8.314462618 * 298.15
RS, RCT, C = 30.0, 50.0, 2e-5  # ohm, ohm and F, on 1 cm^2
TRUTH = {"Rs": RS, "Cdl": C / 1e-4, "k0": RT / (FARADAY**2 * 1e-4 * RCT)}
FREQUENCIES = np.geomspace(3, 1e4, 8)

_COUPLE = {"equation": "O + e- = R", "formal_potential": 0, "rate_constant": "k0", "alpha": "a"}
_CELL = {
    "parameters": {"Rs": "25 ohm", "Cdl": "22 uF/cm^2", "k0": "0.005 cm/s", "c": "1 mM", "a": 0.5},
    "electrostatics": "supported",
    "accuracy": "unchecked",
    "area": "1 cm^2",
    "grid": {"x": {"from": 0, "to": "1 nm", "cells": 2}},
    "species": {
        "O": {"valence": 1, "diffusivity": "1e-7 m^2/s", "initial": "c"},
        "R": {"valence": 0, "diffusivity": "1e-7 m^2/s", "initial": "c"},
    },
    "boundaries": {
        "x_min": {"potential": 0, "stern": "Cdl", "resistance": "Rs", "reactions": {"r": _COUPLE}},
        "x_max": {"potential": 0, "reservoir": True},
    },
}


def circuit(**parameters):
    """It has no analysis: the data supply one."""
    case = copy.deepcopy(_CELL)
    case["parameters"] |= parameters
    return case


def dataset(**columns):
    return xr.Dataset({name: ("point", np.asarray(values)) for name, values in columns.items()})


def spectrum(noise=0.01, seed=0, frequencies=FREQUENCIES):
    z = RS + 1 / (1 / RCT + 2j * np.pi * frequencies * C)
    scatter = noise * abs(z) * np.random.default_rng(seed).normal(size=(2, len(z)))
    real, imaginary = np.array([z.real, z.imag]) + scatter
    return dataset(frequency=frequencies, impedance_real=real, impedance_imag=imaginary)


def saved(data, name="z.csv", header="f/Hz,Re Z/ohm,Im Z/ohm"):
    np.savetxt(Path(name), data.to_dataframe(), delimiter=",", header=header, comments="")
    return name


def deviations(result, truth=TRUTH):
    """In stated errors."""
    true = [truth[name] for name in result.parameter.values]
    return ((result.fitted_value - true) / result.fitted_error).values
