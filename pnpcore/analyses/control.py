"""Rules for the size of the next step."""

import bisect
import math
from typing import Protocol

import numpy as np

from pnpcore.analyses.stepper import Position
from pnpcore.arrays import Floats, Mask, largest
from pnpcore.discrete.levels import Levels
from pnpcore.discrete.model import Model
from pnpcore.discrete.problem import Problem
from pnpcore.discrete.state import State
from pnpcore.linear.small import highest, lowest
from pnpcore.settings import EnergyRule, ErrorControl, FixedStep, Transient

_SLIVER = 1e-6  # of a step: a stop this close to its end is taken for its end
_MOST_GROWTH, _MOST_SHRINKAGE, _SAFETY = 3.0, 0.1, 0.85
# Sparing control follows a concentration down to this share of its peak, and less closely within
# this first part of the way to the next save, since diffusion forgets what happens there.
_OF_THE_PEAK, _EARLY = 0.3, 1e-4
# kT/e, over the root of the tolerance: the most that a step may sweep a reacting electrode by. No
# wave is then stepped over, and the steps' own values show the height of a peak.
_SWEEP = 8.0
_OF_AN_ELECTRODE = 3.0  # kT/e: the size against which the error of its own potential counts


class Controller(Protocol):
    def first_size(self, start: Position) -> float:
        """At the start of the run and after a break."""

    def target(self, time: float, size: float, stop: float) -> float:
        """The time at which a step of about `size` should end."""

    def judge(self, start: Position, end: Position) -> tuple[bool, float]:
        """Whether the step stands, and the size of the next attempt."""


def controller(model: Model, plan: Transient) -> Controller:
    if plan.step_times:
        return _Given(plan.step_times)
    match plan.step:
        case FixedStep():
            return _Fixed(plan.step)
        case EnergyRule():
            return _ByEnergy(plan.step)
        case ErrorControl():
            return _ByError(model, plan, plan.step)


def _landing(target: float, size: float, stop: float) -> float:
    return stop if target > stop - _SLIVER * size else target


class _Fixed:
    def __init__(self, rule: FixedStep) -> None:
        self._size = rule.size

    def first_size(self, start: Position) -> float:
        return self._size

    def target(self, time: float, size: float, stop: float) -> float:
        # Counting from zero keeps round-off from adding up, and returns to the beat after a stop.
        return _landing((math.floor(time / size + _SLIVER) + 1) * size, size, stop)

    def judge(self, start: Position, end: Position) -> tuple[bool, float]:
        return True, self._size


class _Given:
    def __init__(self, times: tuple[float, ...]) -> None:
        self._times = times

    def first_size(self, start: Position) -> float:
        return math.inf

    def target(self, time: float, size: float, stop: float) -> float:
        return self._times[bisect.bisect_right(self._times, time)]

    def judge(self, start: Position, end: Position) -> tuple[bool, float]:
        return True, math.inf


class _ByEnergy:
    """`dt = max(min, max / sqrt(1 + alpha F'^2))`, with F' from the last step."""

    def __init__(self, rule: EnergyRule) -> None:
        self._rule = rule

    def first_size(self, start: Position) -> float:
        return self._rule.min

    def target(self, time: float, size: float, stop: float) -> float:
        return _landing(time + size, size, stop)

    def judge(self, start: Position, end: Position) -> tuple[bool, float]:
        rule, slope = self._rule, (end.budget.energy - start.budget.energy) / end.history.last_step
        return True, max(rule.min, rule.max / math.hypot(1, math.sqrt(rule.alpha) * slope))


