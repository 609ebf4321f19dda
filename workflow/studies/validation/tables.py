"""Each validation case against its closed form, at each refinement."""

import numpy as np
import pandas as pd

from workflow.job import Job
from workflow.present.claims import Verdict, verdicts
from workflow.present.results import having, orders, read_batch
from workflow.studies.validation.checks import CHECKS, Check, Curve

_ORDER_TOLERANCE = 0.1
_MOST_POINTS = 4000  # to draw


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    results = read_batch(job.input("checks.nc"))
    refinement, points, claims = [], [], []
    for name, settings in job.params["settings"]["checks"].items():
        check, runs = CHECKS[name], having(results, check=name)
        levels = sorted({round(run.labels["n"]) for run in runs})
        curves = [check.compare(having(runs, n=n)) for n in levels]
        errors = [curve.errors(check.pointwise).max() for curve in curves]
        table = pd.DataFrame(
            {"check": name, "refined": check.refined, "n": levels, "error": errors}
        )
        table["order"] = orders(levels, errors) if check.order else np.nan
        refinement.append(table)
        claims += _claims(check, table, settings["tolerance"])
        points.append(_points(curves[-1]).assign(check=name))
    return {
        "refinement": pd.concat(refinement),
        "curves": pd.concat(points),
        "claims": verdicts(claims),
    }


def _points(curve: Curve) -> pd.DataFrame:
    x, computed, exact, formula = curve
    points = pd.DataFrame({"x": x, "computed": computed.real, "exact": exact.real})
    if np.iscomplexobj(exact):
        return points.assign(computed_imag=computed.imag, exact_imag=exact.imag)
    if formula is None:
        return points.iloc[:: 1 + len(points) // _MOST_POINTS]
    between = np.linspace(x[0], x[-1], 100)
    line = pd.DataFrame({"x": between, "exact": map(formula, between)})
    return pd.concat([points, line]).sort_values("x")


def _claims(check: Check, table: pd.DataFrame, tolerance: float) -> list[Verdict]:
    what = f"{check.title}: relative error in the {check.y[0]}"
    if check.order is None:
        worst = table.error.max(skipna=False)
        return [Verdict("validation", f"{what}, on every grid", 0, worst, tolerance)]
    finest = table.iloc[-1]
    order = f"{check.title}: order in {check.refined}"
    return [
        Verdict("validation", what, 0, finest.error, tolerance),
        Verdict("validation", order, check.order, finest.order, _ORDER_TOLERANCE),
    ]
