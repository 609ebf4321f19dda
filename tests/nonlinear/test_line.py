"""The fast path for ordinary steps in 1D, against the general solver."""

from dataclasses import replace

import numpy as np
import pytest

import pnpcore
from pnpcore.analyses.histories import history_of
from pnpcore.analyses.history import History
from pnpcore.analyses.transient import March
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.line.row import Row
from pnpcore.discrete.line.step import RowStep
from pnpcore.discrete.line.tangent import Tangent
from pnpcore.discrete.model import Model
from pnpcore.discrete.state import Counts, CoupledState, Instant, State
from pnpcore.linear import tridiagonal
from pnpcore.nonlinear import reduced

GROUND, BATH = {"potential": 0}, {"potential": 0, "reservoir": True}
IONS = {
    "a": {"valence": 2, "initial": 0.5, "diffusivity": "1 + x"},
    "b": {"valence": -1, "initial": 1},
    "n": {"valence": 0, "initial": "1 + x"},
}


def cell(left=GROUND, right=None, **keys):
    return {
        "kappa": 0.01,
        "grid": {"x": {"from": 0, "to": 1, "cells": 24, "finest": 0.01}},
        "species": IONS,
        "boundaries": {"x_min": left, "x_max": right or {"potential": "sin(20*t)"}},
        "transient": {"end": 0.016, "step": 0.002, "order": 2},
        "accuracy": "unchecked",
    } | keys


CELLS = {
    "closed": cell(),
    "weakly coupled": cell(kappa=100),
    "short steps": cell(BATH, grid={"x": {"from": 0, "to": 1, "cells": 20}}),
    "short and closed": cell(grid={"x": {"from": 0, "to": 1, "cells": 20}}, kappa=10),
    "harmonic mean": cell(solver={"flux": "harmonic_mean"}),
    "one reservoir": cell(BATH),
    "layered reservoirs": cell(BATH | {"stern": 1}, BATH | {"potential": "5*t", "stern": 2}),
    "charged first wall": cell({"surface_charge": "0.3*t"}),
    "charged last wall": cell(BATH, {"surface_charge": "0.01 + t"}),
    "sources": cell(BATH, species=IONS | {"b": IONS["b"] | {"source": "x - 0.3"}}),
    "fixed charge": cell(fixed_charge="t * x"),
    "film": cell(BATH, solids={"film": {"where": "x > 0.9", "kappa": 0.001}}),
    "floating": cell({"surface_charge": "t"}, {"surface_charge": "-t"}),
    "wide cells": cell(kappa=1e-10, right={"potential": "t"}),
    "wide and open": cell(BATH, BATH | {"potential": "t"}, kappa=1e-10),
    "refined flows": cell(BATH, grid={"x": {"from": 0, "to": 1, "cells": 40, "finest": 1e-5}}),
    "sphere": cell(geometry="spherical", boundaries={"x_max": {"potential": 1}}, fixed_charge=0.01),
}


