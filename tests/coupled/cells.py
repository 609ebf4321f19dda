"""Small dimensionless cases for the coupled method, each solved once."""

import warnings

import numpy as np

import pnpcore

BATH = {"potential": 0, "reservoir": True}
LEVELS = ("poisson", "electroneutral", "supported")


def ion(valence, initial, **more):
    return {"valence": valence, "initial": initial, **more}


def axes(*cells, **more):
    return {a: {"from": 0, "to": 1, "cells": n, **more} for a, n in zip("xyz", cells, strict=False)}


def case(species, left=None, right=BATH, cells=(40,), finest=None, **keys):
    analysis = {} if {"transient", "impedance"} & keys.keys() else {"steady": {}}
    return {
        "kappa": 0.01,
        "accuracy": "unchecked",
        "grid": axes(*cells, **({"finest": finest} if finest else {})),
        "species": species,
        "boundaries": {"x_min": left or {}, "x_max": right},
        "solver": {"method": "coupled"},
        **analysis,
        **keys,
    }


def load(described):
    return pnpcore.load_case(described)


def solve(described):
    """The warnings about so coarse a grid are beside the point here."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return pnpcore.solve(load(described))


def couple(equation="O + e- = R", **keys):
    return {"couple": {"equation": equation, "formal_potential": 0, **keys}}


def redox_in_salt(salt=2.0):
    return {
        "O": ion(2, 1),
        "R": ion(1, 0.5),
        "K": ion(1, salt),
        "A": ion(-1, 2.5 + salt, diffusivity=2),
    }


def at(result, name, boundary="x_min"):
    return result[name].sel(boundary=boundary).values


def impedance(result):
    return result.impedance_real.values + 1j * result.impedance_imag.values


def unexplained(result):
    """(step, species): the part of each amount that no flow accounts for."""
    gain = (result.production - result.outflow.sum("boundary")) * result.step_size
    left = result.amount - result.amount[0] - gain.cumsum("step_time")
    return np.abs((left / result.amount.max("step_time")).values)
