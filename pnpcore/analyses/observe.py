"""The totals that are recorded for every state."""

import numpy as np

from pnpcore.analyses.step import Budget, Step
from pnpcore.arrays import Floats
from pnpcore.discrete.currents import Currents
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import Model
from pnpcore.discrete.neutrality import net_charge_share
from pnpcore.discrete.state import State
from pnpcore.discrete.surfaces import Surfaces
from pnpcore.errors import CaseError
from pnpcore.linear.vectors import extremes, total
from pnpcore.nonlinear.work import Work


class Observer:
    def __init__(self, model: Model) -> None:
        self._model, problem = model, model.problem
        self._fluid = None if problem.fluid.all() else problem.fluid
        self.surfaces, self._currents = Surfaces(problem), Currents(problem)
        self._has_resistor = np.zeros(len(problem.boundaries), bool)
        self._has_resistor[[c.boundary for c in problem.circuits if c.current is None]] = True
        self.must_be_neutral = model.poisson.floating and problem.electrostatics == "poisson"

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
        problem, concentration = self._model.problem, state.concentration
        wet = concentration if self._fluid is None else concentration[:, self._fluid]
        least, greatest = extremes(wet)
        mean, instant = budget.mean, budget.instant
        applied = own = self.surfaces.potential(state, drive)
        if problem.circuits:
            applied = own - self._has_resistor * self.surfaces.shift(state)
        current = now = self._currents(mean.charging, mean.outflow)
        if instant is not mean:
            now = self._currents(instant.charging, instant.outflow)
        return Step(
            time=time,
            size=size,
            state=state,
            free_energy=budget.energy,
            amount=total(concentration, problem.volume),
            min_concentration=least,
            max_concentration=greatest,
            balance_defect=budget.balance_defect,
            boundary_potential=own,
            applied_potential=applied,
            boundary_charge=budget.charge,
            outflow=mean.outflow,
            production=mean.production,
            current=current,
            instantaneous_outflow=instant.outflow,
            instantaneous_current=now,
            faradaic_current=mean.faradaic,
            instantaneous_faradaic_current=instant.faradaic,
            outflow_noise=budget.outflow_noise,
            charge_noise=budget.charge_noise,
            work=work,
            saved=saved,
        )

    def require_neutrality(self, concentration: Floats, drive: Drive, when: str) -> None:
        if not self.must_be_neutral:
            return
        problem = self._model.problem
        if net_charge_share(problem, concentration, drive.fixed_charge, drive.wall_charge):
            raise CaseError(
                f"boundaries: no potential is set, so the cell must stay neutral, but {when} it is "
                "charged. Set a potential on one boundary, or balance the charges and sources."
            )
