from decimal import Decimal, localcontext

import numpy as np
import pytest

from pnpcore.discrete.flux import SCHEMES

EXACT = {
    "scharfetter_gummel": lambda d: d / (d.exp() - 1),
    "harmonic_mean": lambda d: 2 / (1 + d.exp()),
}
RISES = [sign * d for d in (1e-14, 1e-6, 0.0099, 0.0101, 0.5, 37, 500) for sign in (1, -1)]


@pytest.mark.parametrize("name", SCHEMES)
@pytest.mark.parametrize("d", RISES)
def test_rates_and_their_derivative_against_100_digits(name, d):
    with localcontext(prec=100):
        exact, rise, step = EXACT[name], Decimal(d), Decimal("1e-30")
        rates = [float(exact(rise)), float(exact(-rise))]
        log_slope = float(1 + (exact(rise + step) - exact(rise - step)) / (2 * step) / exact(rise))
    np.testing.assert_allclose(np.ravel(SCHEMES[name].rates(np.array([d]))), rates, rtol=1e-14)
    assert SCHEMES[name].log_slope(np.array([d]))[0] == pytest.approx(log_slope, abs=1e-13)


@pytest.mark.parametrize("name", SCHEMES)
def test_rates_are_finite_and_positive_at_any_drop(name):
    rates = np.array(SCHEMES[name].rates(np.array([-1e6, -1000, 0, 1000, 1e6])))
    assert np.isfinite(rates).all() and (rates > 0).all()
    np.testing.assert_array_equal(rates[:, 2], 1)
