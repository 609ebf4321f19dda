"""Least squares on a coarse, fixed mesh, corrected by checked solves at the optimum."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import numpy as np
from scipy.optimize import least_squares

from pnpcore.arrays import Floats
from pnpcore.errors import CaseError, ConvergenceError
from pnpcore.fitting import solves
from pnpcore.fitting.experiment import Experiment
from pnpcore.fitting.mesh import Mesh
from pnpcore.fitting.unknowns import Unknown, as_parameters
from pnpcore.fitting.workers import Workers

T = TypeVar("T")

_DIFFERENCE = 1e-3  # in the coordinates; far above the solver's tolerance
_OFF_THE_BOUND = 0.02  # a search that starts on a bound would take many steps to leave it
_REACH = 2.5  # a mesh serves for values within this of its own: a factor of 12
_MOST_TRIALS, _MOST_CHECKS = 100, 4
# Changes of the sum of squares that are too small to go on for, in units of one point's variance.
_LEAST_GAIN, _LEAST_CORRECTION = 0.05, 0.1
_NEGLIGIBLE = 1e-5  # a relative residual, or a step, that no measurement resolves
_TOO_COARSE = 0.02  # a search mesh that is off by more than this gives way to the checked one


class _OutOfReachError(Exception):
    """The search has left the values that its mesh was made for."""


@dataclass(frozen=True)
class Optimum:
    at: Floats
    jacobian: Floats
    checked: list[solves.Checked]
    solves: int
    failures: list[str]  # of trials
    settled: bool  # whether the last check left the values as they were


class Search:
    """`at` and `residual` are the best so far. `on_solve` is called after each solve."""

    def __init__(
        self,
        experiments: Sequence[Experiment],
        unknowns: Sequence[Unknown],
        workers: Workers,
        on_solve: Callable[["Search"], None],
    ) -> None:
        self.unknowns, self._experiments = unknowns, experiments
        self._workers, self._on_solve = workers, on_solve
        self.at, self.residual = np.zeros(len(unknowns)), np.inf
        self.solves, self.checking = 0, False
        self._lower = np.array([each.coordinate(each.lower) for each in unknowns])
        self._upper = np.array([each.coordinate(each.upper) for each in unknowns])
        self._failures: list[str] = []
        self._trials_left = _MOST_TRIALS

    def run(self, made_by: str) -> Optimum:
        margin = np.minimum(_OFF_THE_BOUND, (self._upper - self._lower) / 10)
        self.at = np.clip(self.at, self._lower + margin, self._upper - margin)
        try:
            self._survey()
        except ConvergenceError as error:
            error.add_note("That was with the starting values; --set gives others.")
            raise
        for _ in range(_MOST_CHECKS):
            jacobian = self._descend()
            self.checking = True
            checked = self._for_each(solves.check, made_by)
            self.solves += sum(each.solves - 1 for each in checked)
            self.checking = False
            if settled := self._correct(checked, jacobian):
                break
        return Optimum(self.at, jacobian, checked, self.solves, self._failures, settled)

    def _survey(self) -> None:
        models, meshes = zip(*self._for_each(solves.survey), strict=True)
        self._adopt(meshes, models)

    def _adopt(self, meshes: Sequence[Mesh], models: Sequence[Floats]) -> None:
        self._meshes, self._centre = meshes, self.at
        self._known = {self.at.tobytes(): self._weighted(models)}  # residuals on these meshes
        self._slopes: tuple[Floats, Floats] | None = None  # a place, and the Jacobian there
        self._correction = np.zeros_like(self._known[self.at.tobytes()])

    def _descend(self) -> Floats:
        """Moves `at` to the optimum, and gives the Jacobian there."""
        while True:
            origin, self.residual = self.at, np.inf
            try:
                # SciPy's first trust region has a radius of 1 if the search starts from 0.
                found = least_squares(
                    partial(self._residuals, origin),
                    np.zeros_like(origin),
                    partial(self._jacobian, origin),
                    bounds=(self._lower - origin, self._upper - origin),
                    ftol=_LEAST_GAIN / len(self._correction),
                    xtol=_NEGLIGIBLE**0.5,
                    gtol=_NEGLIGIBLE**2 / 100,
                    max_nfev=max(self._trials_left, 1),
                )
                return np.asarray(found.jac)
            except _OutOfReachError:
                self._centre = self.at
                with suppress(CaseError, ConvergenceError):  # the old mesh did solve here
                    self._survey()

    def _residuals(self, origin: Floats, move: Floats) -> Floats:
        """NaN where a solve fails, which makes SciPy try a shorter step."""
        at = origin + move
        self._trials_left -= 1
        residuals = self._on_the_meshes([at])[0] + self._correction
        if (size := float(np.sqrt(np.mean(residuals**2)))) < self.residual:
            self.at, self.residual = at, size
            self._on_solve(self)
        return residuals

    def _jacobian(self, origin: Floats, move: Floats) -> Floats:
        at = origin + move
        if np.abs(at - self._centre).max() > _REACH:
            raise _OutOfReachError
        if self._slopes and np.abs(at - self._slopes[0]).max() < 3 * _DIFFERENCE:
            return self._slopes[1].copy()  # differences could not tell the two apart
        sizes = np.minimum(_DIFFERENCE, (self._upper - self._lower) / 2)
        steps = np.diag(np.where(at + sizes < self._upper, sizes, -sizes))
        here, *moved = self._on_the_meshes([at, *(at + steps)])
        columns = []
        for index, (step, there) in enumerate(zip(steps, moved, strict=True)):
            if np.isnan(there).any():
                step = -step
                (there,) = self._on_the_meshes([at + step])
            columns.append(np.nan_to_num((there - here) / step[index]))
        self._slopes = at, np.column_stack(columns)
        return self._slopes[1].copy()

    def _on_the_meshes(self, places: Sequence[Floats]) -> list[Floats]:
        new = [at for at in places if at.tobytes() not in self._known]
        pairs = list(zip(self._experiments, self._meshes, strict=True))
        tasks = [(e, as_parameters(self.unknowns, at), mesh) for at in new for e, mesh in pairs]
        outcomes = iter(self._solve(solves.trial, tasks))
        for at in new:
            models = [next(outcomes) for _ in pairs]
            if failures := [each for each in models if isinstance(each, str)]:
                self._failures.append(failures[0])
                self._known[at.tobytes()] = np.full(len(self._correction), np.nan)
            else:
                self._known[at.tobytes()] = self._weighted([np.asarray(m) for m in models])
        found = [self._known[at.tobytes()] for at in places]
        keep = {self.at.tobytes(), places[0].tobytes(), self._centre.tobytes()}
        self._known = {key: value for key, value in self._known.items() if key in keep}
        return found

    def _correct(self, checked: list[solves.Checked], jacobian: Floats) -> bool:
        """Makes the search's model agree with the checked one. True if that would move nothing."""
        accurate = self._weighted([each.limit for each in checked])
        (coarse,) = self._on_the_meshes([self.at])
        change = accurate - coarse - self._correction
        if np.sqrt(np.mean((accurate - coarse) ** 2)) > _TOO_COARSE:
            self._adopt([each.mesh for each in checked], [each.model for each in checked])
            (coarse,) = self._on_the_meshes([self.at])
        self._correction = accurate - coarse
        felt = jacobian @ np.linalg.lstsq(jacobian, change)[0]
        least = _LEAST_CORRECTION * np.mean(accurate**2) + len(felt) * (10 * _NEGLIGIBLE) ** 2
        return bool(felt @ felt < least)

    def _weighted(self, models: Sequence[Floats]) -> Floats:
        pairs = zip(self._experiments, models, strict=True)
        return np.concatenate([experiment.residuals(model) for experiment, model in pairs])

    def _for_each(self, solve: Callable[..., T], *more: object) -> list[T]:
        values = as_parameters(self.unknowns, self.at)
        return self._solve(solve, [(each, values, *more) for each in self._experiments])

    def _solve(self, solve: Callable[..., T], tasks: Sequence[tuple[Any, ...]]) -> list[T]:
        outcomes = []
        self._on_solve(self)
        for outcome in self._workers.map(solve, tasks):
            outcomes.append(outcome)
            self.solves += 1
            self._on_solve(self)
        return outcomes
