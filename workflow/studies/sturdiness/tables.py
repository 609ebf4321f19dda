"""Where each solver converges, and at what cost."""

import pandas as pd

from workflow.job import Job
from workflow.present.claims import ROUND_OFF, Verdict, verdicts
from workflow.present.results import read_rows


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    runs = read_rows(*job.inputs["solves"]).rename(columns={"k": "kappa"})
    runs["first_step_iterations"] = runs.first_iterations
    runs["krylov_per_iteration"] = runs.krylov_iterations / runs.iterations
    work = ["first_step_iterations", "krylov_per_iteration", "step_cuts", "round_off_stops"]
    guarantees = ["drift", "min_concentration", "energy_rise"]
    cells = runs[["solver", "grid", "kappa", "voltage", "dt", "converged", *work, *guarantees]]
    by_kappa = cells.groupby(["solver", "grid", "kappa"], sort=False).agg(
        runs=("converged", "size"),
        converged=("converged", "sum"),
        step_cuts=("step_cuts", "sum"),
        most_iterations=("first_step_iterations", "max"),
        mean_krylov_per_iteration=("krylov_per_iteration", "mean"),
    )
    default = cells[cells.solver == "default"]
    faults = {
        "runs that fail": ((~default.converged).sum(), 0),
        "runs that lose positivity": ((default.min_concentration <= 0).sum(), 0),
        "largest relative drift": (default.drift.max(), ROUND_OFF),
        "largest relative energy rise": (default.energy_rise.max(), ROUND_OFF),
    }
    claims = [
        Verdict("validation", f"Sturdiness: {what}", 0, *seen) for what, seen in faults.items()
    ]
    return {
        "sturdiness_runs": cells,
        "sturdiness_by_kappa": by_kappa.reset_index(),
        "claims": verdicts(claims),
    }
