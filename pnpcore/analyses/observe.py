"""The totals that are recorded for every state."""

import numpy as np

from pnpcore.analyses.step import Budget, Step
from pnpcore.arrays import Floats
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import Model
from pnpcore.discrete.neutrality import net_charge_share
from pnpcore.discrete.poisson import wall_charge
from pnpcore.discrete.state import State
from pnpcore.discrete.surfaces import Surfaces
from pnpcore.errors import CaseError
from pnpcore.nonlinear.work import Work


class Observer:
    def __init__(self, model: Model) -> None:
        self._model, problem = model, model.problem
        self._fluid = slice(None) if problem.fluid.all() else problem.fluid
        self._surfaces = Surfaces(problem)

    def boundary_charge(self, potential: Floats, drive: Drive) -> Floats:
        problem = self._model.problem
        return problem.by_boundary(wall_charge(problem.walls, potential, drive))

    def production(self, drive: Drive) -> Floats:
        if drive.source is None:
            return np.zeros(len(self._model.problem.species.valence))
        made: Floats = drive.source.sum(axis=1)
        return made

    def step(
        self,
        state: State,
        drive: Drive,
        budget: Budget,
        work: Work,
        *,
        time: float = 0.0,
        size: float = 0.0,
        saved: bool = True,
    ) -> Step:
        problem, concentration, potential = (
            self._model.problem,
            state.concentration,
            state.potential,
        )
        wet = concentration[:, self._fluid]
        mean, instant, valence = budget.mean, budget.instant, problem.species.valence
        return Step(
            time=time,
            size=size,
            concentration=concentration,
            potential=potential,
            free_energy=budget.energy,
            amount=(concentration * problem.volume).sum(axis=1),
            min_concentration=wet.min(axis=1),
            max_concentration=wet.max(axis=1),
            balance_defect=budget.balance_defect,
            boundary_potential=self._surfaces.potential(potential, drive),
            boundary_charge=budget.charge,
            outflow=mean.outflow,
            production=mean.production,
            current=mean.charging - valence @ mean.outflow,
            instantaneous_outflow=instant.outflow,
            instantaneous_current=instant.charging - valence @ instant.outflow,
            outflow_noise=budget.outflow_noise,
            charge_noise=budget.charge_noise,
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
