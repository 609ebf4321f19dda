"""How much of Newton's correction is taken, so that every iterate is positive and within reason."""

import math

import numpy as np

from pnpcore.arrays import Floats, largest
from pnpcore.discrete.coupled.linearised import Change
from pnpcore.discrete.coupled.system import System
from pnpcore.discrete.coupled.terms import Point
from pnpcore.linear.jit import kernel

LINEAR = 0.5  # kT: an exponent that changes less than this needs no damping
_MOST_LEFT = 0.1  # of a concentration that a small correction would have taken below zero
_LEAST_LEFT = 1e-16  # ... and what the correction's rounding cannot tell from zero
_DRIFTED = 4e-15  # of a concentration: more than the rounding of a few corrections
_STEEPEST_FALL = 10.0  # e-foldings of a concentration in one damped iteration


def _softened(change: Floats) -> Floats:
    """The change of an exponent that gives its exponential the change that was predicted."""
    softened: Floats = np.sign(change) * np.log1p(np.abs(change))
    return softened


class Damping:
    """For one attempt. With `ohmic`, only the part of the potential in double layers is damped.

    That lets a drop of volts across a neutral bulk pass at once.
    """

    def __init__(self, system: System, ohmic: bool) -> None:
        self._system, self._ohmic = system, ohmic
        self._last_turn: Floats | float = 0.0
        self._reach: Floats | float = np.inf

    def __call__(self, point: Point, change: Change) -> tuple[Floats, Floats, bool]:
        """The (node, unknown) change, that of the circuits, and whether any was damped."""
        nodes, shift = self._system.nodes, change.shift
        gentle = not (len(shift) and largest(shift) > LINEAR)
        if gentle and largest(change.nodes[:, nodes.potential :]) < LINEAR:
            return change.nodes, shift, False
        step = change.nodes.T.copy()
        fields = step[nodes.potential :]
        layer = self._in_layers(point, step) if self._ohmic else fields[0].copy()
        turn = self._electrode_turn(step, shift)
        if max(largest(layer), np.abs(fields[1:]).max(initial=0), *np.abs(turn)) < LINEAR:
            return change.nodes, shift, False
        fields[0] += _softened(layer) - layer
        fields[1:] = _softened(fields[1:])
        # An electrode that swings to and fro has its answer in between.
        swings = turn * self._last_turn < 0
        self._reach = np.where(swings, np.abs(self._last_turn) / 2, 1.5 * self._reach)
        reach = np.maximum(self._reach, LINEAR)
        self._last_turn = np.clip(_softened(turn), -reach, reach)
        return step.T.copy(), self._last_turn - self._electrode_turn(step, 0 * shift), True

    def _in_layers(self, point: Point, step: Floats) -> Floats:
        """The change of the potential that Boltzmann's law gives for that of the ions' charge."""
        nodes, passage = self._system.nodes, self._system.passage
        charge, concentration = passage.charge[:-1], point.scale[nodes.species]
        drawn = charge @ step[nodes.species]
        if nodes.crowding is not None:
            drawn += (charge * passage.size[:-1]) @ concentration * step[nodes.crowding]
        layer = -drawn / (charge**2 @ concentration + 1e-300)
        most = float(np.ptp(step[nodes.potential]))
        return np.asarray(np.clip(layer, -most, most))

    def _electrode_turn(self, step: Floats, shift: Floats) -> Floats:
        """The change of each circuit's potential against the solution beside it."""
        walls, nodes = self._system.circuit_walls, self._system.nodes
        return np.asarray(shift - walls @ step[nodes.potential, nodes.walls] / walls.sum(axis=1))


@kernel()
def advanced(
    values: Floats,
    before: Floats,
    change: Floats,
    scale: Floats,
    step: Floats,
    shift: Floats,
    damped: bool,
) -> tuple[Floats, Floats, float]:
    """The next iterate's values and `change`, and how far keeping it positive has altered it.

    In a damped step a fall of more than half goes on exponentially. Otherwise an overshoot is
    the measure of the error, and so of what may be left.
    """
    moved, since, altered = values.copy(), change.copy(), 1.0 if damped else 0.0
    species, first = len(change), len(shift)
    for circuit in range(first):
        moved[species, circuit] += shift[circuit]
    for k in range(len(values)):
        for i in range(len(step)):
            old = values[k, first + i]
            new = moved[k, first + i] = old + step[i, k]
            if k >= species:
                continue
            since[k, i] += step[i, k]
            # A wild iterate leaves its own rounding in the sum, which the state itself forgets.
            start = before[k, first + i]
            if abs(since[k, i] - (new - start)) > _DRIFTED * (abs(new) + abs(start)):
                since[k, i] = new - start
            if damped and new < old / 2:
                positive = (
                    old / 2 * math.exp(max(2 * new / old - 1, -_STEEPEST_FALL)) if old else 0.0
                )
            elif not damped and new <= 0 and step[i, k] != 0:
                positive = min(max(-new, _LEAST_LEFT * old), _MOST_LEFT * old)
            else:
                continue
            altered = max(altered, abs(positive - new) / scale[k, i])
            moved[k, first + i], since[k, i] = positive, positive - before[k, first + i]
    return moved, since, altered
