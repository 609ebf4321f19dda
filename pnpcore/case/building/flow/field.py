"""A case's velocity as a function of position, whatever the grid."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from pnpcore.arrays import Floats, Mask
from pnpcore.case.building.flow import disc
from pnpcore.case.building.sampling import Sampler
from pnpcore.case.building.timing import telling_times
from pnpcore.case.description.schema import AXES
from pnpcore.case.report import Fault
from pnpcore.case.text.formula.evaluation import Variables, substitute
from pnpcore.case.text.formula.landmarks import jump_levels
from pnpcore.case.text.formula.tree import Number, Tree
from pnpcore.geometry.grid import Points

KEY = ("velocity",)
BESIDE = 1e-12  # of the largest coordinate: clear of round-off, and within any feature


@dataclass(frozen=True)
class Field:
    """Points are in units of the length scale. Times and velocities are in the case's own."""

    sampler: Sampler
    trees: tuple[Tree, ...]  # one for each axis
    time: float | None = None  # that was put into them

    @classmethod
    def of(cls, sampler: Sampler) -> "Field":
        """Only a transient has a time; any other analysis takes the velocity at t = 0."""
        given = (getattr(sampler.spec.velocity, name) for name in AXES[: len(sampler.spec.axes)])
        field = cls(sampler, tuple(f.tree if f else Number(np.float64(0)) for f in given))
        return field if sampler.spec.transient else field.at(0.0)

    @property
    def varies(self) -> bool:
        return any("t" in tree.names for tree in self.trees)

    def at(self, time: float) -> "Field":
        if not self.varies:
            return self
        now = Variables({"t": np.float64(time)})
        return replace(self, trees=tuple(substitute(tree, now) for tree in self.trees), time=time)

    def moments(self, most: int) -> list["Field"]:
        """The field at times throughout the run, those of its jumps and peaks among them."""
        if not self.varies:
            return [self]
        own = [(f, key) for f, key in self.sampler.keys.items() if key[:1] == KEY]
        times = np.unique(np.concatenate([telling_times(self.sampler.spec, *f) for f in own]))
        chosen = np.unique(np.linspace(0, len(times) - 1, most).round().astype(int))
        return [self.at(time) for time in times[chosen]]

    def component(self, axis: int, points: Points, used: Mask) -> Floats:
        """0 where it is not `used`, and there it need not be defined. Raises `Fault`."""
        values = np.where(used, self.unchecked(axis, points), 0.0)
        if (faulty := ~np.isfinite(values)).any():
            fault = f"must be finite, but is {values.flat[faulty.argmax()]}"
            raise Fault(f"{fault} {self.place(points, faulty)}", (*KEY, AXES[axis]))
        return values

    def unchecked(self, axis: int, points: Points) -> Floats:
        spec = self.sampler.spec
        if spec.velocity and (spinning := spec.velocity.rotating_disc):
            distance = (
                points[0] - spec.axes[0].ends[0] / self.sampler.length
            ) * self.sampler.length
            return disc.axial_velocity(distance, spinning.speed, spinning.viscosity)
        if any(AXES[axis] in level.names for level in jump_levels(self.trees[axis])):
            # On a side, the value within the cell counts, whatever `where(x < end, ...)` gives.
            ends = np.array(spec.axes[axis].ends) / self.sampler.length
            within = np.clip(points[axis], *ends + BESIDE * abs(ends).max() * np.array([1, -1]))
            points = (*points[:axis], within, *points[axis + 1 :])
        return self.values(self.trees[axis], points)

    def vectors(self, points: Points) -> Floats:
        """(axis, ...): 0 in solids, and where the velocity is undefined."""
        parts = [self.unchecked(axis, points) for axis in range(len(self.trees))]
        values = np.array(np.broadcast_arrays(*parts, *points)[: len(parts)])
        return np.where(self.wet(points) & np.isfinite(values), values, 0.0)

    def values(self, tree: Tree, points: Points) -> Floats:
        """Of any tree in position alone."""
        found = self.sampler.at_places(tree, points)
        assert isinstance(found, Number)
        return np.asarray(found.value)

    def wet(self, points: Points) -> Mask:
        """Outside the true surface of every solid. It broadcasts against the points."""
        wet = np.ones((), dtype=bool)
        for solid in self.sampler.spec.solids.values():
            wet = wet & ~(self.values(solid.where.tree, points) > 0)
        return wet

    def place(self, points: Iterable[Floats], rank: ArrayLike) -> str:
        """For a message: the point that ranks highest, and the time."""
        ranks, *arrays = np.broadcast_arrays(rank, *points)
        shown = [
            f"{name} = {self.show(array.flat[ranks.argmax()] * self.sampler.length, 'm')}"
            for name, array in zip(AXES, arrays, strict=False)
        ]
        if self.time is not None:
            shown.append(f"t = {self.show(self.time, 's')}")
        return f"at {', '.join(shown)}"

    def show(self, value: float, unit: str) -> str:
        return f"{value:.4g}" + f" {unit}" * self.sampler.spec.physical
