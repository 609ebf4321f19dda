"""The data of a problem at one instant."""

from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.discrete.problem import Problem, Signal

_FIELD_DATA = ("wall_potential", "wall_charge", "fixed_charge")
SUPPLIES = ("source", "wall_source", "current")
_data = attrgetter(*_FIELD_DATA, *SUPPLIES)
_flow_and_time = attrgetter("face_flow", "wall_flow", "time")


@dataclass(slots=True)
class Drive:
    wall_potential: Floats
    wall_charge: Floats
    fixed_charge: Floats
    source: Floats | None = None
    wall_source: Floats | None = None
    current: Floats | None = None  # (circuit,); 0 where none is set
    face_flow: Floats | None = None
    wall_flow: Floats | None = None
    time: float = 0.0  # for the rate laws

    @staticmethod
    def at(problem: Problem, time: float) -> "Drive":
        return Drives(problem).at(time)

    def towards(self, other: "Drive", fraction: float) -> "Drive":
        """The data a fraction of the way to `other`. What the two share stays exactly as it is."""
        data = [
            mine if mine is theirs else mine + fraction * (theirs - mine)
            for mine, theirs in zip(_data(self), _data(other), strict=True)
        ]
        data += _flow_and_time(self)
        return Drive(*data)

    def rate_towards(self, later: "Drive", gap: float) -> "Drive":
        """The rate of change of the potentials and charges."""
        return Drive(*((getattr(later, name) - getattr(self, name)) / gap for name in _FIELD_DATA))

    def same_field_data(self, other: "Drive") -> bool:
        pairs = ((getattr(self, name), getattr(other, name)) for name in _FIELD_DATA)
        return all(mine is theirs or np.array_equal(mine, theirs) for mine, theirs in pairs)

    @property
    def supplies(self) -> bool:
        """Whether a source, a set flux or a set current feeds the cell."""
        return any(v is not None and v.any() for v in (getattr(self, n) for n in SUPPLIES))


class Drives:
    """A problem's data at any time. What is constant is the same array in all."""

    def __init__(self, problem: Problem) -> None:
        walls, species, flow = problem.walls, problem.species, problem.flow
        signals = (
            *(walls.potential, walls.charge, problem.fixed_charge),
            *(species.source, species.wall_source, _currents(problem)),
            *((flow.faces, flow.walls) if flow else (None, None)),
        )
        self._constant: list[Any] = [s.at(0.0) if s and not s.varies else None for s in signals]
        self._varying = [(index, s.at) for index, s in enumerate(signals) if s and s.varies]

    def at(self, time: float) -> Drive:
        data: list[Any] = [*self._constant, time]
        for index, values_at in self._varying:
            data[index] = values_at(time)
        return Drive(*data)


def _currents(problem: Problem) -> Signal | None:
    def at(time: float) -> Floats:
        return np.array([c.current.at(time)[0] if c.current else 0.0 for c in problem.circuits])

    varies = any(c.current.varies for c in problem.circuits if c.current)
    return Signal(at, varies) if problem.circuits else None
