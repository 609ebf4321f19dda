"""Reading what the solves wrote, and the few quantities that several studies take from it."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from pnpcore.toolkit.results import Floats


@dataclass(frozen=True)
class Result:
    labels: dict[str, Any]  # the run's parameters, in SI units, and its labels
    data: xr.Dataset


def read_batch(*paths: Path) -> list[Result]:
    results = []
    for path in paths:
        # Several times faster than xarray's own reader, for hundreds of small groups.
        with netCDF4.Dataset(path) as file:
            file.set_auto_mask(False)
            for _, group in sorted(file.groups.items()):
                arrays = {name: (v.dimensions, v[...]) for name, v in group.variables.items()}
                data = xr.Dataset(arrays, attrs=vars(group))
                results.append(Result(json.loads(group.labels), data))
    return results


def read_rows(*paths: Path) -> pd.DataFrame:
    return pd.concat([xr.load_dataset(path).to_dataframe() for path in paths], ignore_index=True)


def having(results: list[Result], **labels: object) -> list[Result]:
    return [result for result in results if labels.items() <= result.labels.items()]


def orders(resolution: ArrayLike, errors: ArrayLike) -> Floats:
    """The observed order between each error and the one before it; NaN for the first."""
    slopes = -np.diff(np.log(errors)) / np.diff(np.log(resolution))
    return np.concatenate([[np.nan], slopes])
