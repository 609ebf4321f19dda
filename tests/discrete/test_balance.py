import numpy as np
import pytest

from pnpcore import ConvergenceError
from pnpcore.analyses.steady import solve_steady
from pnpcore.discrete.line.step import RowStep
from pnpcore.discrete.transport import Transport
from pnpcore.settings import SolverSettings
from tests.problems import electrodes, graded, make_problem, march, series

ELIMINATED, ITERATED = [(40,), (10, 8), (4, 4, 6)], [(28, 26)]


def cell(shape, reservoir=(None, None)):
    edges = [graded(n, 0.3 / n) for n in shape]
    return make_problem(edges, electrodes(3.0, reservoir=reservoir), kappa=0.05)


def inflate_storage(monkeypatch, factor):
    """On both paths that a step may take."""
    matrix, set_up = Transport.matrix, RowStep.__init__

    def inflated(self, *arguments):
        set_up(self, *arguments)
        self.storage *= factor

    monkeypatch.setattr(Transport, "matrix", lambda self, rates, s: matrix(self, rates, factor * s))
    monkeypatch.setattr(RowStep, "__init__", inflated)


@pytest.mark.parametrize("shape", ELIMINATED)
@pytest.mark.parametrize("reservoir", [(None, None), (2, None)])
@pytest.mark.parametrize("dt", [1e-3, 1e9])
def test_the_scheme_conserves_amounts_without_the_rescaling(shape, reservoir, dt):
    steps = march(cell(shape, reservoir), dt, 3 * dt, order=2)
    assert np.abs(series(steps, "balance_defect")).max() < 1e-14


@pytest.mark.parametrize("shape", [*ELIMINATED[:2], *ITERATED])
@pytest.mark.parametrize("reservoir", [(None, None), (1, 1)])
def test_a_solve_that_loses_ions_fails(shape, reservoir, monkeypatch):
    inflate_storage(monkeypatch, 1.1)
    with pytest.raises(ConvergenceError, match=r"amount of ion\d was out of balance by \d.\de-02"):
        march(cell(shape, reservoir), 1e-3, 1e-3, safeguards=False)


def test_a_loss_within_an_iteration_s_accuracy_is_recorded_with_its_sign(monkeypatch):
    inflate_storage(monkeypatch, 1 + 2e-9)
    last = march(cell(*ITERATED), 1e-3, 1e-3)[-1]
    np.testing.assert_allclose(last.balance_defect, -2e-9, rtol=0.1)
    with pytest.raises(ConvergenceError, match=r"out of balance by 2\.0e-09"):
        march(cell(ELIMINATED[0]), 1e-3, 1e-3, safeguards=False)


def test_a_steady_state_that_loses_ions_fails(monkeypatch):
    matrix = Transport.matrix
    monkeypatch.setattr(Transport, "matrix", lambda self, rates, _: matrix(self, rates, 1e-3))
    with pytest.raises(ConvergenceError, match="out of balance"):
        solve_steady(cell((40,), reservoir=(1, 1)), SolverSettings(safeguards=False))
