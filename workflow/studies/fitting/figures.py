"""The deviations of repeated fits, against the distribution that their errors claim."""

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

from workflow.job import Job
from workflow.present.figures import COLUMN, MARKERS, panels
from workflow.present.tables import read_table


def plot(job: Job) -> dict[str, Figure]:
    table = read_table(job.input("fit_deviations.csv")).sort_values("deviation_in_errors")
    table["normal"] = stats.norm.ppf((np.arange(len(table)) + 0.5) / len(table))
    figure, ((axes,),) = panels(1, 1, COLUMN, 3.0)
    axes.axline((0, 0), slope=1, color="0.5", linewidth=0.8)
    for marker, (name, rows) in zip(MARKERS, table.groupby("parameter"), strict=False):
        axes.plot(rows.normal, rows.deviation_in_errors, marker, label=name, markersize=3)
    axes.set(xlabel="quantile of the normal distribution", ylabel="(fitted - true) / stated error")
    axes.legend()
    return {"fit_errors": figure}
