"""Cells as wide as 10 cm of a molar salt, in which the net charge is 1e-17 of the ions'."""

import math

import numpy as np
import pytest

from pnpcore.analyses.impedance import SmallSignal
from pnpcore.analyses.steady import solve_steady
from pnpcore.analyses.transient import March
from pnpcore.nonlinear import equations
from pnpcore.settings import ErrorControl, FixedStep, Impedance, SolverSettings, Transient
from tests.problems import centres, electrodes, graded, make_problem, march, series, uniform

DEBYE = 3e-9
# Neutral, but not in binary. Sum q^2 c is 2, and the conductivity is 2.62.
MIXTURE = {"valence": (1, 2, -1), "initial": (0.7, 0.1, 0.9), "diffusivity": (1, 0.3, 2)}
KAPPA, CONDUCTIVITY = 2 * DEBYE**2, 2.62


def wide_cell(sides, others=(), cells=80):
    return make_problem([graded(cells, DEBYE / 10), *others], sides, KAPPA, **MIXTURE)


@pytest.mark.parametrize("others", [(), (uniform(26),)])
def test_a_pulse_charges_the_stern_layers_through_the_bulk(others):
    stern = KAPPA / DEBYE / 1000  # in series with diffuse layers a thousand times as large
    capacitance = stern / 1.001 / 2
    delay = capacitance / CONDUCTIVITY
    sides = electrodes(lambda t: 0.5 * (t < delay), stern=stern)
    sides["x_min"]["stern"] = stern
    rule = ErrorControl(1e-3, math.inf)
    steps = march(wide_cell(sides, others, 50), rule, 2 * delay, order=2, breaks=(delay,))
    time = series(steps, "time") / delay
    exact = np.exp(-np.maximum(time - 1, 0)) - np.exp(-time)
    charge = series(steps, "boundary_charge")[:, 0] / (0.5 * capacitance)
    np.testing.assert_allclose(charge, exact, atol=3e-3)
    assert len(steps) < 100 and not any(s.work.step_cuts or s.work.round_off_stops for s in steps)


@pytest.mark.parametrize("dt", [DEBYE**2, DEBYE, 1e-4])
@pytest.mark.parametrize("others", [(), (uniform(26),)])
def test_ohms_law_holds_to_the_tolerance_in_steps_of_any_size(dt, others):
    sides = electrodes(2.0, reservoir=MIXTURE["initial"])
    sides["x_min"]["reservoir"] = MIXTURE["initial"]
    problem = wide_cell(sides, others)
    exact = 2 - 2 * centres(problem.edges)[0].ravel()
    for step in march(problem, dt, 3 * dt, order=2):
        np.testing.assert_allclose(step.potential, exact, rtol=0, atol=1e-10)
        np.testing.assert_allclose(step.current[0], 2 * CONDUCTIVITY, rtol=1e-3)


def test_a_break_leaves_the_potential_of_a_wide_cell_as_it_was():
    """The concentrations alone could give it only to 1e-16 N^2, once the salt is uneven."""
    sides = electrodes(-2.0, reservoir=MIXTURE["initial"])
    sides["x_min"]["reservoir"] = (0.7, None, None)
    plan = Transient(0.02 + 1e-12, FixedStep(0.01), 1, (), breaks=(0.02,))
    *_, before, after = March(wide_cell(sides), plan, SolverSettings())
    np.testing.assert_allclose(after.potential, before.potential, rtol=0, atol=1e-8)
    np.testing.assert_allclose(after.instantaneous_current[1], before.current[1], rtol=1e-5)


def test_a_salt_step_builds_plancks_junction_potential():
    edges = [np.concatenate([graded(200, 1e-5) / 2, 0.5 + graded(200, 1e-5)[1:] / 2])]
    salt = np.where(centres(edges)[0] < 0.5, 1, 0.1)
    sides = {"x_min": {}, "x_max": {"potential": 0.0}}
    problem = make_problem(edges, sides, KAPPA, initial=(salt, salt), diffusivity=(4, 1))
    last = march(problem, 1e-5, 1e-4, order=2)[-1]
    assert last.potential[0] == pytest.approx(-0.6 * np.log(10), rel=1e-3)


@pytest.mark.parametrize("shape", [(30,), (26, 26)])
def test_the_incremental_form_has_the_solutions_of_the_plain_one(shape, monkeypatch):
    """With moving data, a source and a resumed run, where the plain form is accurate."""
    edges = [graded(n, 0.3 / n) for n in shape]
    sides = electrodes(lambda t: 2 * np.sin(9 * t), reservoir=[1, None], stern=1.0)
    problem = make_problem(edges, sides, 0.02, fixed_charge=0.3, source=lambda t: (t, 2.0))
    plan, settings = Transient(0.2, FixedStep(0.02), 2, (0.05,)), SolverSettings()
    plain = list(March(problem, plan, settings))
    monkeypatch.setattr(equations, "MOST_AMPLIFICATION", 0)
    first = March(problem, plan, settings)
    steps = [step for _, step in zip(range(5), first, strict=False)]
    steps += March(problem, plan, settings, first.checkpoint())
    np.testing.assert_allclose(series(steps, "potential"), series(plain, "potential"), atol=2e-9)


def test_the_impedance_between_reservoirs_is_the_bulks():
    sides = electrodes(0.0, reservoir=MIXTURE["initial"])
    sides["x_min"]["reservoir"] = MIXTURE["initial"]
    problem, settings = wide_cell(sides), SolverSettings()
    signal = SmallSignal(problem, settings, solve_steady(problem, settings), Impedance(0, ()))
    for omega in np.geomspace(1e-3, 100 / DEBYE**2, 12):
        answer, exact = signal.respond(omega / (2 * np.pi)), 1 / (CONDUCTIVITY + 1j * omega * KAPPA)
        assert answer.impedance == pytest.approx(exact, rel=1e-6)
        assert answer.noise < 1e-5 * abs(exact)
