"""What a converged iteration hands on, with estimates of the noise in it."""

from dataclasses import dataclass

import numpy as np

from pnpcore.arrays import EPSILON, Floats
from pnpcore.discrete.model import Model
from pnpcore.discrete.outflow import outflow
from pnpcore.linear.inverse import BreakdownError
from pnpcore.linear.ledger import ROUNDING
from pnpcore.nonlinear.equations import Iterate, StepEquations

# A flow or a displacement current combines the errors of up to three states.
_STATES = 3.0
_WANDER = 10.0  # the ions' roundings add up over a double layer's cells, and over the steps


@dataclass(frozen=True)
class Solution:
    """Noise is what round-off and the solver's tolerance may have added."""

    concentration: Floats
    potential: Floats
    balance_defect: Floats  # (species,): in the pocket where it is largest
    outflow: Floats  # (species, boundary)
    outflow_noise: Floats
    charge_noise: Floats  # (boundary,)


def conclude(equations: StepEquations, iterate: Iterate) -> Solution:
    """Checks the guarantees, and finds the flows through the walls.

    The error in the potential bounds the noise, but is seldom as large as the tolerance. The
    residual gives a second bound: no more charge can be misplaced than it leaves unexplained.
    """
    model, balance, concentration = equations.model, equations.balance, iterate.concentration
    problem, linear = model.problem, equations.linear_accuracy(iterate.accuracy)
    if not concentration.min() >= 0:
        raise BreakdownError("a source removes more of a species than there is")
    balance.check(iterate.system, concentration, iterate.defect, linear)
    worst = np.abs(iterate.defect).argmax(axis=1)
    defect = iterate.defect[np.arange(len(worst)), worst]

    misplaced = _STATES * float(np.abs(iterate.residual).sum())
    net = noise = np.zeros((len(concentration), len(problem.boundaries)))
    if model.transport.open:
        flows = outflow(balance, iterate.system, concentration, linear)
        moved = model.poisson.ionic_charge(flows.concentration - concentration)
        misplaced += _STATES * float(np.abs(moved).sum())
        from_field = iterate.accuracy * flows.exchange * (problem.species.valence != 0)[:, None]
        if equations.inverse_dt:
            through = iterate.accuracy * np.abs(flows.net)
            from_field = np.minimum(from_field, through + equations.inverse_dt * misplaced)
        concentration, net, noise = flows.concentration, flows.net, flows.noise + from_field

    capacitance = problem.by_boundary(problem.walls.weight)
    charge_noise = np.minimum(iterate.accuracy * capacitance, misplaced)
    charge_noise += charge_rounding(model, iterate.potential)
    if model.transport.holds_charge and not equations.incremental:
        both_signs = np.abs(problem.species.valence) @ (concentration @ problem.volume)
        charge_noise += _STATES * EPSILON * both_signs * (capacitance > 0)
    return Solution(concentration, iterate.potential, defect, net, noise, charge_noise)


def charge_rounding(model: Model, potential: Floats) -> Floats:
    """An electrode's charge is the small difference between its potential and the next cell's."""
    problem = model.problem
    beside = np.abs(potential[problem.walls.cell])
    return problem.by_boundary(problem.walls.weight * ROUNDING * (_WANDER + beside))
