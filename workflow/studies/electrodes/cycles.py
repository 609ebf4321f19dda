"""Voltammograms from their integral equation, which shares nothing with the solver's grid.

With equal diffusivities, what the electrode has taken from a surface concentration is the
convolution of its flux with exp(-k t) / sqrt(pi D t), where k is the rate of any first-order
reaction that undoes the change. The flux is taken as linear between evenly spaced times.
"""

import math

import numpy as np
from scipy import optimize, special

from pnpcore.toolkit.results import Floats
from workflow.present.answers import Parameters
from workflow.present.closed_forms import FARADAY, THERMAL_VOLTAGE

_STEPS = 3200  # of 0.5 mV on the study's cycle, which leaves an error of about 2e-5 of the peak


def applied(times: Floats, p: Parameters) -> Floats:
    turn = (p["start"] - p["vertex"]) / p["scan_rate"]
    return np.asarray(p["vertex"] + p["scan_rate"] * np.abs(times - turn))


def cycle(p: Parameters, steps: int = _STEPS) -> tuple[Floats, Floats]:
    """Times and currents. The cycle must start where no current flows."""
    times = np.linspace(0, 2 * (p["start"] - p["vertex"]) / p["scan_rate"], steps + 1)
    regeneration = p.get("regeneration", 0)
    rates = regeneration, regeneration + p.get("decay", 0)
    weights = np.array([_weights(times, rate) for rate in rates]) / math.sqrt(p["diffusion"])
    to_current = -FARADAY * p["disc"] * p["bulk"]
    ohmic = p.get("resistance", 0) * to_current / THERMAL_VOLTAGE
    alpha, slowness = float(p.get("alpha", 0.5)), 1 / float(p.get("k0", math.inf))
    returns = 0 if p.get("one_way") else 1
    own_o, own_r = map(float, weights[:, 0])

    def reduction(eta: float, taken: float, made: float) -> float:
        """The rate law, solved for the flux over the bulk concentration."""
        nernst = returns * math.exp(eta)
        return (1 - taken - nernst * made) / (
            slowness * math.exp(alpha * eta) + own_o + nernst * own_r
        )

    def mismatch(flux: float, eta: float, taken: float, made: float) -> float:
        return flux - reduction(eta - ohmic * flux, taken, made)

    flux, backwards = np.zeros(steps + 1), np.ascontiguousarray(weights[:, :0:-1])
    for n, eta in enumerate(applied(times, p)[1:] / THERMAL_VOLTAGE, start=1):
        state = (eta, *(backwards[:, -n:] @ flux[:n]).tolist())
        if ohmic:  # in one step the drop changes by far less than kT/e
            low, high = flux[n - 1] + np.array([-1, 1]) / ohmic
            flux[n] = optimize.brentq(mismatch, low, high, args=state, xtol=1e-16)
        else:
            flux[n] = reduction(*state)
    return times, to_current * flux


def _weights(times: Floats, rate: float) -> Floats:
    """The kernel against each hat function: second differences of its double integral."""
    t = np.append(times, times[-1] + times[1])
    moments = 2 * special.hyp1f1(0.5, 1.5, -rate * t) - 2 / 3 * special.hyp1f1(1.5, 2.5, -rate * t)
    return np.diff(t**1.5 * moments / math.sqrt(math.pi), 2, prepend=0) / float(times[1])
