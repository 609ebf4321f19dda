"""Measured 1-norm condition numbers beside the bounds of the paper's theorems."""

import pandas as pd

from workflow.job import Job
from workflow.present.claims import ROUND_OFF, Claim, Verdict, verdicts
from workflow.present.results import read_rows


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    table = with_bounds(read_rows(job.input("norms.nc")))
    ratios = table[["grid", "cells", "kappa"]].assign(
        A_over_bound=table.cond_A / table.bound_A,
        W_over_bound=table.cond_W / table.bound_W,
        W_over_printed=table.cond_W / table.printed_bound_W,
        inverse_W_over_bound=table.norm_inverse_W / table.bound_inverse_W,
        L_over_bound=table.norm_L / (table.kappa * table.printed_bound_L),
        L_over_printed=table.norm_L / table.printed_bound_L,
    )
    largest = ratios.groupby(["grid", "cells", "kappa"], sort=False).max().reset_index()

    return {
        "condition_numbers": table,
        "bound_ratios": largest,
        "claims": verdicts(_claims(largest)),
    }


def _claims(largest: pd.DataFrame) -> list[Claim]:
    def excess(sheet: str, what: str, column: str) -> list[Verdict]:
        """NaN, which agrees with nothing, if no step met the condition."""
        return [Verdict(sheet, what, 0, largest[column].sub(1).clip(lower=0).max(), ROUND_OFF)]

    def bound(name: str, matrix: str, statement: str) -> Claim:
        evidence = excess("reproduction", f"{name}: excess over its bound", f"{matrix}_over_bound")
        if f"{matrix}_over_printed" not in largest:
            return Claim(name, statement, evidence)
        what = f"{name}: excess over the bound without kappa"
        printed = excess("as_printed", what, f"{matrix}_over_printed")
        return Claim(name, statement, evidence, "A factor kappa in the bound", printed)

    return [
        bound("Condition number of A", "A", "The transport matrix's condition number is bounded"),
        bound("Norm of L", "L", "The Poisson matrix's norm is bounded"),
        bound(
            "Norm of the inverse of W",
            "inverse_W",
            "For short steps, Newton's matrix has a bounded inverse",
        ),
        bound("Condition number of W", "W", "For short steps, its condition number is bounded"),
    ]


def with_bounds(runs: pd.DataFrame) -> pd.DataFrame:
    """The bounds on W hold only for steps below `step_limit`, and are left empty beyond it."""
    x_min, x_max, y_min, y_max = runs.hx_min, runs.hx_max, runs.hy_min, runs.hy_max
    stretch = y_max / (x_min**2 * y_min) + x_max / (x_min * y_min**2)
    laplacian = 4 / x_min**2 + 4 / y_min**2
    coupling = 4 * stretch * runs.strength  # times dt, bounds the norm of W - L
    step_limit = 1 / (runs.norm_inverse_L * coupling)  # that norm is gamma hx hy at the index l*
    inverse = (runs.norm_inverse_L / (1 - runs.dt / step_limit)).where(runs.dt < step_limit)
    return pd.DataFrame(
        {
            "grid": runs.grid,
            "cells": runs.n.round().astype(int),
            "kappa": runs.k,
            "dt": runs.dt,
            "step_limit": step_limit,
            "cond_A": runs.cond_A,
            "bound_A": x_max * y_max / (x_min * y_min) + 8 * runs.dt * stretch,
            "cond_W": runs.norm_W * runs.norm_inverse_W,
            "bound_W": inverse * (runs.k * laplacian + runs.dt * coupling),
            "printed_bound_W": inverse * (laplacian + runs.dt * coupling),
            "norm_inverse_W": runs.norm_inverse_W,
            "bound_inverse_W": inverse,
            "norm_L": runs.norm_L,
            "printed_bound_L": laplacian,
        }
    )
