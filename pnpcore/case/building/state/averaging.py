"""Conservative averages of cell values over the cells of another tensor grid.

The values are reconstructed as limited straight lines along one axis after another, as in MUSCL
schemes. That is of second order where they are smooth, and it keeps steps sharp and signs intact.
The net charge is limited in the same way, so that a neutral cell is neutral in all its parts.
"""

from dataclasses import replace

import numpy as np

from pnpcore.arrays import Floats, Mask
from pnpcore.geometry.grid import Grid

_STEEPEST = 0.99  # of the slope that would reach a neighbour's value, or zero, at the cell's edge


def average(
    values: Floats, valence: Floats, held: Mask, old: Grid, new: Grid
) -> tuple[Floats, Floats]:
    """The means of `values` (species, x, ...), which exist only where `held`.

    Returns each new cell's mean over its part that was held, and that part as a share of the cell.
    """
    share, values = held.astype(float), values * held
    for axis, (before, after) in enumerate(zip(old.edges, new.edges, strict=True)):
        if not np.array_equal(before, after):
            edges = (np.union1d(before, after),)
            pieces = replace(old, edges=edges) if axis == 0 else Grid(edges)
            values, share = np.moveaxis(values, axis + 1, -1), np.moveaxis(share, axis, -1)
            values, share = _along_last_axis(values, valence, share, before, after, pieces)
            values, share = np.moveaxis(values, -1, axis + 1), np.moveaxis(share, -1, axis)
    return values, share


def _along_last_axis(
    values: Floats, valence: Floats, share: Floats, before: Floats, after: Floats, pieces: Grid
) -> tuple[Floats, Floats]:
    """Each of the `pieces` lies in one cell of either grid."""
    lower, measure, widths = pieces.edges[0][:-1], pieces.measures[0], np.diff(before)
    source = np.searchsorted(before, lower, side="right") - 1
    # Measured from the old cell's own edge, which keeps the digits of a narrow cell.
    middle = (lower - before[source]) + pieces.widths[0] / 2
    centroid = np.bincount(source, measure * middle) / np.bincount(source, measure)
    slopes = _limited_slopes(values, share > 0, widths, centroid)
    charge_slope = _limited_slopes(np.tensordot(valence, values, 1), share > 0, widths, centroid)
    slopes = _flattened(slopes, valence, charge_slope)
    in_pieces = values[..., source] + slopes[..., source] * (middle - centroid[source])

    firsts, weight = np.searchsorted(lower, after[:-1]), share[..., source] * measure
    amount, volume, whole = (
        np.add.reduceat(part, firsts, axis=-1) for part in (in_pieces * weight, weight, measure)
    )
    return amount / np.where(volume > 0, volume, 1), volume / whole


def _limited_slopes(values: Floats, held: Mask, widths: Floats, centroid: Floats) -> Floats:
    """Van Leer's monotonised central slopes. A cell at a wall takes that of its neighbour."""
    joined = held[..., :-1] & held[..., 1:]
    distance = widths[:-1] - centroid[:-1] + centroid[1:]
    reach = np.maximum(centroid, widths - centroid) / _STEEPEST
    rise = np.diff(values) * joined
    below, above = rise[..., :-1], rise[..., 1:]
    central = abs(below + above) / (distance[:-1] + distance[1:])
    bound = np.minimum(abs(below), abs(above)) / reach[1:-1]
    inner = np.zeros(values.shape)
    inner[..., 1:-1] = np.minimum(central, bound) * (np.sign(below) + np.sign(above)) / 2

    slopes, at_a_wall = inner.copy(), np.ones(held.shape, dtype=bool)
    at_a_wall[..., 1:-1] = ~(joined[..., :-1] & joined[..., 1:])
    slopes[..., :-1] += inner[..., 1:] * (at_a_wall[..., :-1] & joined)
    slopes[..., 1:] += inner[..., :-1] * (at_a_wall[..., 1:] & joined)
    return np.asarray(np.sign(slopes) * np.minimum(abs(slopes), abs(values) / reach))


def _flattened(slopes: Floats, valence: Floats, charge_slope: Floats) -> Floats:
    """Reduces the slopes that would tilt the net charge beyond `charge_slope`, up or down."""
    tilts = valence.reshape(-1, *[1] * charge_slope.ndim) * slopes
    for sign in (1, -1):
        pushing, opposing = (np.maximum(s * tilts, 0).sum(axis=0) for s in (sign, -sign))
        allowed = np.minimum(opposing + np.maximum(sign * charge_slope, 0), pushing)
        slopes = np.where(sign * tilts > 0, allowed / np.where(pushing > 0, pushing, 1), 1) * slopes
    return slopes
