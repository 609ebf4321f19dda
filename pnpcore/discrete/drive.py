"""The data of a problem at one instant."""

from dataclasses import dataclass, replace

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.discrete.problem import Problem, Signal

_FIELD_DATA = ("wall_potential", "wall_charge", "fixed_charge")
SUPPLIES = ("source", "wall_source", "current")


@dataclass(frozen=True)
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

    @classmethod
    def at(cls, problem: Problem, time: float) -> "Drive":
        def value(signal: Signal | None) -> Floats | None:
            return None if signal is None else signal.at(time)

        walls, species, flow = problem.walls, problem.species, problem.flow
        currents = [c.current.at(time)[0] if c.current else 0.0 for c in problem.circuits]
        return cls(
            walls.potential.at(time),
            walls.charge.at(time),
            problem.fixed_charge.at(time),
            value(species.source),
            value(species.wall_source),
            np.array(currents) if currents else None,
            value(flow.faces if flow else None),
            value(flow.walls if flow else None),
            time,
        )

    def towards(self, other: "Drive", fraction: float) -> "Drive":
        """The data a fraction of the way to `other`. What the two share stays exactly as it is."""
        changes = {}
        for name in (*_FIELD_DATA, *SUPPLIES):
            mine, theirs = getattr(self, name), getattr(other, name)
            if mine is not theirs:
                changes[name] = mine + fraction * (theirs - mine)
        return replace(self, **changes) if changes else self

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
