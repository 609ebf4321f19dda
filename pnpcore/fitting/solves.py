"""The three kinds of solve in a fit. Their arguments and results can pass between processes."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from pnpcore.accuracy import companions
from pnpcore.accuracy.rounds import Round
from pnpcore.arrays import Floats
from pnpcore.case import Case, load_case
from pnpcore.errors import CaseError, ConvergenceError
from pnpcore.fitting.experiment import Experiment
from pnpcore.fitting.mesh import Mesh
from pnpcore.output.dataset import to_dataset
from pnpcore.output.layout import Layout
from pnpcore.output.record import Record
from pnpcore.run.computation import Computation
from pnpcore.run.procedure import Procedure
from pnpcore.run.store import FIRST_SOLVE, Store
from pnpcore.settings import Transient

Values = Mapping[str, str | float]

_SEARCH_TOLERANCE = 4e-3  # of automatic steps; the checked solve makes up for what they miss
# The share of an extrapolation that is in doubt. At the edge of an electrode the order is lower.
_DOUBT_IN_1D, _DOUBT_BEYOND = 0.3, 1.0


@dataclass(frozen=True)
class Checked:
    result: xr.Dataset
    mesh: Mesh
    model: Floats  # of that result
    limit: Floats  # extrapolated to fine cells and steps, where those are automatic
    doubt: Floats  # the size and shape of the error that is left
    solves: int


def survey(experiment: Experiment, values: Values) -> tuple[Floats, Mesh]:
    """A solve that chooses its own grid and steps, coarse enough for a search."""
    case = load_case(experiment.case, values)
    first = Round.first(case)
    if case.accuracy is not None and first.tolerance:
        case = replace(first, tolerance=max(first.tolerance, _SEARCH_TOLERANCE)).applied_to(case)
    record = _solved(case)
    return experiment.model(record), Mesh.of(record)


def trial(experiment: Experiment, values: Values, mesh: Mesh) -> Floats | str:
    """The model, or why there is none."""
    try:
        model = experiment.model(_solved(mesh.applied_to(load_case(experiment.case, values))))
    except (CaseError, ConvergenceError) as error:
        return str(error).partition("\n")[0].partition(". ")[0]
    return model if np.isfinite(model).all() else "the solution is not finite"


def check(experiment: Experiment, values: Values, made_by: str) -> Checked:
    """What `pnpcore run` does, and what its discretisation does to the model."""
    procedure = Procedure(load_case(experiment.case, values), Store())
    for _ in procedure:
        pass
    findings = procedure.findings
    record, model = findings.record, experiment.model(findings.record)
    case, limit, doubt = record.case, model.copy(), np.zeros_like(model)
    automatic = dict(zip("txyz", (case.automatic_steps, *case.automatic_axes), strict=False))
    chain = companions.chain(record, case.axis_rules()) if case.accuracy is not None else []
    for variation, *_ in chain:
        (direction,) = variation.points
        order = case.analysis.order if isinstance(case.analysis, Transient) else 2
        gain = 2 ** (order if direction == companions.TIME else 2)
        with suppress(CaseError, ConvergenceError):  # then the result warns of it too
            other = experiment.model(_solved(variation.applied_to(companions.base_case(record))))
            error = (other - model) * (1 if variation.kind == "coarser" else -gain) / (gain - 1)
            if automatic[direction]:
                limit -= error
                error *= _DOUBT_IN_1D if len(case.shape) == 1 else _DOUBT_BEYOND
            doubt += error
    result = to_dataset(Layout(findings, made_by))
    solves = 1 + findings.other_solves + len(chain)
    return Checked(result, Mesh.of(record), model, limit, doubt, solves)


def _solved(case: Case) -> Record:
    record = Record(case, Store().streams(FIRST_SOLVE))
    for _ in Computation(record, None, 0.0, None):
        pass
    return record
