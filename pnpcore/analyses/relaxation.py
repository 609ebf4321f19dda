"""The coupled method's ways to a steady state: at once, by raising currents, or through time."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from pnpcore.analyses.failure import beyond_the_limit
from pnpcore.discrete.coupled.compartments import net_supply
from pnpcore.discrete.coupled.terms import Stage
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import Model
from pnpcore.discrete.state import CoupledState, Instant
from pnpcore.errors import CaseError
from pnpcore.nonlinear.coupled.method import Coupled
from pnpcore.nonlinear.guesses import neutral_potential
from pnpcore.nonlinear.iteration import NotConvergedError
from pnpcore.nonlinear.solution import Solution
from pnpcore.nonlinear.work import Work

# Of the diffusion rate. A steady state is one step this long, which keeps every conserved total.
_ENDLESS = 1e-60
_ROUGH = 1e-3  # tolerance of the steps that only lead the way
_EASY = 6  # iterations, after which such a step grows fastest
_MOST_CUTS = 40
_LONGEST = 1e30  # diffusion times
_LEAST_FRACTION, _LIMIT_ACCURACY = 1e-6, 2e-3


class Relaxation:
    def __init__(self, model: Model, drive: Drive, work: Work) -> None:
        self._model, self._drive, self._work = model, drive, work
        self.method = method = Coupled(model)
        initial = model.problem.species.initial
        stage = method.first_stage(initial, drive, _ENDLESS * model.stiffness.diffusion_rate)
        self._stage = replace(stage, steady=True)

    def solve(self) -> Solution:
        model, drive = self._model, self._drive
        self._require_outlets()
        guess = self.method.cold_guess(
            model.problem.species.initial, drive, neutral_potential(model, drive)
        )
        try:
            return self._from(guess, self._stage)
        except NotConvergedError:
            if not model.settings.safeguards:
                raise
        self._work.step_cuts += 1
        if drive.current is not None and drive.current.any():
            with suppress(NotConvergedError):
                return self._by_raising_the_currents(guess)
        return self._through_time()

    def _from(self, guess: CoupledState, stage: Stage) -> Solution:
        return self.method.audited(self.method.from_any([guess], stage, self._work))

    def _by_raising_the_currents(self, guess: CoupledState) -> Solution:
        """Bisects between a fraction of them that has been carried, and one that has not."""
        assert self._drive.current is not None
        carried, failed, fraction = 0.0, 1.0, 0.25
        while True:
            drive = replace(self._drive, current=fraction * self._drive.current)
            try:
                solution = self._from(guess, replace(self._stage, drive=drive))
            except NotConvergedError:
                self._work.step_cuts += 1
                if fraction < _LEAST_FRACTION:
                    raise
                if fraction - carried < _LIMIT_ACCURACY * carried:
                    raise beyond_the_limit(self._model.problem, drive) from None
                failed, fraction = fraction, (carried + fraction) / 2 if carried else fraction / 8
                continue
            if fraction == 1:
                return solution
            assert isinstance(solution.state, CoupledState)
            guess, carried = solution.state, fraction
            if carried >= failed:  # that failure was only the guess's
                failed = min(2 * carried, 1.0)
            near = failed - carried < _LIMIT_ACCURACY * carried
            fraction = failed if near else (carried + failed) / 2

    def _through_time(self) -> Solution:
        """Backward Euler with steps that grow as fast as Newton's method can follow."""
        model, method, drive, work = self._model, self.method, self._drive, self._work
        initial, settled = model.problem.species.initial, 1 / model.stiffness.diffusion_rate
        state = method.start(initial, drive, drive.rate_towards(drive, 1.0), None)[0].state
        size, next_try = 1 / method.system.fastest_rate, settled
        while True:
            assert isinstance(state, CoupledState)
            stage, before = method.stage(drive, 1 / size, Instant(state, drive)), work.iterations
            try:
                state = method.newton.solve(stage, state, work, tolerance=_ROUGH).state
            except NotConvergedError:
                if work.step_cuts >= _MOST_CUTS:
                    raise
                work.step_cuts, size = work.step_cuts + 1, size / 8
                continue
            if size > next_try:
                try:
                    return self._from(state, self._stage)
                except NotConvergedError:
                    if size > _LONGEST * settled:
                        raise
                    next_try = 1e3 * size
            size *= 10 if work.iterations - before <= _EASY else 2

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
