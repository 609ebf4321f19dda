"""The steady state, from a cold start."""

import numpy as np

from pnpcore.analyses.failure import give_up
from pnpcore.analyses.observe import Observer
from pnpcore.analyses.step import Budget, Flows, Step
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.energy import free_energy
from pnpcore.discrete.model import Model
from pnpcore.discrete.problem import Problem
from pnpcore.discrete.state import State
from pnpcore.errors import CaseError
from pnpcore.nonlinear.equations import StepEquations
from pnpcore.nonlinear.guesses import neutral_potential, resting_drive
from pnpcore.nonlinear.iteration import NonlinearSolver, NotConvergedError
from pnpcore.nonlinear.solution import Solution
from pnpcore.nonlinear.work import Work
from pnpcore.settings import WIDEST_BAND_COLD, WIDEST_BAND_WARM, SolverSettings

_MOST_CUTS = 40


def solve_steady(problem: Problem, settings: SolverSettings, widest_band: int = 0) -> Step:
    """Data that depend on time are taken at t = 0. `widest_band` replaces the usual one."""
    coupled = settings.method == "coupled"
    band = WIDEST_BAND_WARM if coupled else widest_band or WIDEST_BAND_COLD
    model, drive, work = Model(problem, settings, band), Drive.at(problem, 0.0), Work()
    observer = Observer(model)
    observer.require_neutrality(problem.species.initial, drive, "at the start")
    try:
        solution, energy = (_relax if coupled else _reduced)(model, drive, work)
    except NotConvergedError as error:
        raise give_up("short of a steady state", error, settings) from None
    charge = observer.surfaces.charge(solution.state, drive)
    flows = Flows.of(solution, 0 * charge)
    return observer.step(
        solution.state, drive, Budget.of(solution, energy, charge, flows, flows), work
    )


def _relax(model: Model, drive: Drive, work: Work) -> tuple[Solution, float]:
    from pnpcore.analyses.relaxation import Relaxation  # only now, as Numba is slow to import

    relaxation = Relaxation(model, drive, work)
    solution = relaxation.solve()
    return solution, relaxation.method.energy(solution.state, drive)


def _reduced(model: Model, drive: Drive, work: Work) -> tuple[Solution, float]:
    _require_outlets(model, drive)
    solution = _continue_to(model, drive, work)
    return solution, free_energy(
        model, solution.state.concentration, solution.state.potential, drive
    )


def _continue_to(model: Model, drive: Drive, work: Work) -> Solution:
    """Try the whole drive at once; if that fails, raise it from rest in stages."""
    solver, initial = NonlinearSolver(model), model.problem.species.initial
    stages: list[tuple[float, State]] = []  # the last two fractions solved, with their states
    reached, stride = 0.0, 1.0
    while True:
        fraction = min(reached + stride, 1.0)
        partial = drive if fraction == 1 else resting_drive(model, drive).towards(drive, fraction)
        equations = StepEquations(model, partial, 0.0, initial)
        guesses = _guesses(stages, fraction) or [
            State.of(initial, neutral_potential(model, partial))
        ]
        try:
            solution = solver.solve(equations, guesses, work)
        except NotConvergedError:
            if not model.settings.safeguards or work.step_cuts == _MOST_CUTS or stride < 1e-6:
                raise
            work.step_cuts += 1
            stride = (fraction - reached) / 4
            continue
        if fraction == 1:
            return solution
        stages = [*stages[-1:], (fraction, solution.state)]
        reached, stride = fraction, 2 * stride


def _guesses(stages: list[tuple[float, State]], fraction: float) -> list[State]:
    if len(stages) < 2:
        return [state for _, state in stages]
    (earlier, old), (later, new) = stages
    secant = new + (fraction - later) / (later - earlier) * (new - old)
    return [State.of(new.concentration, secant.potential), new]


def _require_outlets(model: Model, drive: Drive) -> None:
    pockets = model.transport.pockets
    if drive.source is None:
        return
    trapped = (pockets.closed & (pockets.total(np.abs(drive.source)) > 0)).any(axis=1)
    if trapped.any():
        name = model.problem.species.names[trapped.argmax()]
        raise CaseError(
            f"species.{name}.source: the species reaches no reservoir, so a source leaves it no "
            "steady amount. Give it a reservoir, or use `transient` instead."
        )