class _ByError:
    """Keeps the estimated local error of every concentration and of the potential in bounds."""

    def __init__(self, model: Model, plan: Transient, rule: ErrorControl) -> None:
        self._model, self._longest = model, min(rule.max, plan.end)
        self._plan, self._rule = plan, rule
        self._shares = model.transport.capacity / model.transport.capacity.sum()
        # A local error that goes like this makes the global error proportional to the tolerance.
        self._local = min(rule.tolerance, 3 * rule.tolerance ** (1 + 1 / plan.order))
        self._amplitude = _amplitude(model, [0, *plan.breaks, *rule.turning_points, plan.end])
        self._swept = swept_walls(model.problem)
        self._widest_sweep = _SWEEP * math.sqrt(rule.tolerance)
        # A species that drains away is followed only so far, and one that has yet to be made is
        # measured against the others.
        species = model.problem.species
        given = np.maximum(
            self._means(species.initial), species.wall_concentration.max(1, initial=0)
        )
        levels = Levels.of(model.problem)
        self._highest = levels.ceiling
        self._negligible = 1e-3 * np.where(given > 0, given, 1e-3 * (given.max() or 1))
        # One that a reaction makes is measured against its own peak, and what it is made of.
        reactants = given[levels.reacts].max(initial=0)
        self._negligible[levels.reacts & (given == 0)] = 1e-3 * (reactants or 1e-3)
        self._of_the_peak = _OF_THE_PEAK * (levels.reacts | rule.sparing)
        self._follows_peaks = bool(self._of_the_peak.any())

    def first_size(self, start: Position) -> float:
        speed = self._size(start.history.differences[1], start.history.state, 0.0, 1.0)
        speed *= self._local
        return min(1e-3 * self._longest, math.sqrt(self._local) / max(speed, 1e-300))

    def target(self, time: float, size: float, stop: float) -> float:
        remaining = stop - time
        size = min([size, *(c.step for c in self._rule.ceilings if c.since <= time < c.until)])
        if remaining <= size * (1 + _SLIVER):
            return stop
        return time + min(size, remaining / 2)  # two even steps rather than one and a sliver

    def judge(self, start: Position, end: Position) -> tuple[bool, float]:
        history, size = end.history, end.history.last_step
        # The rounding of the ions that move, against the cell's resistance.
        stiffness = self._model.stiffness
        strength = stiffness.ionic_strength(history.state.concentration)
        noise = 3e-15 * math.sqrt(stiffness.amplification(strength, 1 / size))
        # The gap to the trapezoidal rule, unlike a divided difference, looks at this step alone.
        gap = history.differences[1].values - start.history.differences[1].values
        for position in (start, end):
            if position.order == 2:
                gap -= position.history.last_step * position.history.differences[2].values
        state, leeway = history.state, self._leeway(history.time)
        error = size / 2 * self._size(state.like(gap), state, noise, leeway)
        if self._swept is not None:
            moved = (end.drive.wall_potential - start.drive.wall_potential)[self._swept]
            error = max(error, (largest(moved) / self._widest_sweep) ** (end.order + 1))
        factor = _SAFETY * max(error, 1e-30) ** (-1 / (end.order + 1))
        return error <= 1, min(
            size * min(max(factor, _MOST_SHRINKAGE), _MOST_GROWTH), self._longest
        )

    def _leeway(self, time: float) -> float:
        """The factor by which the concentrations' error may be larger at this time."""
        if not self._rule.sparing:
            return 1.0
        return math.sqrt(max(_EARLY / self._plan.way_to_next_save(time), 1))

    def _size(self, change: State, state: State, noise: float, leeway: float) -> float:
        """In units of the local error that is allowed."""
        model, concentration, potential = self._model, state.concentration, state.potential
        allowed, noise = self._local * self._amplitude, noise + 3 * model.settings.tolerance
        floors = np.maximum(self._means(concentration), self._negligible)
        if self._follows_peaks:
            peaks = np.minimum(np.maximum.reduce(concentration, 1), self._highest)
            floors = np.maximum(floors, self._of_the_peak * peaks)
        ions = largest(change.concentration / (concentration + floors[:, np.newaxis])) / (
            leeway * allowed + 3 * model.settings.tolerance
        )
        span = max(highest(potential) - lowest(potential), 1.0)
        field = largest(change.potential) / (allowed * span + noise)
        if len(change.shift):
            field = max(field, largest(change.shift) / (_OF_AN_ELECTRODE * allowed * span + noise))
        return max(ions, field)

    def _means(self, concentration: Floats) -> Floats:
        means: Floats = concentration.dot(self._shares)
        return means


def swept_walls(problem: Problem) -> Mask | None:
    """The faces of electron transfers, if the set potentials vary; otherwise None."""
    reacting = [reaction.boundary or 0 for reaction in problem.chemistry.electron_transfers]
    if not (reacting and problem.walls.potential.varies):
        return None
    return np.isin(problem.walls.boundary, reacting)


def _amplitude(model: Model, times: list[float]) -> float:
    """The size of the signal at the electrodes, if it is below kT/e and all that stirs the cell.

    Errors are measured against it, so that a response to a millivolt is as accurate as any.
    """
    walls = model.problem.walls
    if not walls.weight.any() or model.problem.chemistry.reactions or model.problem.flow:
        return 1.0
    times = times[:: max(1, len(times) // 100)] + times[-2:]
    potentials = np.array([walls.potential.at(time)[walls.weight > 0] for time in times])
    signal = float(np.ptp(potentials, axis=0).max()) or float(np.ptp(potentials))
    return min(max(signal, 1e-4), 1.0) if signal else 1.0
