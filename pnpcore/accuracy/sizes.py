"""What each error is measured against.

That is the quantity's own size at that time. The floors here serve the quantities that have none:
those that pass through zero, cancel, have died away or have yet to arrive.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pnpcore.arrays import Floats, Indices, Numbers
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.levels import Levels
from pnpcore.discrete.problem import Problem
from pnpcore.geometry.grid import neighbours
from pnpcore.output.record import Record
from pnpcore.output.variables import SNAPSHOTS, SPECTRUM, STEPS
from pnpcore.settings import Transient

_OF_ITS_PARTS = 1e-2  # a sum of opposing parts counts as at least this much of them
_OF_ITS_KIND = 1e-3  # ... and any quantity, of the largest like it in the cell
_OF_ITS_PAST = 1e-6  # ... and of what has moved, which a decay passes after 16 time constants
_ON_A_RESERVOIR = 0.1  # of the largest charge: a reservoir has only the tail of another's field
# A quantity near a change of sign counts as this much of its peak in this last part of the run.
_OF_ITS_SWING, _RECENT = 0.25, 0.1
_ERRORS_IN_A_ZERO = 3.0
_FAINTEST = 1e-6  # kT/e: the least range that a potential is taken to have
_OF_THE_FAINTEST = 0.1  # a flow of charge counts as at least this much of that potential's
_FAINTEST_IN_TOLERANCES = 1e4  # the least range, if the solver's tolerance is loose


@dataclass(frozen=True)
class FieldSizes:
    potential: Floats  # (save,): its range, electrodes included
    concentration: Floats  # (save, species): where one is higher than this, its own value counts


class TotalSize(NamedTuple):
    """Arrays along the saves, or along the frequencies."""

    value: Floats  # the magnitude itself
    own: Floats  # ... with its floors
    kind: Floats  # the largest such quantity anywhere in the cell

    def given(self, error: Floats) -> Floats:
        """A value that may be nothing but error stands for zero, and has no size of its own."""
        return np.where(
            self.value <= _ERRORS_IN_A_ZERO * error, np.maximum(self.kind, self.own), self.own
        )


class _Extent(NamedTuple):
    """Sums of magnitudes in one saved state, or stacked over all."""

    wall_charge: Any  # (boundary,)
    field_flux: Any  # through a plane of the grid
    wall_flow: Any  # (species, boundary)
    source: Any  # (species,)
    moved: Any  # (species,): since the start
    potential_range: Any
    highest: Any  # (species,)


class Sizes:
    """Of the reported solve."""

    def __init__(self, record: Record) -> None:
        self._record, self._problem = record, record.case.problem
        self._times = record.column(STEPS, "step_time")
        self.saves: Indices = np.searchsorted(self._times, record.column(SNAPSHOTS, "time"))
        each = map(self._extent, record.each(SNAPSHOTS))
        extent = _Extent(*map(np.array, zip(*each, strict=True)))
        self.totals = self._of_totals(extent)
        self.fields = self._of_fields(extent.potential_range, extent.highest)

    def _of_totals(self, extent: _Extent) -> dict[str, TotalSize]:
        record, strength = self._record, np.abs(self._problem.species.valence)
        time = np.where(self._times > 0, self._times, np.inf)[self.saves]
        most = np.maximum.accumulate(np.abs(record.column(STEPS, "boundary_charge")).max(axis=1))
        past_flow = np.maximum.accumulate(extent.moved) / time[:, np.newaxis]
        past_current = most[self.saves] / time + past_flow @ strength
        charge = self._size("boundary_charge", extent.wall_charge, most[self.saves])
        flow = self._size("instantaneous_outflow", extent.wall_flow, past_flow)
        current = self._size("instantaneous_current", strength @ extent.wall_flow, past_current)
        inside, faint = extent.field_flux[:, np.newaxis], _faintest_charge(self._problem)
        trickle = _OF_THE_FAINTEST * faint / time[:, np.newaxis]
        current = current._replace(own=np.maximum(current.own, trickle))
        of_ions = (strength > 0)[:, np.newaxis] * trickle[:, np.newaxis]
        flow = flow._replace(own=np.maximum(flow.own, of_ions))
        charge = charge._replace(own=np.maximum(charge.own, faint))
        any_charge = np.maximum(charge.kind, inside)
        any_flow = np.maximum(flow.kind, np.maximum(past_flow, extent.source)[..., np.newaxis])
        any_current = np.maximum(strength @ any_flow, any_charge / time[:, np.newaxis])
        share, walls = np.full(len(self._problem.boundaries), _OF_ITS_KIND), self._problem.walls
        share[walls.boundary[self._problem.species.wall_weights.any(axis=0)]] = _ON_A_RESERVOIR
        totals = {
            "boundary_charge": TotalSize(
                charge.value, np.maximum(charge.own, share * any_charge), any_charge
            ),
            "outflow": flow._replace(kind=any_flow),
            "current": current._replace(kind=np.maximum(current.kind, any_current)),
        }
        if record.rows(SPECTRUM):
            parts = (record.column(SPECTRUM, f"impedance_{part}") for part in ("real", "imag"))
            totals["impedance"] = TotalSize(*[np.hypot(*parts)] * 3)
        return totals

    def _size(self, name: str, parts: Floats, past: Floats) -> TotalSize:
        """The last axis of the quantity and of its `parts` runs over the boundaries."""
        values = np.abs(self._record.column(STEPS, name))
        own = np.maximum(values[self.saves], _OF_ITS_SWING * self._recent_peak(values))
        largest = own.max(axis=-1, keepdims=True)
        floors = np.maximum(_OF_ITS_KIND * largest, _OF_ITS_PAST * past[..., np.newaxis])
        own = np.maximum(np.maximum(own, floors), _OF_ITS_PARTS * parts)
        kind = np.maximum(largest, parts.max(axis=-1, keepdims=True))
        return TotalSize(values[self.saves], own, kind)

    def _of_fields(self, ranges: Floats, highest: Floats) -> FieldSizes:
        set_walls = np.unique(self._problem.walls.boundary[self._problem.walls.weight > 0])
        walls = self._record.column(STEPS, "boundary_potential")[:, set_walls]
        applied = np.ptp(walls, axis=1) if walls.size else np.zeros(len(walls))
        widest = np.maximum(np.maximum.accumulate(applied)[self.saves], ranges)
        floor = np.maximum(
            _OF_ITS_KIND * np.maximum.accumulate(widest),
            max(_FAINTEST, _FAINTEST_IN_TOLERANCES * self._record.case.solver.tolerance),
        )
        swing = _OF_ITS_SWING * self._recent_peak(applied)
        levels = Levels.of(self._problem)
        typical = np.clip(highest, _OF_ITS_KIND * levels.given, levels.ceiling)
        return FieldSizes(np.max([ranges, swing, floor], axis=0), np.maximum(typical, 1e-300))

    def _recent_peak(self, values: Floats) -> Floats:
        """Never from before a break, or from the first step after one."""
        now, plan = self._times[self.saves], self._record.case.analysis
        since = np.array([*map(plan.last_break, now)]) if isinstance(plan, Transient) else now
        first = np.searchsorted(self._times, now - _RECENT * (now - since))
        return np.array([values[a : b + 1].max(0) for a, b in zip(first, self.saves, strict=True)])

    def _extent(self, snapshot: Numbers) -> _Extent:
        problem, species = self._problem, self._problem.species
        drive = Drive.at(problem, self._record.time_of_data(float(snapshot["time"])))
        concentration = np.nan_to_num(snapshot["concentration"]).reshape(species.initial.shape)
        potential, walls = snapshot["potential"].ravel(), problem.walls
        source = np.zeros((len(species.valence), 1)) if drive.source is None else drive.source
        return _Extent(
            wall_charge=snapshot["gross_charge"],
            field_flux=_largest_flux(problem, snapshot["potential"]),
            wall_flow=snapshot["gross_outflow"],
            source=np.abs(source).sum(axis=1),
            moved=np.abs(concentration - species.initial) @ problem.volume,
            potential_range=np.ptp(np.append(potential, drive.wall_potential[walls.weight > 0])),
            highest=concentration.max(axis=1),
        )


def _faintest_charge(problem: Problem) -> Floats:
    """What the faintest potential puts on each boundary's double layer."""
    walls, species = problem.walls, problem.species
    screening = problem.volume[walls.cell] * (species.valence**2 @ species.initial[:, walls.cell])
    return _FAINTEST * problem.by_boundary(np.sqrt(walls.half_cell / 2 * screening))


def _largest_flux(problem: Problem, potential: Floats) -> float:
    """Of the field through any plane of the grid, whichever way it points."""
    fluxes = [0.0]
    for axis, weights in enumerate(problem.field_weights):
        flux = weights.reshape(problem.shape)[neighbours(axis)[0]] * np.diff(potential, axis=axis)
        across = tuple(other for other in range(potential.ndim) if other != axis)
        fluxes.append(float(np.abs(flux).sum(axis=across).max(initial=0)))
    return max(fluxes)
