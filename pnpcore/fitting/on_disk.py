"""A fit's files: the best values while it runs, and its result."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import EllipsisType

import numpy as np
import xarray as xr

from pnpcore.arrays import Floats, Numbers
from pnpcore.case.description.document import read_case
from pnpcore.fitting.search import Search
from pnpcore.fitting.task import Task
from pnpcore.fitting.unknowns import as_parameters
from pnpcore.output.files import replacing
from pnpcore.output.layout import Entry, Layout
from pnpcore.output.netcdf import write_netcdf


def best_path(output: Path) -> Path:
    return Path(f"{output}.best.yaml")


class BestSoFar:
    """A case file with the best values, whose first line lets the same fit go on from them."""

    def __init__(self, path: Path, task: Task) -> None:
        self.path, self._task, self._mark = path, task, f"# Best values of fit {task.digest} at "
        self._kept: Floats | None = None

    def read(self) -> Floats | None:
        with suppress(OSError, ValueError), self.path.open(encoding="utf-8") as file:
            if found := re.fullmatch(re.escape(self._mark) + r"(\[.*\])\n", file.readline()):
                at = np.array(json.loads(found[1]), float)
                if at.shape == (len(self._task.unknowns),) and np.isfinite(at).all():
                    return at
        return None

    def keep(self, search: Search) -> None:
        if search.at is self._kept or not np.isfinite(search.residual):
            return
        self._kept, values = search.at, as_parameters(search.unknowns, search.at)
        case = read_case(self._task.experiments[0].case, values).as_yaml()
        with replacing(self.path) as draft:
            draft.write_text(f"{self._mark}{search.at.tolist()}\n{case}", encoding="utf-8")


def write_result(result: xr.Dataset, path: Path) -> None:
    write_netcdf(_InMemory(result), path)


class _InMemory(Layout):
    """The layout of a result that is already a Dataset."""

    def __init__(self, result: xr.Dataset) -> None:
        self._arrays = {str(name): each.to_numpy() for name, each in result.variables.items()}
        self.sizes = {str(dim): size for dim, size in result.sizes.items()}
        self.attrs = dict(result.attrs)
        self.entries = {
            str(name): Entry(
                tuple(map(str, each.dims)),
                each.dtype.type if each.dtype.kind in "if" else object,
                dict(each.attrs),
            )
            for name, each in result.variables.items()
        }

    def pieces(self) -> Iterator[tuple[str, slice | EllipsisType, Numbers]]:
        for name, values in self._arrays.items():
            yield name, ..., values
