"""Every solve that the configuration describes, by its path under the results without `.nc`."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from workflow.paths import in_project
from workflow.plan import resources
from workflow.plan.resources import Cost
from workflow.plan.solves import Solve
from workflow.plan.study import registry
from workflow.plan.sweeps import sweep_solves
from workflow.schemas.config import Config

_POINTS_ESTIMATED_SINGLY = 200


class Catalogue:
    def __init__(self, config: Config) -> None:
        self._config = config
        self._studies = {
            name: _located(study.solves(getattr(config, name)))
            for name, study in registry().items()
        }
        self._sweeps = {
            f"cases/{name}": sweep_solves(case.file, case.sweep)
            for name, case in config.cases.items()
        }
        self._folders = self._studies | self._sweeps
        self.solves = {
            f"{folder}/{name}": solve
            for folder, solves in self._folders.items()
            for name, solve in solves.items()
        }
        self._costs: dict[str, Cost] = {}

    def files(self, folder: str) -> list[str]:
        solves = {
            f"{self._config.results}/{folder}/{n}.nc": s for n, s in self._folders[folder].items()
        }
        return [
            file
            for file, solve in solves.items()
            if self._config.solve or not solve.optional or Path(file).exists()
        ]

    def cost(self, path: str) -> Cost:
        folder = path.rpartition("/")[0]
        key = folder if self._is_large(folder) else path
        if key not in self._costs:
            self._costs[key] = (
                resources.dearest([solve.runs[0] for solve in self._folders[folder].values()])
                if key == folder
                else resources.in_turn(self.solves[path].runs)
            )
        return self._costs[key]

    def minutes(self, path: str, attempt: int) -> int:
        return min(self.cost(path).minutes(attempt), self._config.max_minutes)

    def priority(self, path: str) -> int:
        """The longest solves start first, and leave tables and figures to fill the gaps at the end.

        A timed solve comes after the others, or cores would idle until all were free at once.
        """
        return 0 if self.solves[path].timed else 1 + round(self.cost(path).seconds)

    def _by_rule(self, on_cluster: bool) -> dict[str, list[str]]:
        """The paths that each of the rules that solve is to make."""
        rules = ("solve", "solve_timed", "solve_unqueued", "solve_in_pieces")
        paths: dict[str, list[str]] = {rule: [] for rule in rules}
        for path in self.solves:
            paths[self._rule(path, on_cluster)].append(path)
        return paths

    def patterns(self, on_cluster: bool) -> dict[str, str]:
        """For each rule that solves, a regular expression that matches its paths."""
        return {rule: self._matching(paths) for rule, paths in self._by_rule(on_cluster).items()}

    def retries_in_pieces(self) -> int:
        costs = [self.cost(path) for path in self._by_rule(on_cluster=True)["solve_in_pieces"]]
        return resources.retries_in_pieces(costs, self._config.max_minutes)

    def _rule(self, path: str, on_cluster: bool) -> str:
        solve = self.solves[path]
        if solve.timed:
            return "solve_timed"
        if not on_cluster:
            return "solve"
        if self.cost(path).seconds < self._config.local_seconds:
            return "solve_unqueued"
        resumes = solve.kind == "single"
        is_capped = self.cost(path).extra_pieces(self._config.max_minutes) > 0
        return "solve_in_pieces" if resumes and is_capped else "solve"

    def _is_large(self, folder: str) -> bool:
        return len(self._sweeps.get(folder, ())) > _POINTS_ESTIMATED_SINGLY

    def _matching(self, paths: Iterable[str]) -> str:
        """The points of a large sweep are all treated alike, so one alternative serves them."""
        alternatives = set()
        for path in paths:
            folder = path.rpartition("/")[0]
            whole = self._is_large(folder)
            alternatives.add(f"{re.escape(folder)}/[^/]+" if whole else re.escape(path))
        return "|".join(sorted(alternatives)) or "(?!)"


def _located(solves: dict[str, Solve]) -> dict[str, Solve]:
    return {
        name: replace(solve, runs=[replace(run, file=in_project(run.file)) for run in solve.runs])
        for name, solve in solves.items()
    }
