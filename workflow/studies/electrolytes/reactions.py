"""Reacting solutions, from charge balances and collocation. Concentrations are in mol/m^3."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy import integrate, optimize

from pnpcore.toolkit.results import Floats

WATER = 1e-8  # the ionic product
_TOLERANCE = 1e-5  # on the residuals of the collocation; its values are better still

Profile = Callable[[Floats], Floats]


def protons(acid: float, base: float, strong: float, pka: float) -> float:
    """In a mixture of a weak acid, its sodium salt and a strong acid."""
    constant = 1e3 * 10**-pka

    def charge(logarithm: float) -> float:
        free = np.exp(logarithm)
        anions = WATER / free + strong + (acid + base) * constant / (constant + free)
        return float(free + base - anions)

    return float(np.exp(optimize.brentq(charge, -40, 10, xtol=1e-14)))


def acid_at_front(p: Mapping[str, Any], rate: float) -> Profile:
    """H+ against x, for a rate constant that may be infinite.

    The reaction leaves `H - ratio OH` linear in x, which gives OH, so one equation remains.
    """
    ratio, trace = p["d_base"] / p["d_acid"], p["trace"] / p["strength"]
    ends = 1 - ratio * trace, trace - ratio
    speed = rate * p["strength"] * p["width"] ** 2 / p["d_acid"]

    def excess(x: Floats) -> Floats:
        return np.asarray(ends[0] + (ends[1] - ends[0]) * x)

    def at_equilibrium(x: Floats, product: float = trace) -> Floats:
        return np.asarray((excess(x) + np.sqrt(excess(x) ** 2 + 4 * ratio * product)) / 2)

    if np.isinf(rate):
        return lambda x: p["strength"] * at_equilibrium(x / p["width"])

    # In units of the reaction zone, about its middle, the equation is of order 1 at any rate.
    zone, middle = min(1, speed ** (-1 / 3)), ends[0] / (ends[0] - ends[1])

    def slopes(s: Floats, y: Floats) -> Floats:
        base = (y[0] - excess(middle + zone * s) / zone) / ratio
        return np.array([y[1], speed * zone * (zone**2 * y[0] * base - trace)])

    # Far from the zone the solution is at equilibrium, to all digits.
    span = np.clip([-middle / zone, (1 - middle) / zone], -30, 30)
    walls = at_equilibrium(middle + zone * span) / zone
    mesh = np.linspace(span[0], span[1], 200)
    guess = at_equilibrium(middle + zone * mesh, zone**2) / zone
    inner = _collocated(
        slopes,
        lambda left, right: np.array([left[0], right[0]]) - walls,
        mesh,
        np.array([guess, np.gradient(guess, mesh)]),
    )

    def profile(x: Floats) -> Floats:
        s = (x / p["width"] - middle) / zone
        near, far = zone * inner(np.clip(s, *span))[0], at_equilibrium(x / p["width"])
        return np.asarray(p["strength"] * np.where((span[0] <= s) & (s <= span[1]), near, far))

    return profile


def carbonate_layer(p: Mapping[str, Any]) -> Profile:
    """CO2, HCO3-, CO3^2- and OH- against x."""
    names = ("gas", "bicarbonate", "carbonate", "hydroxide")
    bulk, diffusivity = (np.array([[p[f"{key}_{name}"]] for name in names]) for key in "cd")
    stoichiometry = np.array([[-1, 0], [1, -1], [0, 1], [-1, -1]])
    width = p["width"]
    wall_slope = np.array([p["taken"], 0, 0, -p["given"]]) * width / diffusivity.ravel()

    def slopes(_: Floats, y: Floats) -> Floats:
        gas, bicarbonate, carbonate, hydroxide = y[:4]
        rates = [
            p["uptake"] * gas * hydroxide - p["release"] * bicarbonate,
            p["deprotonation"] * bicarbonate * hydroxide - p["protonation"] * carbonate,
        ]
        return np.vstack([y[4:], -(width**2) / diffusivity * (stoichiometry @ rates)])

    # The fast reaction has a layer of 1e-4 widths at each end.
    half = np.concatenate([[0], np.geomspace(1e-6, 0.5, 100)])
    mesh = np.concatenate([half, 1 - half[-2::-1]])
    solution = _collocated(
        slopes,
        lambda wall, far: np.concatenate([wall[4:] - wall_slope, far[:4] - bulk.ravel()]),
        mesh,
        np.vstack([bulk, 0 * bulk]) * np.ones_like(mesh),
    )
    return lambda x: solution(x / width)[:4]


def _collocated(slopes: Any, conditions: Any, mesh: Floats, guess: Floats) -> Profile:
    found = integrate.solve_bvp(slopes, conditions, mesh, guess, tol=_TOLERANCE, max_nodes=20_000)
    if not found.success:
        raise ArithmeticError(f"the reference was not found: {found.message}")
    return lambda x: np.asarray(found.sol(x), dtype=float)
