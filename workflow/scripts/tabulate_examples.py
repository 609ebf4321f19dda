"""How the nanopore's current converges with its grid."""

import pandas as pd

from pnpcore.toolkit.results import open_result
from workflow.job import Job
from workflow.present.tables import read_table, write_tables


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    (summary,) = job.inputs["nanopore_grid"]
    points = read_table(summary).sort_values("bias [V]")
    rows = []
    for (wall, _), pair in points.groupby(["wall [C m-2]", "refine"]):
        with open_result(summary.with_name(pair["file"].iloc[0])) as result:
            cells = f"{result.sizes['x']} x {result.sizes['y']}"
        currents = 1e12 * pair["current y_max [A]"].to_numpy()
        names = [f"at {bias:+g} V (pA)" for bias in pair["bias [V]"]]
        rows.append(
            {"wall": "charged" if wall else "uncharged", "cells": cells}
            | dict(zip(names, currents, strict=True))
            | {"ratio": -currents[0] / currents[-1]}
        )
    table = pd.DataFrame(rows)
    table["change (%)"] = 100 * table.groupby("wall")[names].pct_change().abs().max(axis=1)
    return {"example_nanopore_grid": table}


if __name__ == "__main__":
    write_tables(tabulate)
