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

    def patterns(self, on_cluster: bool) -> dict[str, str]:
        """For each rule that solves, a regular expression that matches its paths."""
        paths: dict[str, list[str]] = {"solve": [], "solve_timed": [], "solve_unqueued": []}
        for path, solve in self.solves.items():
            if solve.timed:
                paths["solve_timed"].append(path)
            elif on_cluster and self.cost(path).seconds < self._config.local_seconds:
                paths["solve_unqueued"].append(path)
            else:
                paths["solve"].append(path)
        return {rule: self._matching(its_paths) for rule, its_paths in paths.items()}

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
