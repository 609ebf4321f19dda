"""Notices when an electrode's reactions can no longer carry the current that is set."""

from typing import NamedTuple

import numpy as np

from pnpcore.discrete.problem import Problem, Reaction
from pnpcore.discrete.state import CoupledState, Instant

_USED_UP = 1e-3  # of the most that there is of a reactant anywhere
_RUNAWAY = 80.0  # kT/e, or 2 V beyond all its reactions: a double layer alone takes the current


class Runaway(NamedTuple):
    boundary: str
    time: float  # since which its reactants have been used up


class Exhaustion:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._electrodes: dict[int, list[Reaction]] = {}  # by the index of their circuit
        for index, circuit in enumerate(problem.circuits):
            own = [r for r in problem.chemistry.reactions if r.boundary == circuit.boundary]
            if circuit.current is not None and any(r.electrons for r in own):
                self._electrodes[index] = [r for r in own if r.electrons]
        self.has_electrodes = bool(self._electrodes)
        self._since: dict[int, float] = {}

    def used_up(self, instant: Instant) -> str | None:
        """The name of such an electrode, if there is one."""
        found = [index for index in self._electrodes if self._is_used_up(index, instant)]
        return self._name(found[0]) if found else None

    def ran_away(self, time: float, instant: Instant) -> Runaway | None:
        """To be called after each step."""
        for index, reactions in self._electrodes.items():
            if not self._is_used_up(index, instant):
                self._since.pop(index, None)
                continue
            since, state = self._since.setdefault(index, time), instant.state
            assert isinstance(state, CoupledState)
            faces = self._problem.walls.boundary == self._problem.circuits[index].boundary
            own = state.shift[index] - np.mean([np.mean(r.formal_potential) for r in reactions])
            if abs(own - state.walls[state.counts.species, faces].mean()) > _RUNAWAY:
                return Runaway(self._name(index), since)
        return None

    def _is_used_up(self, index: int, instant: Instant) -> bool:
        state, current = instant.state, instant.drive.current
        assert isinstance(state, CoupledState) and current is not None
        faces = self._problem.walls.boundary == self._problem.circuits[index].boundary
        beside = state.walls[: state.counts.species, faces].max(axis=1)
        gone = beside <= _USED_UP * state.concentration.max(axis=1)
        gone |= beside <= _USED_UP * self._problem.species.initial.max(axis=1)
        sides = [
            (r.products, r.backward) if current[index] > 0 else (r.reactants, r.forward)
            for r in self._electrodes[index]
        ]
        return bool(current[index]) and all(gone @ orders > 0 or not k.any() for orders, k in sides)

    def _name(self, index: int) -> str:
        return self._problem.boundaries[self._problem.circuits[index].boundary]
