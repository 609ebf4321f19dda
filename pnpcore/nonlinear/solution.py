"""What a converged iteration hands on, with estimates of the noise in it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pnpcore.arrays import EPSILON, Floats
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import Model
from pnpcore.discrete.outflow import outflow
from pnpcore.discrete.state import State
from pnpcore.linear import vectors
from pnpcore.linear.inverse import BreakdownError
from pnpcore.linear.ledger import ROUNDING
from pnpcore.nonlinear.equations import Iterate, StepEquations

# A flow or a displacement current combines the errors of up to three states.
STATES = 3.0
WANDER = 10.0  # the ions' roundings add up over a double layer's cells, and over the steps
_NO_REACTIONS = np.empty(0)


class NegativeError(BreakdownError):
    """The equations were solved, and their solution is negative somewhere."""


@dataclass(slots=True)
class Solution:
    """Noise is what round-off and the solver's tolerance may have added."""

    state: State
    balance_defect: Floats  # (species,): in the pocket where it is largest
    outflow: Floats  # (species, boundary)
    production: Floats  # (species,)
    faradaic: Floats  # (electron transfer,): the current into the cell
    outflow_noise: Floats
    charge_noise: Floats  # (boundary,)


class Start(NamedTuple):
    solution: Solution
    slopes: State
    charging: Floats  # (boundary,): the rate of change of its charge


def production(drive: Drive, species: int) -> Floats:
    """Of the sources alone."""
    return np.zeros(species) if drive.source is None else drive.source.sum(axis=1)


def charge_rounding(capacitance: Floats, potential: Floats) -> Floats:
    """An electrode's charge is the small difference of its potential and the next cell's."""
    return capacitance * (ROUNDING * (WANDER + vectors.largest(potential)))


class Audit:
    """Checks a converged iterate, and finds its flows and their noise.

    The error in the potential bounds the noise, but is seldom as large as the tolerance. The
    residual gives a second bound: no more charge can be misplaced than it leaves unexplained.
    """

    def __init__(self, model: Model) -> None:
        self._model, problem = model, model.problem
        self._capacitance = problem.by_boundary(problem.walls.weight)  # of the half cells
        self._no_flow = np.zeros((len(problem.species.valence), len(problem.boundaries)))
        # A pocket that keeps its net charge keeps the rounding of that too, on its electrodes.
        both_signs = np.abs(problem.species.valence) @ model.transport.initial_amounts.sum(axis=1)
        kept = STATES * EPSILON * both_signs * model.transport.holds_charge
        self._kept_rounding = kept * (self._capacitance > 0)

    def __call__(self, equations: StepEquations, iterate: Iterate) -> Solution:
        model, concentration, defect = self._model, iterate.concentration, iterate.defect
        linear = equations.linear_accuracy(iterate.accuracy)
        if not vectors.extreme(np.minimum, concentration).min() >= 0:
            raise NegativeError("a source removes more of a species than there is")
        equations.balance.check(iterate.system, concentration, defect, linear)
        if defect.shape[1] > 1:
            defect = np.take_along_axis(defect, np.abs(defect).argmax(axis=1, keepdims=True), 1)

        misplaced, net, noise = (
            vectors.sum_of_moduli(iterate.residual),
            self._no_flow,
            self._no_flow,
        )
        if model.transport.open:
            flows = outflow(equations.balance, iterate.system, concentration, linear)
            if flows.concentration is not concentration:
                moved = model.poisson.ionic_charge(flows.concentration - concentration)
                concentration, misplaced = flows.concentration, misplaced + np.abs(moved).sum()
            from_field = iterate.accuracy * flows.exchange * (model.transport.valence != 0)
            if equations.inverse_dt:
                current = STATES * misplaced * equations.inverse_dt
                from_field = np.minimum(from_field, iterate.accuracy * np.abs(flows.net) + current)
            net, noise = flows.net, flows.noise + from_field

        charge_noise = np.minimum(iterate.accuracy * self._capacitance, STATES * misplaced)
        charge_noise += charge_rounding(self._capacitance, iterate.potential)
        if not equations.incremental:
            charge_noise += self._kept_rounding
        equations.balance.make_room()
        state, made = (
            State.of(concentration, iterate.potential),
            production(equations.drive, len(net)),
        )
        return Solution(state, defect[:, 0], net, made, _NO_REACTIONS, noise, charge_noise)
