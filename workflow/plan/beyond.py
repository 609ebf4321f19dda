"""The solves of the studies that go beyond the paper, by the name of their file."""

from itertools import product

from workflow.plan.solves import Run, Solve
from workflow.plan.sweeps import points
from workflow.schemas import studies

_SOLVERS: dict[str, dict[str, object]] = {
    "default": {},
    "paper": {"solver.linear": "bicgstab_ilu", "solver.safeguards": False},
}


def sturdiness(study: studies.Sturdiness) -> dict[str, Solve]:
    grids = {"1D": study.cells_1d, "2D": study.cells_2d}
    cells = list(product(study.kappas, study.voltages, study.step_sizes))
    return {
        f"{solver}_{grid}": Solve(
            "survey",
            [
                Run(
                    f"config/cases/sturdiness/sudden_{grid.lower()}.yaml",
                    {"n": grids[grid], "steps": study.steps, "k": k, "voltage": voltage, "dt": dt},
                    _SOLVERS[solver],
                    {"solver": solver, "grid": grid},
                )
                for k, voltage, dt in cells
            ],
        )
        for solver, grid in product(_SOLVERS, grids)
    }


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
