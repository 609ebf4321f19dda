"""Notices when a cell runs out of what a set current, or a sink, goes on taking from it."""

from typing import NamedTuple

import numpy as np

from pnpcore.discrete.drive import Drive
from pnpcore.discrete.levels import Levels
from pnpcore.discrete.problem import Problem, Reaction
from pnpcore.discrete.state import CoupledState, Instant
from pnpcore.errors import CaseError

_USED_UP = 1e-3  # of the most that there is of a reactant anywhere
_RUN_OUT = 1e-7  # of the most that was given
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


def overdrawn(problem: Problem, instant: Instant) -> str | None:
    """A species that has run out, although a sink or a free law may go on taking it."""
    drive, concentration = instant.drive, instant.state.concentration[:, problem.fluid]
    taken = np.zeros(len(concentration), bool)
    for supply in (drive.source, drive.wall_source):
        taken |= supply is not None and (supply < 0).any(axis=1)
    for reaction in problem.chemistry.reactions:
        taken |= (reaction.stoichiometry != 0) & (reaction.law is not None)
    least = concentration.min(axis=1)
    if isinstance(instant.state, CoupledState):
        on_walls = instant.state.walls[: len(least), problem.fluid[problem.walls.cell]]
        least = np.minimum(least, on_walls.min(axis=1, initial=np.inf))
    gone = taken & (least < _RUN_OUT * Levels.of(problem).given)
    return problem.species.names[gone.argmax()] if gone.any() else None


def require_a_rest_potential(problem: Problem, drive: Drive, steady: bool) -> None:
    """An open circuit has none if its reactions can only go one way, and no layer stops them."""
    levels, species = Levels.of(problem), problem.species
    present = levels.given > 0
    if steady and (species.source or species.wall_source):
        return
    for reaction in problem.chemistry.reactions if steady else ():
        present |= (reaction.stoichiometry != 0) & (reaction.boundary is None)
    for circuit, current in zip(
        problem.circuits, () if drive.current is None else drive.current, strict=False
    ):
        own = [r for r in problem.chemistry.electron_transfers if r.boundary == circuit.boundary]
        faces = problem.walls.boundary == circuit.boundary
        layered = problem.electrostatics == "poisson" or problem.walls.stern[faces].any()
        stopped = layered and not (steady and species.wall_weights.any())
        if circuit.current is None or current or stopped or species.wall_weights[:, faces].any():
            continue
        reduces = any(r.forward.any() and present[r.reactants > 0].all() for r in own)
        oxidises = any(r.backward.any() and present[r.products > 0].all() for r in own)
        if reduces != oxidises:
            raise CaseError(
                f"{problem.boundaries[circuit.boundary]}: the current is 0, but nothing is there "
                f"to be {'oxidised' if reduces else 'reduced'}, so the open-circuit potential is "
                "infinite. Give both forms of a couple a concentration, however small"
                + "." * steady
                + ", or give the electrode a 'stern' layer." * (not steady)
            )
