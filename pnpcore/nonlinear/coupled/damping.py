"""How much of Newton's correction is taken, so that every iterate is positive and within reason."""

import numpy as np

from pnpcore.arrays import Floats, largest
from pnpcore.discrete.coupled.linearised import Change
from pnpcore.discrete.coupled.system import System
from pnpcore.discrete.coupled.terms import Point

_LINEAR = 0.5  # kT: an exponent that changes less than this needs no damping
_MOST_LEFT = 0.1  # of a concentration that a small correction would have taken below zero
_LEAST_LEFT = 1e-16  # ... and what the correction's rounding cannot tell from zero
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
        self._last_turn = np.zeros(len(system.conductance))
        self._reach = np.full(len(system.conductance), np.inf)

    def __call__(self, point: Point, change: Change) -> tuple[Floats, Floats, bool]:
        """The (unknown, node) change, that of the circuits, and whether any was damped."""
        nodes, step, shift = self._system.nodes, change.nodes.T.copy(), change.shift
        fields = step[nodes.potential :]
        if largest(fields) < _LINEAR and not (len(shift) and largest(shift) > _LINEAR):
            return step, shift, False
        layer = self._in_layers(point, step) if self._ohmic else fields[0].copy()
        turn = self._electrode_turn(step, shift)
        if max(largest(layer), np.abs(fields[1:]).max(initial=0), *np.abs(turn)) < _LINEAR:
            return step, shift, False
        fields[0] += _softened(layer) - layer
        fields[1:] = _softened(fields[1:])
        # An electrode that swings to and fro has its answer in between.
        swings = turn * self._last_turn < 0
        self._reach = np.where(swings, np.abs(self._last_turn) / 2, 1.5 * self._reach)
        reach = np.maximum(self._reach, _LINEAR)
        self._last_turn = np.clip(_softened(turn), -reach, reach)
        return step, self._last_turn - self._electrode_turn(step, 0 * shift), True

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


def kept_positive(concentration: Floats, proposed: Floats, damped: bool) -> Floats:
    """The next iterate's concentrations, where the correction alone would not do.

    In a damped step a fall of more than half goes on exponentially. Otherwise an overshoot is
    the measure of the error, and so of what may be left.
    """
    if damped:
        with np.errstate(all="ignore"):
            fall = np.maximum(2 * proposed / concentration - 1, -_STEEPEST_FALL)
        return np.where(concentration > 0, concentration / 2 * np.exp(fall), 0.0)
    return np.clip(-proposed, _LEAST_LEFT * concentration, _MOST_LEFT * concentration)
