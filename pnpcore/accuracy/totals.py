"""The gap between the charges, flows and impedances of two solves, and the noise in them."""

import numpy as np

from pnpcore.arrays import Floats, Indices
from pnpcore.output.record import Record
from pnpcore.output.variables import SPECTRUM, STEPS

_SLOPE_NOISE = 4.0  # a slope of second order adds up three charges with about this much weight


def total_gaps(one: Record, other: Record, times: Floats) -> dict[str, Floats]:
    """At the given ends of steps. Between those that both solves share, the larger gap counts."""
    own, theirs = (record.column(STEPS, "step_time") for record in (one, other))
    shared, *rows = np.intersect1d(own, theirs, return_indices=True)
    pair = list(zip((one, other), rows, strict=True))

    def at_instants(name: str) -> Floats:
        return _gap(*(record.column(STEPS, name)[index] for record, index in pair))

    def of_flow(name: str) -> Floats:
        means = _gap(*(_means(record, name, index) for record, index in pair))
        return np.maximum(means, at_instants(f"instantaneous_{name}"))

    after = np.searchsorted(shared, times)
    before = after - (shared[after] != times)
    at_shared = {
        "boundary_charge": at_instants("boundary_charge"),
        "outflow": of_flow("outflow"),
        "current": of_flow("current"),
    }
    gaps = {name: np.maximum(gap[before], gap[after]) for name, gap in at_shared.items()}
    lowest = (record.column(STEPS, "min_concentration").min(axis=0) for record in (one, other))
    gaps["min_concentration"] = _gap(*lowest)
    if one.rows(SPECTRUM):
        parts = ("impedance_real", "impedance_imag")
        gaps["impedance"] = np.hypot(
            *(_gap(one.column(SPECTRUM, part), other.column(SPECTRUM, part)) for part in parts)
        )
    return gaps


def noise(record: Record) -> dict[str, Floats]:
    """What round-off and the solver's tolerance may have added to each total."""
    charge, outflow = record.column(STEPS, "charge_noise"), record.column(STEPS, "outflow_noise")
    size = record.column(STEPS, "step_size")[:, np.newaxis]
    charging = _SLOPE_NOISE * charge / np.where(size > 0, size, np.inf)
    current = charging + np.abs(record.case.problem.species.valence) @ outflow
    wander = np.sqrt(np.cumsum(charge**2, axis=0))  # each step starts from the last one's charge
    found = {"boundary_charge": wander, "outflow": outflow, "current": current}
    if record.rows(SPECTRUM):
        found["impedance"] = record.column(SPECTRUM, "impedance_noise")
    return found


def _gap(one: Floats, other: Floats) -> Floats:
    return np.asarray(np.abs(one - other))


def _means(record: Record, name: str, rows: Indices) -> Floats:
    """Over the steps from each of the rows to the next; at the first, the value itself."""
    values = record.column(STEPS, name)
    size = record.column(STEPS, "step_size").reshape(-1, *[1] * (values.ndim - 1)).copy()
    size[0] = 1
    starts = np.append(0, rows[:-1] + 1)
    return np.asarray(np.add.reduceat(values * size, starts) / np.add.reduceat(size, starts))
