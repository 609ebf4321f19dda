"""The current into the cell through each boundary, from its charging and the ions it passes."""

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.discrete.problem import Problem


class Currents:
    def __init__(self, problem: Problem) -> None:
        self._inward, self._level = -problem.species.valence, problem.electrostatics
        walls, faces = problem.walls, problem.boundary_faces
        self._is_electrode = problem.by_boundary(walls.weight) > 0
        # A supporting electrolyte returns the current to the electrodes that do nothing else.
        held = problem.by_boundary(problem.species.wall_weights.sum(axis=0)) > 0
        returns = self._is_electrode & (held | (problem.by_boundary(walls.stern) == 0))
        returns[[c.boundary for c in problem.circuits if c.current is not None]] = False
        returns[[r.boundary for r in problem.chemistry.reactions if r.electrons]] = False
        area = np.bincount(faces.boundary, faces.area, len(returns)) * returns
        works, share = self._is_electrode & ~returns, area / (area.sum() or 1)
        self._with_return = (np.eye(len(share)) - share[:, np.newaxis]) * works

    def __call__(self, charging: Floats, outflow: Floats) -> Floats:
        ionic: Floats = self._inward.dot(outflow)
        if self._level == "poisson":
            return charging + ionic
        if self._level == "electroneutral":
            return ionic  # the ions that charge a double layer have left the cell for it
        current: Floats = self._with_return.dot(charging + ionic)
        return current
