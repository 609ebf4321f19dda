"""Where the solver converges, and at what cost: sudden voltages, chemistry and wide cells."""

from collections.abc import Iterator
from itertools import product

from pnpcore.toolkit.documents import Section
from workflow.plan.solves import Run, Solve
from workflow.plan.study import Study
from workflow.schemas.values import AsTyped, Count, Distinct, Positive
from workflow.studies.sturdiness.chemistry_plan import Chemistry, Grids, chemistry_runs, grid_name


class Undamped(Section):
    grids: Grids
    iterations: Count


class Bench(Section):
    widths: Distinct[AsTyped]
    salts: Distinct[AsTyped]


class Sturdiness(Section):
    bench: Bench
    chemistry: Chemistry
    grids: Grids
    undamped: Undamped
    steps: Count
    kappas: Distinct[Positive]
    voltages: Distinct[Positive]
    step_sizes: Distinct[Positive]


def solves(settings: Sturdiness) -> dict[str, Solve]:
    def surveys(
        solver: str,
        extent: Sturdiness | Undamped,
        steps: int,
        changes: dict[str, object],
    ) -> Iterator[tuple[str, Solve]]:
        for grid in extent.grids:
            file = f"config/cases/sturdiness/sudden_{len(grid)}d.yaml"
            size = dict(zip("nm", grid, strict=False), steps=steps)
            labels = {"solver": solver, "grid": grid_name(grid)}
            runs = [
                Run(file, size | {"k": k, "voltage": voltage, "dt": dt}, changes, labels)
                for k, voltage, dt in product(
                    settings.kappas, settings.voltages, settings.step_sizes
                )
            ]
            yield f"{solver}_{'x'.join(map(str, grid))}", Solve("survey", runs)

    undamped: dict[str, object] = {
        "solver.linear": "bicgstab_ilu",
        "solver.safeguards": False,
        "solver.max_iterations": settings.undamped.iterations,
    }
    default = dict(surveys("default", settings, settings.steps, {}))
    # Undamped Newton is slow enough to be given only the first step, which is the hard one.
    rival = dict(surveys("undamped", settings.undamped, 1, undamped))
    chemistry = Solve("survey", chemistry_runs(settings.chemistry, settings.steps), optional=True)
    return default | rival | {"bench": _bench(settings.bench), "chemistry": chemistry}


def _bench(settings: Bench) -> Solve:
    """With nothing set by hand: automatic grids, error control and the default accuracy."""
    runs = [
        Run(
            f"config/cases/sturdiness/bench_{drive}.yaml",
            {"width": width, "salt": salt},
            labels={"drive": drive},
        )
        for drive in ("diffusion", "charging", "current")
        for width, salt in product(settings.widths, settings.salts)
    ]
    return Solve("measured", runs, optional=True)


STUDY = Study(
    title="7 Sturdiness",
    settings=Sturdiness,
    solves=solves,
    tables=(
        "sturdiness_by_kappa",
        "sturdiness_runs",
        "bench_runs",
        "chemistry_by_map",
        "chemistry_runs",
    ),
    figures=("sturdiness_map", "krylov_counts", "bench_sizes", "chemistry_maps"),
    sheets=("validation", "targets"),
)
