"""The solved sweeps of config/examples.yaml, as the examples' figures read them."""

from dataclasses import dataclass

import pandas as pd
import xarray as xr

from pnpcore.toolkit.results import open_result
from workflow.job import Job
from workflow.present.tables import read_table


@dataclass(frozen=True)
class Sweeps:
    job: Job

    def points(self, name: str) -> pd.DataFrame:
        """The summary of a sweep, with the path of each point's result as `file`."""
        (summary,) = self.job.inputs[name]
        table = read_table(summary)
        return table.assign(file=[str(summary.with_name(file)) for file in table["file"]])

    def result(self, name: str) -> xr.Dataset:
        """Of a case that sweeps nothing."""
        return load(self.points(name)["file"].item())


def load(path: str) -> xr.Dataset:
    with open_result(path) as result:
        return result.load()
