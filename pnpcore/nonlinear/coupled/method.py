"""`method: coupled`: the start of a run, and one implicit step."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.discrete.coupled.linearised import Change, Linearised
from pnpcore.discrete.coupled.system import System
from pnpcore.discrete.coupled.terms import Stage
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import Model
from pnpcore.discrete.state import CoupledState, Instant, State
from pnpcore.linear.inverse import BreakdownError
from pnpcore.linear.small import lowest
from pnpcore.nonlinear.coupled.audit import CoupledAudit
from pnpcore.nonlinear.coupled.chained import ChainedNewton, can_chain
from pnpcore.nonlinear.coupled.guesses import sudden_guess
from pnpcore.nonlinear.coupled.iteration import CoupledNewton, Outcome
from pnpcore.nonlinear.equations import MOST_AMPLIFICATION
from pnpcore.nonlinear.iteration import NotConvergedError
from pnpcore.nonlinear.solution import Solution, Start
from pnpcore.nonlinear.work import Work

# Of the fastest time in the cell: a step in which nothing moves that takes any time at all. In an
# electroneutral cell the potential is told by what does move, which must stay above rounding.
_MOMENT = {"poisson": 1e-15, "supported": 1e-15, "electroneutral": 1e-8}
_SLOPE_ACCURACY = 1e-11
_LEAST_GUESSED = 0.3  # of the last concentration


class Coupled:
    def __init__(self, model: Model) -> None:
        self._model, self.system = model, System(model)
        self.newton, self.audit = CoupledNewton(self.system), CoupledAudit(self.system)
        problem, system = model.problem, self.system
        self._chained = ChainedNewton(system, self.newton.borders) if can_chain(system) else None
        lumped = problem.electrostatics != "poisson" and problem.walls.stern.any()
        worked_on = model.transport.open or problem.circuits or problem.flow or lumped
        self.dissipative = problem.chemistry.dissipative and not worked_on

    def energy(self, state: State, drive: Drive) -> float:
        return self.system.energy(_coupled(state), drive)

    def step(
        self, drive: Drive, inverse_dt: float, before: Instant, guesses: list[State], work: Work
    ) -> Solution:
        stage, last = self.stage(drive, inverse_dt, before), _coupled(guesses[-1])
        if len(guesses) > 1:
            guess, species = _coupled(guesses[0]), self.system.nodes.species
            guessed = guess.values[species]
            np.maximum(guessed, _LEAST_GUESSED * last.values[species], out=guessed)
            if self._chained and self.newton.borders.is_short(inverse_dt):
                accounts = self._chained.solve(stage, guess, work)
                try:
                    if accounts:
                        return self.audit.closed(accounts)
                except BreakdownError:
                    pass
            if not self._model.settings.safeguards or lowest(before.state.concentration) < 0:
                return self.audited(self.newton.solve(stage, guess, work))
            with suppress(NotConvergedError):
                return self.audited(self.newton.solve(stage, guess, work))
        return self.audited(self.settle(last, stage, work))

    def stage(self, drive: Drive, inverse_dt: float, before: Instant) -> Stage:
        """Gauss's law is taken in increments where the rounding of the ions' charge would tell."""
        if self.system.field.level == "supported":
            return Stage(drive, inverse_dt, _coupled(before.state), before.drive)
        stiffness = self._model.stiffness
        strength = stiffness.ionic_strength(before.state.concentration)
        worst = stiffness.amplification(strength, inverse_dt)
        if self._model.transport.holds_charge and self.system.field.level == "poisson":
            worst = max(worst, stiffness.debye_lengths(strength))
        unexplained = 0.0 if worst > MOST_AMPLIFICATION else None
        return Stage(drive, inverse_dt, _coupled(before.state), before.drive, unexplained)

    def first_stage(self, concentration: Floats, drive: Drive, inverse_dt: float) -> Stage:
        """From a state with no field at all, so that every electrode starts uncharged."""
        nothing = np.zeros_like(drive.wall_potential)
        before = self.system.state_of(concentration, np.zeros_like(concentration[0]))
        return Stage(drive, inverse_dt, before, Drive(nothing, nothing, drive.fixed_charge))

    def settle(self, guess: CoupledState, stage: Stage, work: Work) -> Outcome:
        """From a guess that may be far off, with each kind of damping in turn."""
        if self._model.settings.safeguards and self.system.field.level != "supported":
            with suppress(NotConvergedError):
                return self.newton.solve(stage, guess, work, ohmic=False)
        return self.newton.solve(stage, guess, work, ohmic=True)

    def audited(self, outcome: Outcome) -> Solution:
        try:
            return self.audit(outcome)
        except BreakdownError as error:
            raise NotConvergedError(error, []) from None

    def start(
        self, concentration: Floats, drive: Drive, rate: Drive, before: Instant | None
    ) -> Start:
        """All that is not stored settles in a step too short for anything else to change."""
        model, level = self._model, self.system.field.level
        fastest = self.system.fastest_rate
        if level == "poisson":
            fastest += model.stiffness.coupling(concentration, 1.0)
        inverse_dt = fastest / _MOMENT[level]
        if before is not None:
            stage = Stage(drive, inverse_dt, _coupled(before.state), before.drive, 0.0)
        else:
            stage = self.first_stage(concentration, drive, inverse_dt)
            net = model.poisson.net_charge(concentration, drive)
            stage = replace(stage, unexplained=net if level == "poisson" else 0.0)
        state = self.settle(sudden_guess(self.system, stage, before is None), stage, Work()).state
        reactions = model.problem.chemistry.reactions
        if before is not None or not any(r.instant and r.boundary is None for r in reactions):
            state.concentration[...] = concentration
        try:
            return self._with_slopes(state, drive, rate, inverse_dt)
        except BreakdownError as error:
            raise NotConvergedError(error, []) from None

    def _with_slopes(
        self, state: CoupledState, drive: Drive, rate: Drive, inverse_dt: float
    ) -> Start:
        """One more such step, linearised, in which only what is stored is out of balance."""
        system, nodes, level = self.system, self.system.nodes, self.system.field.level
        stage = Stage(drive, inverse_dt, state, drive, 0.0)
        still = np.zeros_like(state.nodes[nodes.species])
        at = system.evaluate(system.point(stage, state, still, system.scale(state)), derive=True)
        linear = Linearised(system, at, self.newton.borders.at(at))
        at.residual[nodes.potential : nodes.unknowns] = 0
        at.residual[:, nodes.walls] *= level == "electroneutral"
        for reaction in system.reactions.all:
            if reaction.reaction.instant:
                at.residual[reaction.row, reaction.place] = 0
        if level != "supported":
            at.residual[nodes.potential, nodes.cells] = -rate.fixed_charge / inverse_dt
        if level == "poisson":
            at.residual[nodes.potential, nodes.walls] = -rate.wall_charge / inverse_dt
        electrode = rate.wall_potential / inverse_dt
        rows, imbalance = linear.effect(
            Change(0 * state.nodes.T.copy(), 0 * state.shift), electrode
        )
        change = linear.solve(
            at.residual + rows, linear.imbalance(at) + imbalance, lambda _: _SLOPE_ACCURACY
        )
        moved = change.nodes.T[nodes.species]
        copy, accuracy = state.like(state.values.copy()), self._model.settings.tolerance
        outcome = Outcome(at, linear, change, copy, moved, accuracy)
        solution = self.audit(outcome, electrode, checked=False)

        slopes = state.like(np.zeros_like(state.values))
        slopes.concentration[...] = inverse_dt * moved[:, nodes.cells]
        if level == "poisson":
            slopes.potential[...] = inverse_dt * change.nodes[nodes.cells, nodes.potential]
        across = electrode + change.shift @ system.circuit_walls
        across -= change.nodes[system.field.inner, nodes.potential]
        charging = inverse_dt * system.field.capacitance(inverse_dt) * across + rate.wall_charge
        solution = replace(solution, state=state, balance_defect=0 * solution.balance_defect)
        return Start(solution, slopes, self._model.problem.by_boundary(charging))


def _coupled(state: State) -> CoupledState:
    assert isinstance(state, CoupledState)
    return state
