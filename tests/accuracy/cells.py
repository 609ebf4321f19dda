"""Small cases that leave their grids and steps to the solver."""

import numpy as np
from scipy import special

import pnpcore

BATH = {"potential": 0, "reservoir": True}
SINK = {"potential": 0, "reservoir": {"A": 0}}
SALT = {"plus": {"valence": 1, "initial": 1}, "minus": {"valence": -1, "initial": 1}}
SOLUTE = {"A": {"valence": 0, "initial": 1}}


def span(end=1, start=0, **more):
    return {"from": start, "to": end, **more}


def solve(case, **changes):
    return pnpcore.solve(pnpcore.load_case(case | changes))


def absorbing_wall(x=None, **transient):
    """Its layer starts a hundred times thinner than the cells of the first guess."""
    return {
        "kappa": 1,
        "grid": {"x": x or span()},
        "species": SOLUTE,
        "boundaries": {"x_min": SINK},
        "transient": {"end": 1e-6, "save": [1e-8, 1e-6], **transient},
    }


def double_layer(x=None, wall=4.0):
    return {
        "kappa": 2e-3,
        "grid": {"x": x or span()},
        "species": SALT,
        "boundaries": {"x_min": {"potential": wall}, "x_max": BATH},
        "steady": {},
    }


def grahame(wall=4.0):
    return np.sqrt(8 * 2e-3) * np.sinh(wall / 2)


def at_saves(result):
    return result.sel(step_time=result.time, method="nearest") if "time" in result.dims else result


def cottrell_errors(result):
    """The true and the estimated relative error of the flow into the wall."""
    saved = at_saves(result).sel(species="A", boundary="x_min")
    exact = 1 / np.sqrt(np.pi * result.time.to_numpy())
    return abs(saved.instantaneous_outflow / exact - 1), saved.outflow_error / exact


def profile_error(result):
    exact = special.erf(result.x / np.sqrt(4 * result.time))
    return float(abs(result.concentration - exact).max())


def assert_covered(true, estimated, within=np.inf):
    """The estimate is neither too small nor useless."""
    assert np.all(true <= within)
    assert np.all(true <= estimated)
    assert np.max(estimated) < 10 * np.max(true)
