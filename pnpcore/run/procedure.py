"""All that a run does: solve, estimate the error, refine, and solve again."""

import logging
from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from pnpcore.accuracy import advice, companions, limits
from pnpcore.accuracy.companions import Pair, Variation
from pnpcore.accuracy.estimate import Estimate
from pnpcore.accuracy.planner import Planner
from pnpcore.accuracy.rounds import Round
from pnpcore.arrays import Floats
from pnpcore.case import AxisRule, Case, implausible_concentrations
from pnpcore.errors import CaseError, ConvergenceError
from pnpcore.output.findings import Findings
from pnpcore.output.record import Record
from pnpcore.output.units import percent, show_shape
from pnpcore.output.variables import STEPS
from pnpcore.run.computation import Computation
from pnpcore.run.solves import Solves
from pnpcore.run.store import FIRST_SOLVE, Store

_log = logging.getLogger(__name__)


class _NoEstimateError(Exception):
    """Neither a coarser nor a finer solve could be had in some direction."""


class Procedure:
    """Iterating yields the fraction done of the solve in hand, and ends with `findings` set.

    At each yield, the store and `solves.checkpoint()` together are enough to go on from there.
    """

    findings: Findings

    def __init__(self, case: Case, store: Store) -> None:
        self._case, self._store, self._notes = case, store, store.notes
        self.solves = Solves(store)
        self._stage = ""

    def __iter__(self) -> Iterator[float]:
        if self._case.accuracy is None:
            solve = yield from self.solves.run(FIRST_SOLVE, self._case)
            self.findings = self._findings(solve)
        else:
            self.findings = yield from self._refine()

    def describe(self) -> str:
        assert self.solves.latest is not None
        return self._stage + self.solves.latest.describe()

    def best_so_far(self) -> tuple[str, Sequence[Floats]]:
        """The solve to salvage if the run can never be resumed, and its edges."""
        for each in map(Round.from_plain, reversed(self._notes.get("rounds", []))):
            if self._store.streams(str(each.number))[STEPS.dim].size:
                return str(each.number), each.edges
        return FIRST_SOLVE, self._case.problem.edges

    def _refine(self) -> Generator[float, None, Findings]:
        planner = Planner(self._case, self._case.axis_rules())
        rounds = self._notes.setdefault("rounds", [Round.first(self._case).as_plain()])
        while True:
            current = Round.from_plain(rounds[-1])
            try:
                solve = yield from self._solve(current, planner)
            except (ConvergenceError, CaseError) as error:
                if len(rounds) == 1:
                    raise
                failed = f"the solve on {show_shape(current.shape)} failed"
                self._notes["obstacle"] = f"{failed} ({_first_sentence(error)})"
                rounds.pop()  # the round before is then reported
                continue
            following = yield from self._judge(current, solve, planner)
            if isinstance(following, Findings):
                return following
            rounds[:] = rounds[-1], following.as_plain()
            self.solves.release(kept_round=current.number)

    def _judge(
        self, current: Round, solve: Computation, planner: Planner
    ) -> Generator[float, None, Round | Findings]:
        """The next round, or the findings if this one is the last."""
        record, roughness = solve.record, solve.roughness
        assert roughness is not None
        following = planner.before_judging(current, roughness)
        if following and not self._obstacle(current, following, record):
            return _announced(current, "the solution is not resolved", following)
        try:
            estimate = yield from self._estimate(current, record, planner.rules)
        except _NoEstimateError as error:
            return self._findings(solve, f"the error could not be estimated: {error}")
        worst, obstacle = estimate.worst().error, None
        for margin in (True, False):
            if following := planner.after_judging(current, roughness, estimate, margin):
                obstacle = self._obstacle(current, following, record)
                if not obstacle:
                    return _announced(
                        current, f"the estimated error is {percent(worst)}", following
                    )
        findings = self._findings(solve, *advice.shortfall(estimate, planner.free, obstacle))
        return replace(findings, errors=estimate.absolute, estimated_error=worst)

    def _solve(self, current: Round, planner: Planner) -> Generator[float, None, Computation]:
        name, case = str(current.number), current.applied_to(self._case)
        self._stage = f"round {name}, {show_shape(case.shape)}: " * (current.number > 1)
        return (yield from self.solves.run(name, case, planner.rules))

    def _obstacle(self, current: Round, following: Round, record: Record) -> str | None:
        found = self._notes.get("obstacle")
        return found or limits.obstacle(current, following, record, self._store.room())

    def _estimate(
        self, current: Round, record: Record, rules: Sequence[AxisRule]
    ) -> Generator[float, None, Estimate]:
        base, case, pairs = record, companions.base_case(record), []
        for variations in companions.chain(record, rules):
            pairs.append(pair := (yield from self._companion(current, variations, base, case)))
            if pair.variation.kind == "coarser":
                base, case = pair.other, pair.other.case
        for variation in companions.on_other_staircases(record.case, case, rules):
            with suppress(_NoEstimateError):  # a small solid may vanish from so coarse a grid
                pairs.append((yield from self._companion(current, [variation], base, case)))
        return Estimate(record, pairs, rules)

    def _companion(
        self, current: Round, variations: list[Variation], base: Record, case: Case
    ) -> Generator[float, None, Pair]:
        """The first of the variations that can be solved."""
        for variation in variations:
            directions = " and ".join(variation.points)
            self._stage = f"estimating the error in {directions}: "
            try:
                name = f"{current.number}-{variation.name}"
                solve = yield from self.solves.run(name, variation.applied_to(case))
                return Pair(variation, base, solve.record)
            except (ConvergenceError, CaseError) as error:
                cause = _first_sentence(error)
        raise _NoEstimateError(f"with other points in {directions}, {cause}")

    def _findings(self, solve: Computation, *warnings: str) -> Findings:
        seconds, highest = self.solves.seconds, solve.record.column(STEPS, "max_concentration")
        implausible = implausible_concentrations(self._case, highest.max(axis=0))
        return Findings(
            solve.record,
            solve.seconds,
            (*self._case.warnings, *implausible, *warnings),
            accuracy_seconds=sum(seconds) - solve.seconds,
            other_solves=len(seconds) - 1,
        )


def _announced(current: Round, found: str, following: Round) -> Round:
    grid, changes = show_shape(current.shape), current.changes_to(following)
    _log.info("on %s %s; going on with %s", grid, found, changes)
    return following


def _first_sentence(error: Exception) -> str:
    return str(error).partition("\n")[0].partition(". ")[0]
