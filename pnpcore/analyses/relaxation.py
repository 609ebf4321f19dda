"""The coupled method's ways to a steady state: at once, in stages, or through time."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from pnpcore.analyses.exhaustion import require_a_rest_potential
from pnpcore.analyses.failure import beyond_the_limit
from pnpcore.discrete.coupled.compartments import net_supply
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import Model
from pnpcore.discrete.state import CoupledState, Instant, State
from pnpcore.errors import CaseError
from pnpcore.nonlinear.coupled.guesses import steady_guess
from pnpcore.nonlinear.coupled.method import Coupled
from pnpcore.nonlinear.guesses import resting_drive
from pnpcore.nonlinear.iteration import NotConvergedError
from pnpcore.nonlinear.solution import Solution
from pnpcore.nonlinear.work import Work

# Of the diffusion rate. A steady state is one step this long, which keeps every conserved total.
_ENDLESS = 1e-60
_ROUGH = 1e-3  # tolerance of the steps that only lead the way
_EASY = 6  # iterations, after which such a step grows fastest
_MOST_CUTS = 40
_LONGEST = 1e30  # diffusion times
_LEAST_CURRENT, _LEAST_VOLTAGE = 1e-7, 5e-3  # the shortest stage, as a share of the whole
_LIMIT_ACCURACY = 1e-4
_UNBOUNDED = 1e25  # times the largest concentration given


class Relaxation:
    def __init__(self, model: Model, drive: Drive, work: Work) -> None:
        self._model, self._drive, self._work = model, drive, work
        self.method = method = Coupled(model)
        initial = model.problem.species.initial
        stage = method.first_stage(initial, drive, _ENDLESS * model.stiffness.diffusion_rate)
        self._stage = replace(stage, steady=True)

    def solve(self) -> Solution:
        self._require_outlets()
        require_a_rest_potential(self._model.problem, self._drive, steady=True)
        solution = self._by_any_way()
        self._require_bounds(solution)
        return solution

    def _by_any_way(self) -> Solution:
        try:
            return self._from(self._guess(self._drive), self._drive)
        except NotConvergedError:
            if not self._model.settings.safeguards:
                raise
        self._work.step_cuts += 1
        with suppress(NotConvergedError):
            return self._in_stages()
        return self._through_time()

    def _guess(self, drive: Drive) -> CoupledState:
        return steady_guess(self.method.system, drive)

    def _from(self, guess: CoupledState, drive: Drive) -> Solution:
        stage = replace(self._stage, drive=drive)
        return self.method.audited(self.method.settle(guess, stage, self._work))

    def _in_stages(self) -> Solution:
        """Raises the set currents if there are any, and else the voltages, charges and sources."""
        model, drive, work = self._model, self._drive, self._work
        species, last = self.method.system.nodes.species, self._guess(drive)
        if by_current := drive.current is not None and drive.current.any():
            rest = replace(drive, current=np.zeros_like(drive.current))
        else:
            rest = resting_drive(model, drive, drive.fixed_charge)
        reached, stride = 0.0, 0.25
        departure: State | None = None  # of the last stage from its own first guess
        while True:
            fraction = min(reached + stride, 1.0)
            partial = drive if fraction == 1 else rest.towards(drive, fraction)
            guess = cold = self._guess(partial)
            if departure is not None:
                guess = cold.like(cold.values + departure.values)
                guess.nodes[species] = last.nodes[species]
            try:
                solution = self._from(guess, partial)
            except NotConvergedError:
                work.step_cuts, stride = work.step_cuts + 1, (fraction - reached) / 4
                if by_current and stride < _LIMIT_ACCURACY * reached:
                    raise beyond_the_limit(model.problem, rest.towards(drive, reached)) from None
                least = _LEAST_CURRENT if by_current else _LEAST_VOLTAGE
                if stride < max(_LIMIT_ACCURACY * reached, least):
                    raise
                continue
            if fraction == 1:
                return solution
            assert isinstance(solution.state, CoupledState)
            last, departure = solution.state, solution.state - cold
            reached, stride = fraction, 1.5 * stride

    def _through_time(self) -> Solution:
        """Backward Euler with steps that grow as fast as Newton's method can follow."""
        model, method, drive, work = self._model, self.method, self._drive, self._work
        cuts, settled, still = 0, 1 / model.stiffness.diffusion_rate, drive.rate_towards(drive, 1.0)
        state = method.start(self._guess(drive).concentration, drive, still, None).solution.state
        size, next_try = 1 / method.system.fastest_rate, settled
        while True:
            assert isinstance(state, CoupledState)
            stage, before = method.stage(drive, 1 / size, Instant(state, drive)), work.iterations
            try:
                state = method.newton.solve(stage, state, work, tolerance=_ROUGH).state
            except NotConvergedError:
                if cuts == _MOST_CUTS:
                    raise
                cuts, work.step_cuts, size = cuts + 1, work.step_cuts + 1, size / 8
                continue
            if size > next_try:
                try:
                    return self._from(state, drive)
                except NotConvergedError:
                    if size > _LONGEST * settled:
                        raise
                    next_try = 1e3 * size
            size *= 10 if work.iterations - before <= _EASY else 2

    def _require_bounds(self, solution: Solution) -> None:
        """The endless step gives a product that can never leave an endless amount."""
        capacity = self._model.transport.capacity
        species = self._model.problem.species
        given = max(species.initial.max(), species.wall_concentration.max(initial=0)) or 1
        means = solution.state.concentration @ capacity / capacity.sum()
        means[species.wall_weights.any(axis=1)] = 0
        if means.max() > _UNBOUNDED * given:
            raise CaseError(
                f"species.{species.names[means.argmax()]}: a reaction keeps making it, and nothing "
                "takes it away, so there is no steady state. Give it a reservoir or a way back, "
                "or use `transient` instead."
            )

    def _require_outlets(self) -> None:
        """A total that nothing else can change must not be fed."""
        system, names = self.method.system, self._model.problem.species.names
        parts = system.compartments
        given = parts.given(self._drive)
        if given is None or self._model.problem.flow is not None:
            return
        weights = np.ones(parts.columns.shape[1])
        weights[: parts.count] = 0
        basis = parts.basis(weights)
        fed = (basis.channels < parts.count) & (net_supply(basis.totals, given) != 0)
        if fed.any():
            total = basis.totals[fed.argmax(), : parts.count]
            members = " and ".join(names[k] for k in np.unique(parts.species[total != 0]))
            raise CaseError(
                f"species: a source or a set flux changes the amount of {members}, which reaches "
                "no reservoir, so there is no steady state. Give it a reservoir, balance what "
                "enters and leaves, or use `transient` instead."
            )
