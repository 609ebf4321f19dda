"""Table 1, and the orders in time, on a graded grid and in 3D."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from workflow.job import Job
from workflow.present.claims import Verdict, published, verdicts
from workflow.present.results import Result, having, orders, read_batch

FIELDS = ("c1", "c2", "psi")


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    space, time = read_batch(job.input("space.nc")), read_batch(job.input("time.nc"))
    (reference,) = having(time, series="reference")
    series = {
        name: _errors(having(space, series=name), "n")
        for name in ("corrected", "printed", "graded", "3D")
    } | {
        name: _errors(having(time, series=name), "steps", reference.data.isel(time=-1))
        for name in ("order 1", "order 2")
    }
    others = {name: series[name] for name in ("graded", "3D", "order 1", "order 2")}
    return {
        "table1": series["corrected"].drop(columns="steps"),
        "table1_printed_amplitude": series["printed"].drop(columns="steps"),
        "orders": pd.concat(others, names=["series"]).reset_index("series"),
        "claims": verdicts(_claims(series, published(job))),
    }


def _errors(
    results: list[Result], refined: str, reference: xr.Dataset | None = None
) -> pd.DataFrame:
    """Against the exact solution, or a reference on the same grid that leaves the error in time."""
    rows = []
    for result in results:
        final = result.data.isel(time=-1)
        exact = _exact(final, result.labels) if reference is None else reference
        misfit = abs(final.concentration - exact.concentration)
        errors = misfit.sel(species="cation"), misfit.sel(species="anion")
        rows.append([float(e.max()) for e in (*errors, abs(final.potential - exact.potential))])
    labels = pd.DataFrame([result.labels for result in results])
    table = pd.DataFrame({"cells": labels.n.round(), "steps": labels.steps.round()}).astype(int)
    for field, column in zip(FIELDS, np.transpose(rows), strict=True):
        table[f"{field}_error"] = column
        table[f"{field}_order"] = orders(labels[refined], column)
    return table


def _exact(final: xr.Dataset, parameters: dict[str, Any]) -> xr.Dataset:
    mode = np.exp(-final.time)
    for axis in final.potential.dims:
        mode = mode * np.cos(np.pi * final[axis])
    concentration, potential = 2 + np.pi**2 / 5 * mode, parameters["amplitude"] * mode
    return xr.Dataset({"concentration": concentration, "potential": potential})


def _claims(series: dict[str, pd.DataFrame], paper: dict[str, Any]) -> list[Verdict]:
    corrected, printed = (series[name].set_index("cells") for name in ("corrected", "printed"))
    rows = [row for row in paper["table1"] if row["cells"] in corrected.index]

    def entry(table: pd.DataFrame, row: dict[str, Any], field: str) -> tuple[float, float, float]:
        computed = table[f"{field}_error"][row["cells"]]
        return row[field], computed, row[field] * row["relative_tolerance"]

    def order(name: str, expected: float) -> tuple[float, float, float]:
        """Of the field that is furthest off, on the finest pair."""
        observed = (series[name][f"{field}_order"].iloc[-1] for field in FIELDS)
        return expected, max(observed, key=lambda o: abs(o - expected)), slopes["tolerance"]

    slopes = paper["orders"]
    return [
        *(
            Verdict(
                "reproduction",
                f"Table 1: error in {f}, h = 1/{row['cells']}",
                *entry(corrected, row, f),
            )
            for row in rows
            for f in FIELDS
        ),
        Verdict("reproduction", "Order in space", *order("corrected", slopes["space"])),
        Verdict("reproduction", "Order in space, graded grid", *order("graded", slopes["space"])),
        Verdict("reproduction", "Order in space, 3D", *order("3D", slopes["space"])),
        Verdict("reproduction", "Order in time", *order("order 1", slopes["time"])),
        Verdict("validation", "Second-order stepping: order in time", *order("order 2", 2)),
        *(
            Verdict(
                "as_printed",
                f"Amplitude 1: error in {f}, h = 1/{row['cells']}",
                *entry(printed, row, f),
            )
            for row in rows[:1]
            for f in FIELDS
        ),
        Verdict("as_printed", "Amplitude 1: order in space", *order("printed", slopes["space"])),
    ]
