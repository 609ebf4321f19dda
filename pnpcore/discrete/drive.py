"""The data of a problem at one instant."""

from dataclasses import dataclass

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.discrete.problem import Problem


@dataclass(frozen=True)
class Drive:
    wall_potential: Floats
    wall_charge: Floats
    fixed_charge: Floats
    source: Floats | None

    @classmethod
    def at(cls, problem: Problem, time: float) -> "Drive":
        walls, source = problem.walls, problem.species.source
        return cls(
            walls.potential.at(time),
            walls.charge.at(time),
            problem.fixed_charge.at(time),
            None if source is None else source.at(time),
        )

    def towards(self, other: "Drive", fraction: float) -> "Drive":
        """The data a fraction of the way to `other`. What the two share stays exactly as it is."""

        def between(mine: Floats, theirs: Floats) -> Floats:
            return mine if mine is theirs else mine + fraction * (theirs - mine)

        return Drive(
            between(self.wall_potential, other.wall_potential),
            between(self.wall_charge, other.wall_charge),
            between(self.fixed_charge, other.fixed_charge),
            None
            if self.source is None or other.source is None
            else between(self.source, other.source),
        )

    def same_field_data(self, other: "Drive") -> bool:
        pairs = (
            (self.wall_potential, other.wall_potential),
            (self.wall_charge, other.wall_charge),
            (self.fixed_charge, other.fixed_charge),
        )
        return all(mine is theirs or np.array_equal(mine, theirs) for mine, theirs in pairs)
