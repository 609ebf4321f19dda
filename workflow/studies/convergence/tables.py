"""Table 1, and the orders in time, on a graded grid and in 3D."""

import math
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from workflow.job import Job
from workflow.present.claims import Claim, Verdict, published, verdicts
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


def _claims(series: dict[str, pd.DataFrame], paper: dict[str, Any]) -> list[Claim | Verdict]:
    def cells(sheet: str, title: str, name: str) -> list[Verdict]:
        table = series[name].set_index("cells")
        return [
            Verdict(
                sheet,
                f"{title}: error in {field}, h = 1/{row['cells']}",
                row[field],
                table[f"{field}_error"][row["cells"]],
                printed_precision(row[field], **paper["table1_digits"]),
            )
            for row in paper["table1"]
            for field in FIELDS
            if row["cells"] in table.index
        ]

    def order(sheet: str, title: str, name: str, expected: float) -> Verdict:
        """Of the field that is furthest off, on the finest pair."""
        observed = np.array([series[name][f"{field}_order"].iloc[-1] for field in FIELDS])
        furthest = observed[np.abs(observed - expected).argmax()]
        return Verdict(sheet, title, expected, furthest, paper["orders"]["tolerance"])

    space, time = paper["orders"]["space"], paper["orders"]["time"]
    correction = "A potential of amplitude 1/10"
    return [
        Claim(
            "Table 1",
            "The manufactured solution has the errors of Table 1",
            cells("reproduction", "Table 1", "corrected"),
            correction,
            cells("as_printed", "Amplitude 1", "printed"),
        ),
        Claim(
            "Order in space",
            "With dt = h^2, the errors are of second order in h",
            [order("reproduction", "Order in space", "corrected", space)],
            correction,
            [order("as_printed", "Amplitude 1: order in space", "printed", space)],
        ),
        Claim(
            "Order in time",
            "The scheme is of first order in time",
            [order("reproduction", "Order in time", "order 1", time)],
        ),
        order("validation", "Order in space, graded grid", "graded", 2),
        order("validation", "Order in space, 3D", "3D", 2),
        order("validation", "Second-order stepping: order in time", "order 2", 2),
    ]


def printed_precision(entry: float, significant: int, decimals: int, padded_from: float) -> float:
    """One unit of the last digit printed, or the rounding before it if that digit is padding."""
    unit = 10.0 ** (math.floor(math.log10(entry)) + 1 - significant)
    return max(unit, 10.0**-decimals / 2) if entry >= padded_from else unit
