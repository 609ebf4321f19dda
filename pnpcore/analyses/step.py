"""What an analysis hands to the output, in the solver's dimensionless units."""

from dataclasses import dataclass

from pnpcore.arrays import Floats
from pnpcore.discrete.state import State
from pnpcore.nonlinear.solution import Solution
from pnpcore.nonlinear.work import Work


@dataclass(slots=True)
class Flows:
    """What enters and leaves the cell per unit time."""

    outflow: Floats  # (species, boundary)
    charging: Floats  # (boundary,): the displacement current
    production: Floats  # (species,)
    faradaic: Floats  # (electron transfer,)

    @classmethod
    def of(cls, solution: Solution, charging: Floats) -> "Flows":
        return cls(solution.outflow, charging, solution.production, solution.faradaic)


@dataclass(slots=True)
class Budget:
    """The totals of a state that only its solve can give."""

    energy: float
    charge: Floats  # (boundary,)
    mean: Flows  # over the step
    instant: Flows  # at its end
    outflow_noise: Floats
    charge_noise: Floats
    balance_defect: Floats

    @classmethod
    def of(
        cls, solution: Solution, energy: float, charge: Floats, mean: Flows, instant: Flows
    ) -> "Budget":
        noise = solution.outflow_noise, solution.charge_noise
        return cls(energy, charge, mean, instant, *noise, solution.balance_defect)


@dataclass(slots=True)
class Step:
    """The initial state, an accepted step or a steady state. Its arrays are never altered."""

    time: float
    size: float  # 0 for the initial and the steady state
    state: State
    free_energy: float
    amount: Floats  # (species,)
    min_concentration: Floats  # (species,)
    max_concentration: Floats  # (species,)
    balance_defect: Floats  # (species,): relative gain of the solve, before any rescaling
    boundary_potential: Floats  # (boundary,)
    applied_potential: Floats  # (boundary,): the same, but ahead of any resistor
    boundary_charge: Floats  # (boundary,)
    outflow: Floats  # (species, boundary): the mean over the step
    production: Floats  # (species,): made in the cells per unit time, the mean over the step
    current: Floats  # (boundary,): the mean over the step
    instantaneous_outflow: Floats  # (species, boundary)
    instantaneous_current: Floats  # (boundary,)
    faradaic_current: Floats  # (electron transfer,): the mean over the step
    instantaneous_faradaic_current: Floats
    # What round-off and the solver's tolerance may have added to these.
    outflow_noise: Floats
    charge_noise: Floats
    work: Work
    saved: bool  # the time is one of the plan's saves

    @property
    def concentration(self) -> Floats:
        """(species, cell); 0 in solids."""
        return self.state.concentration

    @property
    def potential(self) -> Floats:
        """(cell,); 0 inside electrodes."""
        return self.state.potential
