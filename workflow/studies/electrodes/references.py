"""Answers that have no closed form, each by a method unlike the solver's."""

import numpy as np
from scipy import integrate, special

from pnpcore.toolkit.results import Floats

_DISC_BASIS = 8
_TALBOT_POINTS = 12  # each gives about 0.6 digits
_WAVENUMBERS = np.concatenate([[0], np.geomspace(0.01, 1, 12), np.arange(2, 600)])
_CURRENT_STEP = 0.05  # of the continuation; a larger one can lose the film's solution


def disc_step(times: Floats) -> Floats:
    """An inlaid disc's current over its steady value, at times in units of a^2 / D.

    In Laplace's domain the flux is expanded in functions with the rim's singularity, whose Hankel
    transforms are the even spherical Bessel functions. Galerkin's matrix is diagonal in the steady
    state, so only the difference from that needs quadrature. Talbot's contour leads back to time.
    """
    nodes, weights = np.polynomial.legendre.leggauss(8)
    half = np.diff(_WAVENUMBERS)[:, np.newaxis] / 2
    k, dk = (_WAVENUMBERS[:-1, np.newaxis] + half * (1 + nodes)).ravel(), (half * weights).ravel()
    orders = 2 * np.arange(_DISC_BASIS)
    basis = special.spherical_jn(orders[:, np.newaxis], k)

    def transform(s: complex) -> complex:
        change = (basis * dk * (k / np.sqrt(k**2 + s) - 1)) @ basis.T
        return complex(np.linalg.inv(np.diag(1 / (2 * orders + 1)) + 2 / np.pi * change)[0, 0] / s)

    angle = np.pi * np.arange(1, _TALBOT_POINTS) / _TALBOT_POINTS
    cot = 1 / np.tan(angle)
    contour = 0.4 * _TALBOT_POINTS * np.append(1, angle * (cot + 1j))
    factors = np.exp(contour) * np.append(0.5, 1 + 1j * (angle * (1 + cot**2) - cot))
    return np.array([0.4 / t * (factors @ list(map(transform, contour / t))).real for t in times])


def migration_factor(z: float, z_product: float, support: float) -> float:
    """A limiting current over its fully supported value, for equal diffusivities.

    Nernst-Planck's equations are integrated from the reservoir, at unit flux, until the reactant is
    used up. The distance that this takes is the factor.
    """
    cations, anions = support + max(-z, 0), support + max(z, 0)

    def slopes(log_reactant: float, state: Floats) -> Floats:
        reactant, (_, product, potential) = np.exp(log_reactant), state
        inert = cations * np.exp(-potential) + anions * np.exp(potential)
        field = (z_product - z) / (z**2 * reactant + z_product**2 * product + inert)
        along_x = np.array([1, 1 - z_product * product * field, field])
        return np.asarray(along_x * reactant / (-1 - z * reactant * field))

    path = integrate.solve_ivp(slopes, (0, -25), [0, 0, 0], "DOP853", rtol=1e-10, atol=1e-12)
    return float(path.y[0, -1])


def film_voltage(debye: float, compact: float, k: float, j: float) -> float:
    """Across the thin film, in kT/e: collocation, continued from rest to the current j."""

    def slopes(x: Floats, state: Floats, voltage: Floats) -> Floats:
        cation, anion, _, field, _ = state  # the field is in kT/e per Debye length
        gradient = field / debye
        charge = (anion - cation) / (2 * debye)
        return np.array([4 * now - cation * gradient, anion * gradient, gradient, charge, anion])

    def plating(cation: float, drop: float) -> float:
        return float(k * (cation * np.exp(drop / 2) - np.exp(-drop / 2)))

    def walls(left: Floats, right: Floats, voltage: Floats) -> Floats:
        drops = left[2], right[2] - voltage[0]
        stern = drops[0] - compact * left[3], drops[1] + compact * right[3]
        rates = plating(left[0], drops[0]) - now, plating(right[0], drops[1]) + now
        return np.array([*stern, *rates, left[4], right[4] - 1])

    x = (1 - np.cos(np.linspace(0, np.pi, 200))) / 2
    state, voltage = np.array([x**0, x**0, 0 * x, 0 * x, x]), np.zeros(1)
    for now in np.linspace(0, j, int(j / _CURRENT_STEP) + 2)[1:]:
        tolerance = 1e-6 if now == j else 1e-2
        found = integrate.solve_bvp(slopes, walls, x, state, voltage, tol=tolerance, max_nodes=9999)
        if not found.success:
            raise ArithmeticError(f"the film's reference failed at j = {now:g}: {found.message}")
        x, state, voltage = found.x, found.y, np.asarray(found.p)
    return float(voltage[0])
