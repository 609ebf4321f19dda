"""The grid of a case, in units of the length scale."""

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case.building.sampling import Sampler
from pnpcore.case.description.schema import AXES, Axis
from pnpcore.case.report import Fault, Report
from pnpcore.geometry.grading import graded, stretches
from pnpcore.geometry.grid import Grid


def build_grid(sampler: Sampler, known: dict[int, Floats], report: Report) -> Grid:
    """`known` holds the edges of the axes that give no number of cells."""
    edges, unit = dict(known), sampler.length
    for index, axis in enumerate(sampler.spec.axes):
        with report.collecting(("grid", AXES[index])):
            if index not in edges:
                edges[index] = _edges(axis, unit)
            if (np.diff(edges[index]) <= 4 * np.spacing(abs(edges[index][1:]))).any():
                raise Fault(
                    "has cells too narrow for floating-point numbers to tell their edges apart"
                )
    report.raise_if_any()
    return sampler.grid([edges[index] for index in sorted(edges)])


def _edges(axis: Axis, unit: float) -> Floats:
    if axis.edges:
        return np.array([edge / unit for edge in axis.edges])
    assert axis.cells
    start, end = axis.ends[0] / unit, axis.ends[1] / unit
    if not axis.finest:
        return np.linspace(start, end, axis.cells + 1)
    at = [position / unit for position in axis.at or axis.ends]
    if axis.cells < len(stretches(start, end, at)):
        raise Fault("has fewer 'cells' than stretches between the positions 'at'; add cells")
    return graded(start, end, axis.cells, axis.finest / unit, at)
