"""The message with which an analysis gives up."""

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
