"""A fit from its input to its result, and `pnpcore.fit`."""

import hashlib
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from pnpcore.arrays import Floats
from pnpcore.case import Case
from pnpcore.case.description.document import Source
from pnpcore.errors import CaseError
from pnpcore.fitting.matching import set_up
from pnpcore.fitting.result import fit_result
from pnpcore.fitting.search import Search
from pnpcore.fitting.template import Template
from pnpcore.fitting.unknowns import Vary, read_unknowns
from pnpcore.fitting.workers import Workers
from pnpcore.linear.threads import default_count
from pnpcore.measurements.choices import Choices
from pnpcore.measurements.dataset import read
from pnpcore.output.units import percent

Data = xr.Dataset | str | os.PathLike[str]


def fit(
    case: Case | Source,
    data: Data | Iterable[Data],
    vary: Vary,
    *,
    boundary: str | None = None,
    cores: int = 1,
) -> xr.Dataset:
    """Fits some of a case's parameters to measurements, and returns what `pnpcore fit` writes.

    `data` is a path, a Dataset from `read_measurement`, or several. `vary` names the parameters,
    as in `["D", "k0=1e-6 m/s:1 m/s"]` or `{"D": None, "k0": ("1e-6 m/s", "1 m/s")}`. With several
    `cores`, a script has to call this under `if __name__ == "__main__":`.
    """
    given = [data] if isinstance(data, xr.Dataset | str | os.PathLike) else data
    read_in = [d if isinstance(d, xr.Dataset) else read(Path(d), Choices()) for d in given]
    task = Task(case, {}, read_in, vary, boundary)
    result = task.run(Workers(cores, default_count()), "pnpcore.fit", lambda search: None)
    for warning in result.attrs["warnings"].splitlines():
        warnings.warn(warning, stacklevel=2)
    return result


class Task:
    """Making one checks all the input, and solves nothing."""

    def __init__(
        self,
        case: Case | Source,
        settings: Mapping[str, Any],
        data: Sequence[xr.Dataset],
        vary: Vary,
        boundary: str | None,
    ) -> None:
        if not data:
            raise CaseError("there are no data to fit; give at least one measurement")
        template = Template.of(case, settings)
        self.experiments = [
            set_up(template, each, each.attrs.get("file", f"data set {number}"), boundary)
            for number, each in enumerate(data, 1)
        ]
        self.unknowns = read_unknowns(vary, template, self.experiments[0].case)
        points = sum(np.count_nonzero(each.weights) for each in self.experiments)
        if points <= len(self.unknowns):
            raise CaseError(
                f"{points} measured values cannot give {len(self.unknowns)} parameters and their "
                "errors; vary fewer, or add data"
            )

    @property
    def digest(self) -> str:
        """The same for the same case, data, starts and bounds."""
        digest = hashlib.sha256(repr(self.unknowns).encode())
        for each in self.experiments:
            digest.update(
                repr(each.case).encode() + each.places.tobytes() + each.measured.tobytes()
            )
        return digest.hexdigest()[:16]

    def run(
        self,
        workers: Workers,
        made_by: str,
        on_solve: Callable[[Search], None],
        resume_at: Floats | None = None,
    ) -> xr.Dataset:
        """However it fails or is stopped, a note on the exception gives the best values so far."""
        with closing(workers):
            search = Search(self.experiments, self.unknowns, workers, on_solve)
            search.at = search.at if resume_at is None else resume_at
            try:
                optimum = search.run(made_by)
            except BaseException as error:
                if np.isfinite(search.residual):
                    error.add_note(f"The best so far: {standing(search)}")
                raise
        return fit_result(self.experiments, self.unknowns, optimum)


def standing(search: Search) -> str:
    places = zip(search.unknowns, search.at.tolist(), strict=True)
    values = ", ".join(f"{each.name} = {each.shown(each.value(x))}" for each, x in places)
    return f"residual {percent(search.residual)} at {values}"
