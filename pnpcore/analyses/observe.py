"""The totals that are recorded for every state."""

import numpy as np

from pnpcore.analyses.step import Step, Work
from pnpcore.arrays import Floats, Numbers
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import Model
from pnpcore.discrete.neutrality import net_charge_share
from pnpcore.errors import CaseError


class Observer:
    def __init__(self, model: Model) -> None:
        self._model, problem = model, model.problem
        self._boundary, self._count = problem.walls.boundary, len(problem.boundaries)
        self._fluid = slice(None) if problem.fluid.all() else problem.fluid

    def by_boundary(self, walls: Numbers) -> Floats:
        if walls.ndim == 1:
            return np.bincount(self._boundary, walls, self._count).astype(float, copy=False)
        if not self._model.transport.open:
            return np.zeros((len(walls), self._count))
        return np.array([self.by_boundary(row) for row in walls])

    def boundary_charge(self, potential: Floats, drive: Drive) -> Floats:
        return self.by_boundary(self._model.poisson.wall_charge(potential, drive))

    def production(self, drive: Drive) -> Floats:
        if drive.source is None:
            return np.zeros(len(self._model.problem.species.valence))
        made: Floats = drive.source.sum(axis=1)
        return made

    def step(
        self,
        time: float,
        size: float,
        state: Floats,
        energy: float,
        charge: Floats,
        charging: Floats,
        outflow: Floats,
        production: Floats,
        work: Work,
        saved: bool,
    ) -> Step:
        """`charging` is the rate of change of `charge`: the displacement current."""
        problem, concentration = self._model.problem, state[:-1]
        return Step(
            time=time,
            size=size,
            concentration=concentration,
            potential=state[-1],
            free_energy=energy,
            amount=(concentration * problem.volume).sum(axis=1),
            min_concentration=concentration[:, self._fluid].min(axis=1),
            boundary_charge=charge,
            outflow=outflow,
            production=production,
            current=charging - problem.species.valence @ outflow,
            work=work,
            saved=saved,
        )

    def require_neutrality(self, concentration: Floats, drive: Drive, when: str) -> None:
        if not self._model.poisson.floating:
            return
        problem = self._model.problem
        if net_charge_share(problem, concentration, drive.fixed_charge, drive.wall_charge):
            raise CaseError(
                f"boundaries: no potential is set, so the cell must stay neutral, but {when} it is "
                "charged. Set a potential on one boundary, or balance the charges and sources."
            )
