"""What each error is measured against.

That is the quantity's own size at that time. The floors here serve the quantities that have none:
those that pass through zero, cancel, have died away or have yet to arrive.
"""

from dataclasses import dataclass

import numpy as np

from pnpcore.arrays import Floats, Indices, Numbers
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.flux import SCHEMES
from pnpcore.discrete.problem import Problem
from pnpcore.geometry.grid import neighbours
from pnpcore.output.record import Record
from pnpcore.output.variables import SNAPSHOTS, SPECTRUM, STEPS
from pnpcore.settings import Transient

_OF_ITS_PARTS = 1e-2  # a sum of opposing parts counts as at least this much of them
_OF_ITS_KIND = 1e-3  # ... and any quantity, of the largest like it in the cell
_OF_ITS_PAST = 1e-6  # ... and of what has moved, which a decay passes after 16 time constants
# A quantity near a change of sign counts as this much of its peak in this last part of the run.
_OF_ITS_SWING, _RECENT = 0.25, 0.1
_FAINTEST = 1e4  # solver tolerances: the least range that a potential is taken to have
_ONE_WAY_ROUND_OFF = 1e-12


def given_concentrations(problem: Problem) -> Floats:
    """The largest of each species at the start or in a reservoir."""
    species = problem.species
    held = species.wall_concentration.max(axis=1, initial=0)
    return np.asarray(np.maximum(species.initial.max(axis=1), held))


@dataclass(frozen=True)
class FieldSizes:
    potential: Floats  # (save,): its range, electrodes included
    concentration: Floats  # (save, species): where one is higher than this, its own value counts


class Sizes:
    """Of the reported solve. `totals` has an array along the saves, or along the frequencies."""

    def __init__(self, record: Record) -> None:
        self._record, self._problem = record, record.case.problem
        self._times = record.column(STEPS, "step_time")
        self.saves: Indices = np.searchsorted(self._times, record.column(SNAPSHOTS, "time"))
        parts = [self._parts(row) for _, rows in record.blocks(SNAPSHOTS) for row in rows]
        charges, flows, moved, ranges, highest = map(np.array, zip(*parts, strict=True))
        self.totals = self._of_totals(charges, flows, moved)
        self.fields = self._of_fields(ranges, highest)

    def _of_totals(self, charges: Floats, flows: Floats, moved: Floats) -> dict[str, Floats]:
        record, strength = self._record, np.abs(self._problem.species.valence)
        time = np.where(self._times > 0, self._times, np.inf)[self.saves, None]
        most_charge = np.maximum.accumulate(np.abs(record.column(STEPS, "boundary_charge")).max(1))
        faded_charge = _OF_ITS_PAST * most_charge[self.saves, None]
        faded_flow = _OF_ITS_PAST * np.maximum.accumulate(moved) / time
        faded_current = faded_charge / time + (faded_flow @ strength)[:, None]
        charge = _floored(self._own("boundary_charge"), charges[:, :-1], faded_charge)
        totals = {
            "boundary_charge": np.maximum(charge, _OF_ITS_KIND * charges[:, -1:]),
            "outflow": _floored(self._own("instantaneous_outflow"), flows, faded_flow[..., None]),
            "current": _floored(
                self._own("instantaneous_current"), strength @ flows, faded_current
            ),
        }
        if record.rows(SPECTRUM):
            parts = (record.column(SPECTRUM, f"impedance_{part}") for part in ("real", "imag"))
            totals["impedance"] = np.hypot(*parts)
        return totals

    def _of_fields(self, ranges: Floats, highest: Floats) -> FieldSizes:
        set_walls = np.unique(self._problem.walls.boundary[self._problem.walls.weight > 0])
        walls = self._record.column(STEPS, "boundary_potential")[:, set_walls]
        applied = np.ptp(walls, axis=1) if walls.size else np.zeros(len(walls))
        widest = np.maximum(np.maximum.accumulate(applied)[self.saves], ranges)
        floor = np.maximum(
            _OF_ITS_KIND * np.maximum.accumulate(widest),
            _FAINTEST * self._record.case.solver.tolerance,
        )
        swing = _OF_ITS_SWING * self._recent_peak(applied)
        given = given_concentrations(self._problem)
        typical = np.clip(highest, _OF_ITS_KIND * given, np.where(given > 0, given, np.inf))
        return FieldSizes(np.max([ranges, swing, floor], axis=0), np.maximum(typical, 1e-300))

    def _own(self, name: str) -> Floats:
        values = np.abs(self._record.column(STEPS, name))
        return np.maximum(values[self.saves], _OF_ITS_SWING * self._recent_peak(values))

    def _recent_peak(self, values: Floats) -> Floats:
        """Never from before a break, or from the first step after one."""
        now = self._times[self.saves]
        since = last_break(self._record.case.analysis, now)
        first = np.searchsorted(self._times, now - _RECENT * (now - since))
        return np.array([values[a : b + 1].max(0) for a, b in zip(first, self.saves, strict=True)])

    def _parts(self, snapshot: Numbers) -> tuple[Floats, Floats, Floats, float, Floats]:
        problem, species = self._problem, self._problem.species
        drive = Drive.at(problem, self._record.time_of_data(float(snapshot["time"])))
        concentration = np.nan_to_num(snapshot["concentration"]).reshape(species.initial.shape)
        potential, walls = snapshot["potential"].ravel(), problem.walls
        charge = walls.weight * (drive.wall_potential - potential[walls.cell]) + drive.wall_charge
        outward, inward = SCHEMES[self._record.case.solver.flux].rates(
            np.outer(species.valence, charge / walls.half_cell)
        )
        inflow = species.wall_weights * inward * species.wall_concentration
        net = np.abs(species.wall_weights * outward * concentration[:, walls.cell] - inflow)
        flows = np.maximum(net - _ONE_WAY_ROUND_OFF * inflow, 0)

        def by_boundary(faces: Floats) -> Floats:
            return np.bincount(walls.boundary, faces, len(problem.boundaries)).astype(float)

        return (
            np.append(by_boundary(np.abs(charge)), _largest_flux(problem, snapshot["potential"])),
            np.array([by_boundary(row) for row in flows]),
            np.abs(concentration - species.initial) @ problem.volume,
            float(np.ptp(np.append(potential, drive.wall_potential[walls.weight > 0]))),
            concentration.max(axis=1),
        )


def last_break(plan: object, times: Floats) -> Floats:
    """The last break before each time, or 0."""
    breaks = np.array([0.0, *plan.breaks] if isinstance(plan, Transient) else [0.0])
    return breaks[np.maximum(np.searchsorted(breaks, times * (1 - 1e-11)) - 1, 0)]


def _floored(own: Floats, parts: Floats, faded: Floats) -> Floats:
    """The last axis runs over the boundaries."""
    floor = np.maximum(_OF_ITS_PARTS * parts, _OF_ITS_KIND * own.max(axis=-1, keepdims=True))
    return np.asarray(np.maximum(np.maximum(own, floor), faded))


def _largest_flux(problem: Problem, potential: Floats) -> float:
    """Of the field through any plane of the grid, whichever way it points."""
    fluxes = [0.0]
    for axis, weights in enumerate(problem.field_weights):
        flux = weights.reshape(problem.shape)[neighbours(axis)[0]] * np.diff(potential, axis=axis)
        across = tuple(other for other in range(potential.ndim) if other != axis)
        fluxes.append(float(np.abs(flux).sum(axis=across).max(initial=0)))
    return max(fluxes)
