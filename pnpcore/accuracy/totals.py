"""The gap between the charges, flows and impedances of two solves, and the noise in them."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pnpcore.arrays import Floats, Indices
from pnpcore.output.record import Record
from pnpcore.output.variables import SPECTRUM, STEPS

_SLOPE_NOISE = 4.0  # a slope of second order adds up three charges with about this much weight
_DEGREE, _RECENT_STEPS = 3, 6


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
        "boundary_potential": np.nan_to_num(at_instants("boundary_potential")),
        "faradaic_current": of_flow("faradaic_current"),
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
    charging = np.minimum(charging, _jitter(record))  # the solver's bound can be far too high
    current = charging + np.abs(record.case.problem.species.valence) @ outflow
    wander = np.sqrt(np.cumsum(charge**2, axis=0))  # each step starts from the last one's charge
    found = {"boundary_charge": wander, "outflow": outflow, "current": current}
    if record.rows(SPECTRUM):
        found["impedance"] = record.column(SPECTRUM, "impedance_noise")
    return found


def _jitter(record: Record) -> Floats:
    """Twice the scatter of the current about a cubic in time, at its largest over recent steps."""
    times, current = (record.column(STEPS, name) for name in ("step_time", "instantaneous_current"))
    if len(times) < _DEGREE + 1 + _RECENT_STEPS:
        return np.full(current.shape, np.inf)
    nodes = sliding_window_view(times, _DEGREE + 2)
    apart = (nodes[:, :, None] - nodes[:, None, :]) / np.ptp(nodes, axis=1)[:, None, None]
    # A divided difference, scaled so that it leaves independent errors their size.
    weights = 1 / (apart + np.eye(_DEGREE + 2)).prod(axis=2)
    weights /= np.linalg.norm(weights, axis=1, keepdims=True)
    scatter = np.einsum("sk,sbk->sb", weights, sliding_window_view(current, _DEGREE + 2, axis=0))
    recent = sliding_window_view(np.abs(scatter), _RECENT_STEPS, axis=0).max(axis=2)
    return np.pad(2 * recent, ((len(times) - len(recent), 0), (0, 0)), constant_values=np.inf)


def _gap(one: Floats, other: Floats) -> Floats:
    return np.asarray(np.abs(one - other))


def _means(record: Record, name: str, rows: Indices) -> Floats:
    """Over the steps from each of the rows to the next; at the first, the value itself."""
    values = record.column(STEPS, name)
    size = record.column(STEPS, "step_size").reshape(-1, *[1] * (values.ndim - 1)).copy()
    size[0] = 1
    starts = np.append(0, rows[:-1] + 1)
    return np.asarray(np.add.reduceat(values * size, starts) / np.add.reduceat(size, starts))
