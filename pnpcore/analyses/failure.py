"""The messages with which an analysis gives up."""

from pnpcore.discrete.drive import Drive
from pnpcore.discrete.problem import Problem
from pnpcore.errors import ConvergenceError
from pnpcore.settings import SolverSettings


def give_up(where: str, cause: Exception, settings: SolverSettings) -> ConvergenceError:
    advice = []
    if settings.method == "fixed_point":
        advice.append("solver.method: newton, or a smaller solver.relaxation")
    if settings.linear != "auto":
        advice.append("solver.linear: auto")
    if not settings.safeguards:
        advice.append("solver.safeguards: true")
    if settings.max_iterations < SolverSettings.max_iterations:
        advice.append("a larger solver.max_iterations")
    advice.append("a finer grid at the walls, or smaller potentials, charges and sinks")
    return ConvergenceError(f"The solver stopped {where} because {cause} Try {'; '.join(advice)}.")


def beyond_the_limit(problem: Problem, carried: Drive) -> ConvergenceError:
    """`carried` has the largest fraction of the set currents for which there is a steady state."""
    assert carried.current is not None
    limits = [
        f"{current * circuit.current_unit[0]:.3g} {circuit.current_unit[1]}".strip()
        + f" at {problem.boundaries[circuit.boundary]}"
        for circuit, current in zip(problem.circuits, carried.current, strict=True)
        if current
    ]
    return ConvergenceError(
        "The cell cannot carry the set current in a steady state: its limiting current is "
        f"{' and '.join(limits)}. Set a smaller current, or set the potential instead."
    )


def exhausted(boundary: str, when: str) -> ConvergenceError:
    return ConvergenceError(
        f"The cell can no longer carry the set current at {boundary} {when}: its reactions have "
        "used up what reaches the electrode (Sand's time), and its potential runs away. End the "
        "run earlier, set a smaller current, or add the reaction that takes over."
    )


def run_out(species: str, when: str) -> ConvergenceError:
    return ConvergenceError(
        f"The solver stopped {when} because a source, a set flux or a rate law removes more of a "
        f"species than there is: {species} has run out. End the run earlier, or use a rate that "
        f"vanishes with conc({species})."
    )
