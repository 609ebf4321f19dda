"""Von Kármán's flow towards a rotating disc.

With z the distance in units of sqrt(viscosity / speed), the radial, azimuthal and axial velocities
go as F, G and H:

    H' = -2 F        F'' = F^2 - G^2 + H F'        G'' = 2 F G + H G'

F and H vanish on the disc, where G is 1, and F and G vanish far from it.
"""

from functools import cache

import numpy as np
from numpy.polynomial import Chebyshev, chebyshev

from pnpcore.arrays import Floats

_FAR = 34.0  # F and G fall as exp(-0.88 z), so beyond this H is constant to 12 digits
_DEGREE = 72
_NEWTON_STEPS = 8  # round-off is reached after five


def axial_velocity(distance: Floats, speed: float, viscosity: float) -> Floats:
    """Negative, since the flow is towards the disc."""
    z = np.minimum(distance * np.sqrt(speed / viscosity), _FAR)
    return np.asarray(np.sqrt(speed * viscosity) * z**2 * _profile()(z))


@cache
def _profile() -> Chebyshev:
    """H / z^2, which keeps its digits at the disc. By collocation, with Newton's method."""
    nodes = chebyshev.chebpts2(_DEGREE + 1)
    z = _FAR / 2 * (nodes + 1)
    series = np.linalg.inv(chebyshev.chebvander(nodes, _DEGREE))
    first = chebyshev.chebval(nodes, chebyshev.chebder(series, scl=2 / _FAR)).T
    second = first @ first
    axial = chebyshev.chebint(series, lbnd=-1, scl=-_FAR)  # from F to the series of H
    integral = chebyshev.chebval(nodes, axial).T
    ends = [0, _DEGREE, _DEGREE + 1, 2 * _DEGREE + 1]

    f, g = 0.5 * z * np.exp(-z), np.exp(-0.8 * z)
    for _ in range(_NEWTON_STEPS):
        h, df, dg = integral @ f, first @ f, first @ g
        residual = np.append(second @ f - f**2 + g**2 - h * df, second @ g - 2 * f * g - h * dg)
        own = second - np.diag(2 * f) - h[:, None] * first
        jacobian = np.block(
            [
                [own - df[:, None] * integral, np.diag(2 * g)],
                [-np.diag(2 * g) - dg[:, None] * integral, own],
            ]
        )
        jacobian[ends], residual[ends] = np.eye(2 * len(z))[ends], (f[0], f[-1], g[0] - 1, g[-1])
        change = np.linalg.solve(jacobian, residual)
        f, g = f - change[: len(z)], g - change[len(z) :]
    return Chebyshev(axial @ f, (0, _FAR)) // Chebyshev.identity((0, _FAR)) ** 2