def march(description):
    case = pnpcore.load_case(description)
    return list(March(case.problem, case.analysis, case.solver))


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", CELLS)
def test_steps_are_those_of_the_general_solver(name, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(reduced, "suits", lambda model: False)
        general = march(CELLS[name])
    fast = march(CELLS[name])
    assert not any(step.work.krylov_iterations for step in fast[3:])
    assert any(step.work.krylov_iterations for step in general[3:])
    for found, expected in zip(fast, general, strict=True):
        np.testing.assert_allclose(found.state.values, expected.state.values, 0, 2e-9)
        assert found.free_energy == pytest.approx(expected.free_energy, abs=1e-9)
        for total in ("outflow", "production", "current", "amount"):
            np.testing.assert_allclose(getattr(found, total), getattr(expected, total), 1e-7, 1e-7)
        assert (abs(found.outflow - expected.outflow) <= 10 * expected.outflow_noise + 1e-9).all()
        assert abs(found.balance_defect).max() < 1e-14
        assert found.work.iterations <= expected.work.iterations + 1


@pytest.mark.parametrize("name", ["closed", "layered reservoirs", "sources"])
def test_the_audit_is_the_general_one(name, monkeypatch):
    fast = march(CELLS[name])
    monkeypatch.setattr("pnpcore.nonlinear.line.audit.LineAudit.can_resolve", lambda *_: False)
    for found, expected in zip(fast, march(CELLS[name]), strict=True):
        np.testing.assert_allclose(found.outflow, expected.outflow, 1e-9, 1e-9)
        for noise in ("outflow_noise", "charge_noise"):  # which are partly round-off themselves
            mine, theirs = getattr(found, noise), getattr(expected, noise)
            assert (mine <= 30 * theirs).all() and (theirs <= 30 * mine).all()


@pytest.mark.parametrize(
    "name", ["closed", "layered reservoirs", "charged first wall", "charged last wall"]
)
def test_the_tangent_undoes_a_small_change_of_the_potential(name):
    case = pnpcore.load_case(CELLS[name])
    problem, random = case.problem, np.random.default_rng(1)
    potential, change = random.normal(size=(2, len(problem.volume)))
    drive = Drive.at(problem, 0.1)
    before = Instant(State.of(problem.species.initial, potential), drive)
    step = RowStep(Row(Model(problem, case.solver)), drive, 20.0, before, incremental=False)
    lower, upper = (step.evaluate(potential + h * change).residual for h in (-1e-5, 1e-5))
    found = Tangent(step, step.evaluate(potential)).error((upper - lower) / 2e-5)
    np.testing.assert_allclose(found, change, atol=1e-6)


def test_a_step_that_needs_damping_is_left_to_the_general_solver():
    case = pnpcore.load_case(cell(right={"potential": 30}, kappa=1e-3))
    first, second = list(March(case.problem, replace(case.analysis, end=0.002), case.solver))
    assert second.work.krylov_iterations > 0
    np.testing.assert_allclose(second.amount, first.amount, 1e-13)


@pytest.mark.parametrize("kind", [1, 1 + 2j])
def test_lapack_finds_the_pivots_of_the_plain_recurrence(kind):
    excess, forward, backward = 10 ** np.random.default_rng(2).uniform(-20, 20, (3, 60))
    forward[[29, -1]] = backward[[29, -1]] = 0
    chains = kind * excess, (1 + 0 * kind) * forward, (1 + 0 * kind) * backward
    found = tridiagonal._pivots_by_lapack(*chains)
    np.testing.assert_allclose(found, tridiagonal._pivots_in_turn(*chains), 1e-13)
    assert tridiagonal._pivots_by_lapack(0 * excess, forward, backward) is None


def test_plain_elimination_keeps_every_concentration_accurate_in_a_short_step():
    random = np.random.default_rng(4)
    (forward, backward), rhs = random.uniform(0, 25, (2, 2, 200)), np.zeros((2, 200))
    forward[:, -1] = backward[:, -1] = 0
    rhs[:, 0], diagonal = 1, 1 + forward + np.roll(backward, 1, axis=1)
    exact = tridiagonal.Tridiagonal(tridiagonal.Chains(np.ones((2, 200)), forward, backward))(rhs)
    assert 0 < exact.min() < 1e-20
    found = tridiagonal.solve_dominant(diagonal, forward, backward, rhs)
    np.testing.assert_allclose(found, exact, 1e-13)


@pytest.mark.parametrize("like", [State, lambda v: CoupledState(v, Counts(2, 1, 2))])
@pytest.mark.parametrize("kink", [0, 0.05])
def test_a_short_history_is_a_history(like, kink):
    def state(time):
        return like(np.cos(np.arange(24).reshape(3, 8) + time) + kink * (time > 0.25))

    start = (0.0, 0.0), (state(0), like(-np.sin(np.arange(24).reshape(3, 8))))
    short, plain = history_of(*start), History(*start)
    assert type(short) is not History
    for time in (0.1, 0.15, 0.3, 0.4, 0.45, 0.6):
        np.testing.assert_allclose(short.extrapolated(time).values, plain.extrapolated(time).values)
        short, plain = (history.extended(time, state(time), 5) for history in (short, plain))
