"""Where each solver converges, and at what cost."""

import numpy as np
import pandas as pd

from workflow.job import Job
from workflow.present.claims import ROUND_OFF, SOLVER_TOLERANCE, Verdict, verdicts
from workflow.present.results import read_rows
from workflow.studies.sturdiness import chemistry_tables
from workflow.studies.sturdiness.bench import COLUMNS, bench_verdicts, compared


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    wide = job.optional("bench.nc")
    bench = compared(read_rows(*wide)) if wide else pd.DataFrame(columns=COLUMNS)
    reacting = job.optional("chemistry.nc")
    chemistry = chemistry_tables.recorded(*reacting)
    inert = [path for path in job.inputs["solves"] if path not in wide + reacting]
    runs = read_rows(*inert).rename(columns={"k": "kappa"})
    runs["balance_defect"] = runs.get("balance_defect", np.nan)  # older archives lack it
    runs["first_step_iterations"] = runs.first_iterations
    runs["krylov_per_iteration"] = runs.krylov_iterations / runs.iterations
    work = ["first_step_iterations", "krylov_per_iteration", "step_cuts", "round_off_stops"]
    guarantees = ["drift", "min_concentration", "energy_rise", "balance_defect"]
    cells = runs[["solver", "grid", "kappa", "voltage", "dt", "converged", *work, *guarantees]]
    by_kappa = cells.groupby(["solver", "grid", "kappa"], sort=False).agg(
        runs=("converged", "size"),
        converged=("converged", "sum"),
        step_cuts=("step_cuts", "sum"),
        most_iterations=("first_step_iterations", "max"),
        mean_krylov_per_iteration=("krylov_per_iteration", "mean"),
    )
    judged = _verdicts(cells[cells.solver == "default"]) + bench_verdicts(bench)
    return {
        "sturdiness_runs": cells,
        "sturdiness_by_kappa": by_kappa.reset_index(),
        "claims": verdicts(judged + chemistry_tables.chemistry_verdicts(chemistry)),
        "bench_runs": bench,
        "chemistry_runs": chemistry,
        "chemistry_by_map": chemistry_tables.by_map(chemistry),
    }


def _verdicts(runs: pd.DataFrame) -> list[Verdict]:
    solved = runs[runs.converged]
    faults = {
        "runs that lose positivity": ((~(solved.min_concentration > 0)).sum(), 0),
        "largest defect of a solve": (solved.balance_defect.max(skipna=False), SOLVER_TOLERANCE),
        "largest relative drift": (solved.drift.max(skipna=False), ROUND_OFF),
        "largest relative energy rise": (solved.energy_rise.max(skipna=False), ROUND_OFF),
    }
    eliminated = solved[solved.grid.str.startswith("1D")]
    if len(eliminated):
        faults["largest defect of a direct solve"] = (
            eliminated.balance_defect.max(skipna=False),
            ROUND_OFF,
        )
    return [
        Verdict("targets", "Sturdiness: runs that fail", 0, len(runs) - len(solved), 0),
        *(Verdict("validation", f"Sturdiness: {what}", 0, *seen) for what, seen in faults.items()),
    ]
