"""The solves of the studies that go beyond the paper, by the name of their file."""

from collections.abc import Iterator
from itertools import product

from workflow.plan.solves import Run, Solve
from workflow.plan.sweeps import points
from workflow.schemas import studies


def sturdiness(study: studies.Sturdiness) -> dict[str, Solve]:
    def surveys(
        solver: str,
        extent: studies.Sturdiness | studies.Undamped,
        steps: int,
        changes: dict[str, object],
    ) -> Iterator[tuple[str, Solve]]:
        for grid in extent.grids:
            file = f"config/cases/sturdiness/sudden_{len(grid)}d.yaml"
            size = dict(zip("nm", grid, strict=False), steps=steps)
            labels = {"solver": solver, "grid": f"{len(grid)}D, {' x '.join(map(str, grid))}"}
            runs = [
                Run(file, size | {"k": k, "voltage": voltage, "dt": dt}, changes, labels)
                for k, voltage, dt in product(study.kappas, study.voltages, study.step_sizes)
            ]
            yield f"{solver}_{'x'.join(map(str, grid))}", Solve("survey", runs)

    undamped: dict[str, object] = {
        "solver.linear": "bicgstab_ilu",
        "solver.safeguards": False,
        "solver.max_iterations": study.undamped.iterations,
    }
    default = dict(surveys("default", study, study.steps, {}))
    # Undamped Newton is slow enough to be given only the first step, which is the hard one.
    return default | dict(surveys("undamped", study.undamped, 1, undamped))


def validation(study: studies.Validation) -> dict[str, Solve]:
    runs = [
        Run(
            f"config/cases/validation/{name}.yaml",
            point | {"n": check.n // 2**level},
            labels={"check": name},
        )
        for name, check in study.checks.items()
        for level in reversed(range(study.levels))
        for point in points(check.sweep)
    ]
    return {"checks": Solve("batch", runs)}
