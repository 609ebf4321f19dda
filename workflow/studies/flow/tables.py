"""The classical flows' errors, the change of a uniform solution, and multigrid's iterations."""

import numpy as np
import pandas as pd
import xarray as xr

from workflow.job import Job
from workflow.present.answers import compare, judged
from workflow.present.claims import ROUND_OFF, Verdict, verdicts
from workflow.present.results import Result, having, read_batch
from workflow.studies.flow import answers
from workflow.studies.flow.problems import PROBLEMS

_MOST_OVER_STILL = 3


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    runs = read_batch(*job.inputs.get("solves", []))
    errors, curves = compare(runs, PROBLEMS, vars(answers), job.params["settings"]["only"])
    uniform = uniformity(having(runs, part="uniform"))
    counts = iterations(having(runs, part="multigrid"))
    claims = [*judged(errors, "Flow"), judged_uniformity(uniform), *judged_iterations(counts)]
    return {
        "flow_errors": errors,
        "flow_curves": curves,
        "uniform_solution": _side_by_side(uniform, ["flow"], "level", "change"),
        "multigrid_in_flow": _side_by_side(counts, ["level", "flow"], "peclet", "iterations"),
        "claims": verdicts(claims),
    }


def _side_by_side(table: pd.DataFrame, rows: list[str], columns: str, values: str) -> pd.DataFrame:
    wide = table.pivot_table(values, rows, columns, sort=False)
    wide = wide.rename(columns=lambda name: name if isinstance(name, str) else f"Pe = {name:g}")
    return wide.reset_index()


def uniformity(runs: list[Result]) -> pd.DataFrame:
    def change(result: xr.Dataset) -> float:
        extremes = xr.concat([result.min_concentration, result.max_concentration], "extreme")
        return float(abs(extremes / result.min_concentration[0].to_numpy() - 1).max(skipna=False))

    rows = [(run.labels["flow"], run.labels["level"], change(run.data)) for run in runs]
    return pd.DataFrame(rows, columns=["flow", "level", "change"])


def judged_uniformity(table: pd.DataFrame) -> Verdict:
    claim = "A uniform solution in a flow: largest relative change"
    return Verdict("validation", claim, 0, table.change.max(skipna=False), ROUND_OFF)


def iterations(runs: list[Result]) -> pd.DataFrame:
    rows = [run.labels | {"iterations": int(run.data.krylov_iterations)} for run in runs]
    return pd.DataFrame(rows, columns=["level", "flow", "peclet", "iterations"])


def judged_iterations(table: pd.DataFrame) -> list[Verdict]:
    """A count of zero means that multigrid did not run, and so is no measurement."""
    counts = table.iterations.replace(0, np.nan)
    still = counts.where(table.flow == "still").groupby(table.level).transform("max")
    flows = {
        "straight flows": ~table.flow.isin(["still", "vortex"]),
        "a closed vortex": table.flow == "vortex",
    }
    return [
        Verdict(
            "targets",
            f"Multigrid in {name}: iterations over the still cell's, largest",
            0,
            (counts / still)[rows].max(skipna=False),
            _MOST_OVER_STILL,
        )
        for name, rows in flows.items()
    ]
