"""The study's results, by the names that its table and figure give them."""

import xarray as xr

from pnpcore.toolkit.results import open_result
from workflow.job import Job
from workflow.present.results import read_batch

DEFAULT, DIRECT = "default solves", "direct solves"


def read_runs(job: Job) -> dict[str, xr.Dataset]:
    with open_result(job.input("closed_cell.nc")) as result:
        runs = {DEFAULT: result.load()}
    return runs | {run.labels["name"]: run.data for run in read_batch(*job.optional("direct.nc"))}
