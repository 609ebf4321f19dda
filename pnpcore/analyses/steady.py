"""The steady state, from a cold start."""

import numpy as np

from pnpcore.analyses.failure import give_up
from pnpcore.analyses.observe import Observer
from pnpcore.analyses.step import Step, Work
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.energy import free_energy
from pnpcore.discrete.model import WIDEST_BAND_COLD, Model
from pnpcore.discrete.problem import Problem
from pnpcore.errors import CaseError
from pnpcore.nonlinear.equations import StepEquations
from pnpcore.nonlinear.iteration import NonlinearSolver, NotConvergedError
from pnpcore.settings import SolverSettings


def solve_steady(problem: Problem, settings: SolverSettings) -> Step:
    """Data that depend on time are taken at t = 0."""
    model, drive, work = Model(problem, settings, WIDEST_BAND_COLD), Drive.at(problem, 0.0), Work()
    observer, initial = Observer(model), problem.species.initial
    observer.require_neutrality(initial, drive, "at the start")
    _require_outlets(model, drive)
    equations = StepEquations(model, drive, 0.0, initial)
    try:
        guess = np.vstack([initial, np.zeros(model.lattice.size)])
        iterate = NonlinearSolver(model).solve(equations, [guess], work)
    except NotConvergedError as error:
        raise give_up("short of a steady state", error, settings) from None

    concentration, potential = iterate.concentration, iterate.potential
    energy = free_energy(model, concentration, potential, drive)
    charge = observer.boundary_charge(potential, drive)
    outflow = observer.by_boundary(equations.balance.outflow(iterate.rates, concentration))
    state = np.vstack([concentration, potential])
    return observer.step(
        0.0,
        0.0,
        state,
        energy,
        charge,
        0 * charge,
        outflow,
        observer.production(drive),
        work,
        saved=True,
    )


def _require_outlets(model: Model, drive: Drive) -> None:
    pockets = model.transport.pockets
    if drive.source is None:
        return
    trapped = (pockets.closed & (pockets.total(np.abs(drive.source)) > 0)).any(axis=1)
    if trapped.any():
        raise CaseError(
            f"species: number {trapped.argmax() + 1} has a source but reaches no reservoir, so its "
            "amount is not fixed. Give it a reservoir, or use `transient` instead."
        )
