"""The solves of the studies that go beyond the paper, by the name of their file."""

from itertools import product

from workflow.plan.solves import Run, Solve
from workflow.plan.sweeps import points
from workflow.schemas import studies


def sturdiness(study: studies.Sturdiness) -> dict[str, Solve]:
    def survey(solver: str, grid: tuple[int, ...], steps: int, changes: dict[str, object]) -> Solve:
        file = f"config/cases/sturdiness/sudden_{len(grid)}d.yaml"
        size = dict(zip("nm", grid, strict=False), steps=steps)
        labels = {"solver": solver, "grid": f"{len(grid)}D, {' x '.join(map(str, grid))}"}
        axes = product(study.kappas, study.voltages, study.step_sizes)
        cells = (size | {"k": k, "voltage": voltage, "dt": dt} for k, voltage, dt in axes)
        return Solve("survey", [Run(file, cell, changes, labels) for cell in cells])

    # Undamped Newton is slow enough to be given only the first step, which is the hard one.
    undamped: dict[str, object] = {
        "solver.linear": "bicgstab_ilu",
        "solver.safeguards": False,
        "solver.max_iterations": study.undamped.iterations,
    }
    surveys = {
        **{("default", g): survey("default", g, study.steps, {}) for g in study.grids},
        **{("undamped", g): survey("undamped", g, 1, undamped) for g in study.undamped.grids},
    }
    return {f"{solver}_{'x'.join(map(str, g))}": solve for (solver, g), solve in surveys.items()}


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
